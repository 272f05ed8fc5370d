export { containsSecret } from '../publish/key-guard.ts';
export { type WriteFileOptions, writeFileAtomic } from './atomic-file.ts';
export { type FolderWriter, type WriteFolderOptions, writeFolderAtomic } from './atomic-folder.ts';
export { type FileJournal, fileJournal, type JournalName, journalPath } from './file-journal.ts';
export { fromSystemPath, toSystemPath } from './file-names.ts';
export { findFileSet, type SetFinder } from './file-set.ts';
export {
  type FileSource,
  openFileSource,
  readFileStart,
  withFileSource,
  withFileSources,
} from './file-source.ts';
export type { InputsOption } from './inputs.ts';
export { withFileErrors } from './io-error.ts';
export { findKilledWrites, type KilledWrite } from './killed-writes.ts';
export type { ExcludeOptions } from './listing/excludes.ts';
export {
  isPrivateOrExecutable,
  type ListingWarning,
  type NameRules,
  type RefusedName,
} from './listing/findings.ts';
export {
  type FolderOrLink,
  type FoundFile,
  type ListedFile,
  type ListFilesOptions,
  listFiles,
} from './listing/list-files.ts';
export type { ListedContent } from './listing/listed-content.ts';
export type { Naming } from './listing/naming.ts';
export { type LockOptions, withLock } from './lock.ts';
export { readFullySync } from './read-fully.ts';
export { removeOnExit } from './remove-on-exit.ts';
export { type SavedFiles, type SaveOptions, saveFiles } from './save-files.ts';
