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
export type { FailedFile } from '@x/primitives/files';
export type { FileSource, FoundFile, ListedContent } from '@x/primitives/node';
export { type DealFilesOptions, findDealFiles, type PackedDealFiles, writeDealFiles } from './deal-files.ts';
export { findEarlierDeals } from './earlier-deals.ts';
export { type FoundItem, type ListTreeOptions, listFolder, listTree } from './list-folder.ts';
export { withDeals } from './open-deals.ts';
export { type RestoredFolder, type RestoreOptions, restoreFolder } from './restore.ts';
