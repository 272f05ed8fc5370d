/** Recognises, by their names, the files that Stowage leaves in a folder while it works. @module */
import { dirname } from 'node:path';
import { isLockFile } from '../lock.ts';

/** Partial files, staging folders and lock folders. The last form is the staging folder of earlier releases. */
const UNFINISHED = /^\.stowage-(?:[\w-]+\.(?:partial|lock)|(?!ignore$|config$)[A-Za-z0-9]{6})$/;
/** The command keeps a paid write's journal as `<network>-<payer>/<request hash>.json`. */
const JOURNAL_FOLDER = /(?:^|[\\/])[0-9a-f]{8}-[0-9a-f]{40,}$/;
const JOURNAL_NAME = /^[0-9a-f]{64}\.json$/;

/** Says what a file is, if Stowage itself left it there while it worked. */
export function describeOwnFile(path: string, name: string, isFolder: boolean): string | undefined {
  if (UNFINISHED.test(name) && (isFolder || name.endsWith('.partial'))) return 'unfinished output';
  if (isLockFile(name)) return 'a lock of a Stowage command';
  return JOURNAL_NAME.test(name) && isJournalFolder(dirname(path))
    ? 'the journal of a paid write'
    : undefined;
}

/** Whether the command made this folder for journals. It stays behind, empty, after a write has finished. */
export function isJournalFolder(path: string): boolean {
  return JOURNAL_FOLDER.test(path);
}
