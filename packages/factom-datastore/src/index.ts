export type { Backend, KeyGuard } from '@x/primitives';
export type * from './error-codes.ts';
export {
  formatAddress,
  formatSecretAddress,
  parseAddress,
  parseSecretAddress,
  parseSeed,
} from './format/address.ts';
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
export { activeBackend } from './hashing/hashes.ts';
export { createMemoryLookup, type EntryLookup } from './operations/lookup.ts';
export type { EntryReceipt, EntryStatus, FactomNode } from './operations/publish/factom-node.ts';
export type { Publication } from './operations/publish/publish.ts';
export { quoteRepublish, type RepublishQuote } from './operations/publish/publish-job.ts';
export type { Bill, PublishOptions, PublishProgress } from './operations/publish/publish-options.ts';
export {
  type PublishStoreOptions,
  publishStore,
  type RepublishOptions,
  republishStore,
} from './operations/publish/publish-store.ts';
export { readStoreInfo, type StoreInfo, type StoreReference } from './operations/read/find-store.ts';
export { type Archive, type ArchiveOptions, openArchive } from './operations/read/open-archive.ts';
export {
  type RangeOptions,
  type ReadOptions,
  readStore,
  readStoreRange,
  type StoreRead,
  verifyStore,
} from './operations/read/read-store.ts';
export {
  quoteStore,
  type StoreQuote,
  type WriteOptions,
  writeEntries,
} from './operations/write/build-store.ts';
export { exportStore, writeStore } from './operations/write/write-archive.ts';
