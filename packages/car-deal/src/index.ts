export type {
  Cid,
  Deal,
  DealUsage,
  DealWarning,
  InclusionProof,
  PayloadFormat,
  Piece,
  PlacedPiece,
} from '@x/data-segment';
export type { MerkleProof } from '@x/merkle';
export type * from './error-codes.ts';
export type { Attributes } from './format/attributes.ts';
export type { FileRange } from './format/file-ranges.ts';
export type { Profile } from './format/tree-plan.ts';
export type { MissingDeal, Version } from './operations/read/deal-set.ts';
export { identifySegments, type SegmentCar } from './operations/read/identify-segments.ts';
export type { ListedDeal } from './operations/read/list-deals.ts';
export type { Entry } from './operations/read/list-entries.ts';
export {
  type ListOptions,
  openFolder,
  type ReadOptions,
  type StoredFolder,
} from './operations/read/open-folder.ts';
export type { OpenFolderOptions } from './operations/read/open-set.ts';
export type { FileVisitor } from './operations/read/read-files.ts';
export type { Base } from './operations/write/base.ts';
export type { FolderFile, FolderItem } from './operations/write/folder-input.ts';
export {
  type PackedFolder,
  type PendingDeal,
  type SplitOptions,
  type WriteFolderOptions,
  writeFolder,
  writeFolderDeals,
} from './operations/write/write-folder.ts';
