/** One file through each protocol, offline and with its command's defaults. @module */
import { formatCkb, publishFile, quotePublish, readFile } from '@x/ckbfs';
import { openLedger } from '@x/ckbfs/node';
import { type Piece, pieceCid, readPiece, verifyInclusion, writeDeal } from '@x/data-segment';
import { blobSize, createSigner, generateKey, readBlob, writeBlob } from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { openArchive, readStore, writeEntries, writeStore } from '@x/factom-datastore';
import { quoteStorage, readEntry, writeBundle } from '@x/gf-bundle';
import { contentTypeOf } from '@x/gf-bundle/node';
import { type ByteSink, type ByteSource, collectBytes, formatHex, StowageError } from '@x/primitives';
import { withFileSource, writeFileAtomic } from '@x/primitives/node';
import { count, formatSize } from '../../shell/format.ts';
import { guessContentType } from '../ckbfs/content-type.ts';

export interface Trial {
  readonly name: string;
  readonly source: ByteSource;
  /** A free path, for the layout. */
  readonly path: string;
  /** Takes the bytes that were read back. */
  readonly sink: ByteSink;
}

export interface Layout {
  readonly id: string;
  readonly parts: number;
  readonly storedSize: number;
  /** In the network's smallest unit, where the protocol fixes it. */
  readonly cost: { readonly amount: bigint; readonly unit: string } | null;
  readonly costText: string;
}

export interface Network {
  readonly protocol: string;
  readonly network: string;
  /** What `parts` counts: one, and several. */
  readonly partNames: readonly [string, string];
  /** Throws unless the protocol's own checks pass. */
  roundTrip(trial: Trial): Promise<Layout>;
}

export const NETWORKS: readonly Network[] = [
  { protocol: 'data-segment', network: 'Filecoin', partNames: ['piece', 'pieces'], roundTrip: throughDeal },
  { protocol: 'gf-bundle', network: 'Greenfield', partNames: ['entry', 'entries'], roundTrip: throughBundle },
  {
    protocol: 'ckbfs',
    network: 'Nervos CKB',
    partNames: ['transaction', 'transactions'],
    roundTrip: throughLedger,
  },
  {
    protocol: 'factom-datastore',
    network: 'Factom',
    partNames: ['entry', 'entries'],
    roundTrip: throughArchive,
  },
  { protocol: 'ddrp-blob', network: 'DDRP', partNames: ['sector', 'sectors'], roundTrip: throughBlob },
];

const SCRATCH = { sync: false };

async function throughDeal({ source, path, sink }: Trial): Promise<Layout> {
  const deal = await writeFileAtomic(path, (out) => writeDeal([source], out), SCRATCH);
  const piece = deal.pieces[0] as Piece;
  verifyInclusion(deal.prove(piece), piece, deal);
  await withFileSource(path, (file) => readPiece(file, piece, sink));
  const id = pieceCid(deal).toString();
  return { id, parts: deal.pieces.length, storedSize: deal.size, cost: null, costText: 'by agreement' };
}

async function throughBundle({ name, source, path, sink }: Trial): Promise<Layout> {
  const files = [{ name, content: source, contentType: contentTypeOf(name) }];
  const bundle = await writeFileAtomic(path, (out) => writeBundle(files, out, { checksums: true }), SCRATCH);
  await withFileSource(path, (file) => readEntry(file, name, sink, { strict: true }));
  return {
    id: formatHex(bundle.checksums?.[0] as Uint8Array),
    parts: bundle.entries.length,
    storedSize: bundle.size,
    cost: null,
    costText: `rent on ${formatSize(quoteStorage(bundle.size).chargedSize)}`,
  };
}

async function throughLedger({ name, source, path, sink }: Trial): Promise<Layout> {
  const names = { filename: name, contentType: guessContentType(name) };
  const { transactions } = quotePublish({ size: source.size, ...names });
  const ledger = await openLedger(path, { create: true });
  const { stateUri, fee, locked } = await publishFile(ledger, source, names);
  await readFile(ledger, stateUri, sink, { trustedHeaders: ledger });
  return {
    // Not the TypeID, which on a new ledger is the same for every file.
    id: stateUri,
    parts: transactions.length,
    storedSize: transactions.reduce((sum, { size }) => sum + size, 0),
    cost: { amount: fee + locked, unit: 'shannon' },
    costText: formatCkb(fee + locked),
  };
}

async function throughArchive({ source, path, sink }: Trial): Promise<Layout> {
  // The network stores the entries, without the archive's table.
  let storedSize = 0;
  await writeEntries(source, ({ bytes }) => {
    storedSize += bytes.length;
  });
  const { chainId, entryCount, credits } = await writeFileAtomic(
    path,
    (out) => writeStore(source, out),
    SCRATCH,
  );
  await withFileSource(path, async (file) => readStore(await openArchive(file), chainId, sink));
  return {
    id: formatHex(chainId),
    parts: entryCount,
    storedSize,
    cost: { amount: BigInt(credits), unit: 'entry credit' },
    costText: count(credits, 'entry credit'),
  };
}

async function throughBlob({ source, path, sink }: Trial): Promise<Layout> {
  if (source.size > blobSize()) {
    throw new StowageError('OUT_OF_BOUNDS', `a blob holds at most ${formatSize(blobSize())}`);
  }
  const signer = createSigner(generateKey());
  const [store, bytes] = [await openStore(path), await collectBytes(source)];
  await writeBlob(store, 'compare', (empty) => empty.write(0, bytes), { signer });
  const { blob, header } = await readBlob(store, 'compare', { owner: signer.publicKey });
  await sink(blob.read(0, source.size));
  const { sectorSize } = blob;
  let parts = 0;
  for (let offset = 0; offset < source.size; offset += sectorSize)
    if (!blob.isClear(offset, sectorSize)) parts++;
  return {
    id: formatHex(header.root),
    parts,
    storedSize: parts * sectorSize,
    cost: null,
    costText: 'a Handshake name',
  };
}
