export { removeOnExit, type WriteFileOptions, writeFileAtomic } from './atomic-file.ts';
export { type FolderWriter, type WriteFolderOptions, writeFolderAtomic } from './atomic-folder.ts';
export { type FileSource, openFileSource, readFileStart, withFileSource } from './file-source.ts';
export { withFileErrors } from './io-error.ts';
export { type ListedFile, type ListFilesOptions, listFiles } from './list-files.ts';
export { withLock } from './lock.ts';
