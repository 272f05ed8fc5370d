export { formatAddress, formatSecretAddress, parseAddress, parseSecretAddress } from './format/address.ts';
export { isArchive } from './format/archive.ts';
export { type Commit, type CommitOptions, createSigner, type Signer, signCommit } from './format/commit.ts';
export {
  computeChainId,
  decodeEntry,
  type Entry,
  encodeEntry,
  type HashedEntry,
  hashEntry,
  quoteEntry,
} from './format/entry.ts';
export { decodeEntryBlock, type EntryBlock } from './format/entry-block.ts';
export {
  type CompressionFormat,
  decodeFirstEntry,
  encodeFirstEntry,
  type FirstEntry,
  type LabelOptions,
  type Namespace,
  storeChainId,
} from './format/first-entry.ts';
export { activeBackend } from './hashing.ts';
export { quoteStore, type StoreQuote, type WriteOptions, writeEntries } from './operations/build-store.ts';
export { readStoreInfo, type StoreInfo, type StoreReference } from './operations/find-store.ts';
export { createMemoryLookup, type EntryLookup } from './operations/lookup.ts';
export type { EntryStatus, FactomNode } from './operations/node.ts';
export { type Archive, type ArchiveOptions, openArchive } from './operations/open-archive.ts';
export type { Bill, Publication, PublishOptions } from './operations/publish.ts';
export {
  type PublishStoreOptions,
  publishStore,
  quoteRepublish,
  type RepublishOptions,
  type RepublishQuote,
  republishStore,
} from './operations/publish-store.ts';
export {
  type RangeOptions,
  type ReadOptions,
  readStore,
  readStoreRange,
  type StoreRead,
  verifyStore,
} from './operations/read-store.ts';
export type { PublishProgress } from './operations/upload.ts';
export { exportStore, writeStore } from './operations/write-archive.ts';
