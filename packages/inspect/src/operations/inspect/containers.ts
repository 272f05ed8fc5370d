/** Files that hold other files. Only their indexes are read. @module */
import { indexGeometry, listSegments } from '@x/data-segment';
import { isArchive, openArchive, readStoreInfo } from '@x/factom-datastore';
import { type Bundle, type Layout, openBundle } from '@x/gf-bundle';
import { type AbortOptions, type ByteSource, formatHex, readRange } from '@x/primitives';
import { type Finding, factsOf, tryReading } from './finding.ts';

export async function inspectDeal(source: ByteSource, options: AbortOptions): Promise<Finding | undefined> {
  const listing = await tryReading(
    () => listSegments(source, { ...options, verify: false }),
    'INVALID_DEAL_SIZE',
  );
  if (!listing?.hasIndex) return undefined;
  const { size, segments } = listing;
  const { offset, slots } = indexGeometry(size);
  return {
    kind: 'deal',
    title: 'a Filecoin deal with a data segment index (FRC-0058)',
    facts: factsOf([
      ['size', size, 'padded bytes, which is what a provider charges for'],
      ['fileSize', source.size, 'bytes in this file: 127 for every 128 padded bytes'],
      ['indexOffset', offset, 'where the index starts, in padded bytes'],
      ['slots', slots, 'how many pieces the index has room for'],
      ['segmentCount', segments.length, 'how many pieces the index lists'],
      [
        'badEntryCount',
        segments.filter(({ verdict }) => verdict !== 'unverified').length,
        'index entries with a wrong checksum or an impossible offset',
      ],
    ]),
  };
}

export async function inspectBundle(source: ByteSource, options: AbortOptions): Promise<Finding | undefined> {
  const open = (layout: Layout): Promise<Bundle | undefined> =>
    tryReading(() => openBundle(source, { ...options, layout }), 'INVALID_BUNDLE', 'WRONG_LAYOUT');
  const bundle = (await open('trailer')) ?? (await open('header-first'));
  if (bundle === undefined) return undefined;
  const { layout, dataSize, indexOffset, indexSize, entries, warnings } = bundle;
  const isDeployed = layout === 'trailer';
  return {
    kind: 'bundle',
    title: 'a Greenfield bundle (BEP-323)',
    facts: factsOf([
      [
        'layout',
        layout,
        isDeployed
          ? 'the data, then the index, as Greenfield software expects'
          : 'the index, then the data, as the BEP describes; Greenfield software cannot read this',
      ],
      ['dataSize', dataSize, "bytes of the entries' content"],
      ['indexOffset', indexOffset, 'where the index starts'],
      ['indexSize', indexSize, 'bytes of names, offsets, hashes and tags'],
      ['entryCount', entries.length, 'files in it'],
      [
        'hashedEntryCount',
        entries.filter(({ hash }) => hash !== undefined).length,
        'files that have a hash to verify them by',
      ],
      ['warningCount', warnings.length, 'warnings about the index, such as gaps between files'],
    ]),
  };
}

export async function inspectArchive(
  source: ByteSource,
  options: AbortOptions,
): Promise<Finding | undefined> {
  if (!isArchive(await readRange(source, 0, Math.min(source.size, 8), options))) return undefined;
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
