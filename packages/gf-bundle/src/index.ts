export type { Backend, ByteSource, Content, InputFile } from '@x/primitives';
export { checkPaths, type PathOptions, type UnsafeReason } from '@x/primitives';
export type * from './error-codes.ts';
export type { BundleWarning, Entry, FaultReason, WarningReason } from './format/entry.ts';
export type { Layout } from './format/layout.ts';
export type { IndexLimits } from './format/limits.ts';
export type { ObjectInfo } from './format/object-info.ts';
export type { Part } from './format/part.ts';
export { quoteStorage, type RedundancyOptions, type StorageQuote } from './format/storage.ts';
export type { ObjectChecksums } from './hashing/checksum-hasher.ts';
export { activeBackend } from './hashing/engine.ts';
export { type Audit, auditObject, type ChecksumOptions, computeChecksums } from './operations/checksums.ts';
export type { SetOptions } from './operations/read/check-set.ts';
export type { ReadOptions, ReadReport } from './operations/read/entry-verifier.ts';
export {
  type Bundle,
  type BundleInfo,
  type BundleInput,
  type OpenOptions,
  openBundle,
} from './operations/read/open-bundle.ts';
export {
  type EntryReport,
  type EntryVisitor,
  type ReadEntriesOptions,
  readEntries,
  readEntry,
  verifyBundle,
} from './operations/read/read-bundle.ts';
export { type SplitOptions, splitFiles } from './operations/upload/split.ts';
export type { BundleFile, Tags } from './operations/write/bundle-file.ts';
export type { WriteOptions, WrittenBundle } from './operations/write/bundle-writer.ts';
export { addToBundle, type BundleFiles, writeBundle } from './operations/write/write-bundle.ts';
