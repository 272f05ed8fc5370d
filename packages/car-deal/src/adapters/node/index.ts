export { type DealFilesOptions, type PackedDealFiles, writeDealFiles } from './deal-files.ts';
export { listFolder } from './list-folder.ts';
export { type RestoredFolder, type RestoreOptions, restoreFolder } from './restore.ts';
