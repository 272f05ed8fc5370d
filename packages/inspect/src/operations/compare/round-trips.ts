/** Writes one file in each protocol's layout and reads it back, offline and with the protocol's defaults. @module */
import { publishFile, quotePublish, readFile } from '@x/ckbfs';
import { type Piece, pieceCid, readPiece, verifyInclusion, writeDeal } from '@x/data-segment';
import { blobSize, createMemoryReplica, createSigner, generateKey, readBlob, writeBlob } from '@x/ddrp-blob';
import { openArchive, readStore, writeEntries, writeStore } from '@x/factom-datastore';
import { quoteStorage, readEntry, writeBundle } from '@x/gf-bundle';
import { contentTypeOf } from '@x/gf-bundle/content-type';
import {
  type ByteSink,
  type ByteSource,
  collectBytes,
  formatHex,
  StowageError,
  type WorkOptions,
} from '@x/primitives';
import type { Scratch } from './scratch.ts';

/** A protocol, by the name of its package. */
export type Protocol = 'data-segment' | 'gf-bundle' | 'ckbfs' | 'factom-datastore' | 'ddrp-blob';

export interface Trial extends WorkOptions {
  readonly name: string;
  readonly source: ByteSource;
  readonly scratch: Scratch;
  /** Takes the bytes that are read back. */
  readonly sink: ByteSink;
}

export interface Layout {
  /** What the network would know the file by. */
  readonly id: string;
  readonly parts: number;
  readonly storedSize: number;
  /** In the network's smallest unit. It is `null` where the protocol does not fix the price. */
  readonly cost: { readonly amount: bigint; readonly unit: string } | null;
  /** The size that rent is charged on, where a network has a minimum. */
  readonly chargedSize?: number;
}

interface RoundTrip {
  readonly protocol: Protocol;
  readonly network: string;
  readonly partName: string;
  /** Throws unless the protocol's own checks pass. */
  run(trial: Trial): Promise<Layout>;
}

export const ROUND_TRIPS: readonly RoundTrip[] = [
  { protocol: 'data-segment', network: 'Filecoin', partName: 'piece', run: throughDeal },
  { protocol: 'gf-bundle', network: 'Greenfield', partName: 'entry', run: throughBundle },
  { protocol: 'ckbfs', network: 'Nervos CKB', partName: 'transaction', run: throughLedger },
  { protocol: 'factom-datastore', network: 'Factom', partName: 'entry', run: throughArchive },
  { protocol: 'ddrp-blob', network: 'DDRP', partName: 'sector', run: throughBlob },
];

async function throughDeal({ source, scratch, sink, signal, onProgress }: Trial): Promise<Layout> {
  const { written: deal, saved } = await scratch.save((out) =>
    writeDeal([source], out, { signal, onProgress }),
  );
  const piece = deal.pieces[0] as Piece;
  verifyInclusion(deal.prove(piece), piece, deal);
  await readPiece(saved, piece, sink, { signal });
  return { id: pieceCid(deal).toString(), parts: deal.pieces.length, storedSize: deal.size, cost: null };
}

async function throughBundle({ name, source, scratch, sink, signal, onProgress }: Trial): Promise<Layout> {
  const files = [{ name, content: source, contentType: contentTypeOf(name) }];
  const { written: bundle, saved } = await scratch.save((out) =>
    writeBundle(files, out, { checksums: true, signal, onProgress }),
  );
  await readEntry(saved, name, sink, { strict: true, signal });
  return {
    id: formatHex(bundle.checksums?.[0] as Uint8Array),
    parts: bundle.entries.length,
    storedSize: bundle.size,
    cost: null,
    chargedSize: quoteStorage(bundle.size).chargedSize,
  };
}

async function throughLedger({ name, source, scratch, sink, signal, onProgress }: Trial): Promise<Layout> {
  // `ckbfs publish` stores the type without a charset.
  const names = { filename: name, contentType: contentTypeOf(name).split(';')[0] || undefined };
  const { transactions } = quotePublish({ size: source.size, ...names });
  const ledger = await scratch.createLedger();
  const { stateUri, fee, locked } = await publishFile(ledger, source, { ...names, signal, onProgress });
  await readFile(ledger, stateUri, sink, { trustedHeaders: ledger, signal });
  return {
    // The TypeID would not do, because on a new ledger it is the same for every file.
    id: stateUri,
    parts: transactions.length,
    storedSize: transactions.reduce((sum, { size }) => sum + size, 0),
    cost: { amount: fee + locked, unit: 'shannon' },
  };
}

async function throughArchive({ source, scratch, sink, signal, onProgress }: Trial): Promise<Layout> {
  // The network stores the entries, without the archive's table.
  let storedSize = 0;
  await writeEntries(
    source,
    ({ bytes }) => {
      storedSize += bytes.length;
    },
    { signal, onProgress },
  );
  const { written, saved } = await scratch.save((out) => writeStore(source, out, { signal, onProgress }));
  await readStore(await openArchive(saved, { signal }), written.chainId, sink, { signal });
  return {
    id: formatHex(written.chainId),
    parts: written.entryCount,
    storedSize,
    cost: { amount: BigInt(written.credits), unit: 'entry credit' },
  };
}

async function throughBlob({ source, sink, signal }: Trial): Promise<Layout> {
  if (source.size > blobSize()) {
    throw new StowageError('OUT_OF_BOUNDS', `a blob holds at most ${blobSize() / 2 ** 20} MiB`);
  }
  const signer = createSigner(generateKey());
  const [replica, bytes] = [createMemoryReplica(), await collectBytes(source, { signal })];
  await writeBlob(replica, 'compare', (empty) => empty.write(0, bytes), { signer, signal });
  const { blob, header } = await readBlob(replica, 'compare', { owner: signer.publicKey, signal });
  await sink(blob.read(0, source.size));
  const { sectorSize } = blob;
  let parts = 0;
  for (let offset = 0; offset < source.size; offset += sectorSize) {
    if (!blob.isClear(offset, sectorSize)) parts++;
  }
  return { id: formatHex(header.root), parts, storedSize: parts * sectorSize, cost: null };
}
