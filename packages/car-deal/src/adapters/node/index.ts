export { type DealFilesOptions, findDealFiles, type PackedDealFiles, writeDealFiles } from './deal-files.ts';
export { type FoundItem, type ListTreeOptions, listFolder, listTree } from './list-folder.ts';
export { withDeals } from './open-deals.ts';
export { type RestoredFolder, type RestoreOptions, restoreFolder } from './restore.ts';
