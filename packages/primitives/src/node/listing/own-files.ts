/** Recognises, by their names, the files that this package leaves in a folder while it works. @module */
import { isJournalFile } from '../file-journal.ts';
import { isPendingSet } from '../file-set.ts';
import { isLockFile } from '../lock.ts';

/** Partial files, staging folders and lock folders. The last form is the staging folder of earlier releases. */
const UNFINISHED = /^\.stowage-(?:[\w-]+\.(?:partial|lock)|(?!ignore$|config$)[A-Za-z0-9]{6})$/;

/** Says what a file is, if Stowage itself left it there while it worked. */
export function describeOwnFile(path: string, name: string, isFolder: boolean): string | undefined {
  if (UNFINISHED.test(name) && (isFolder || name.endsWith('.partial'))) return 'unfinished output';
  if (isFolder && isPendingSet(name)) return 'unfinished output';
  if (isLockFile(name)) return 'a lock of a Stowage command';
  return isJournalFile(path, name) ? 'the journal of a paid write' : undefined;
}
