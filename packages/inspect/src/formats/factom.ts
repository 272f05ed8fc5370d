/** Factom Data Stores. @module */
import { isArchive, openArchive, readStoreInfo, writeEntries, writeStore } from '@x/factom-datastore';
import { openFiles } from '@x/factom-datastore/files';
import { type AbortOptions, type ByteSource, formatHex, readRange } from '@x/primitives';
import { type Finding, factsOf } from './finding.ts';
import { type Format, onlyOne, refuseTrusted, requireRpc, type Trial } from './format.ts';

export const FACTOM: Format = {
  recognise: inspectArchive,
  open: (sources, { trusted, signal }) => openFiles(onlyOne(sources, 'archive'), { store: trusted, signal }),
  lookalike: { noun: 'Factom archive', extension: '.fds', check: checkArchive },
  address: /^(0x)?[0-9a-f]{64}$/i,
  async openAddresses(chainIds, options) {
    refuseTrusted(options, 'a chain ID');
    const { createFactomdClient } = await import('@x/factom-datastore/factomd');
    const node = createFactomdClient(requireRpc(options, 'a Factom chain'), options);
    return openFiles(node, { store: onlyOne(chainIds, 'chain ID'), signal: options.signal });
  },
  trial: { protocol: 'factom-datastore', network: 'Factom', partName: 'entry', layOut },
};

async function layOut({ source, scratch, signal, onProgress }: Trial) {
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
  return {
    files: await openFiles(saved, { store: written.chainId, signal }),
    id: formatHex(written.chainId),
    parts: written.entryCount,
    storedSize,
    cost: { amount: BigInt(written.credits), unit: 'entry credit' },
  };
}

async function hasMagic(source: ByteSource, options: AbortOptions): Promise<boolean> {
  return isArchive(await readRange(source, 0, Math.min(source.size, 8), options));
}

async function checkArchive(source: ByteSource, hasExtension: boolean, options: AbortOptions): Promise<void> {
  if (hasExtension || (await hasMagic(source, options))) await openArchive(source, options);
}

async function inspectArchive(source: ByteSource, options: AbortOptions): Promise<Finding | undefined> {
  if (!(await hasMagic(source, options))) return undefined;
  const archive = await openArchive(source, options);
  const store = await readStoreInfo(archive, archive, options);
  return {
    kind: 'factom-archive',
    title: 'an archive of a Factom Data Store',
    facts: factsOf([
      ['chainId', store.chainId, "the store's name, from the data hash and the namespace"],
      ['firstEntryHash', store.firstEntryHash, 'the entry that describes the store'],
      ['dataHash', store.dataHash, 'SHA-256 of the SHA-256 of the data'],
      ['namespaceHex', store.namespace.map(formatHex).join(' ') || undefined, "the namespace's parts"],
      ['size', store.size, 'bytes of data'],
      ['compression', store.compression?.format, 'applied before the data was cut into blocks'],
      ['compressedSize', store.compression?.size, 'bytes in the blocks'],
      ['blockCount', store.blockCount, 'blocks of up to 10 KiB, repeats included'],
      ['entryCount', archive.entryCount, 'distinct entries: blocks, index and first entry'],
      [
        'metadataJson',
        store.metadataJson,
        'chosen by the publisher; the chain ID does not cover it, so it cannot be verified',
      ],
    ]),
  };
}
