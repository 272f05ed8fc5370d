/** Recognises, by their names, the files that Stowage leaves in a folder while it works. @module */
import { isLockFile } from '../lock.ts';

/** Partial files, staging folders and lock folders. The last form is the staging folder of earlier releases. */
const UNFINISHED = /^\.stowage-(?:[\w-]+\.(?:partial|lock)|(?!ignore$|config$)[A-Za-z0-9]{6})$/;
/** The command keeps a paid write's journal as `<network>-<payer>/<request hash>.json`. */
const JOURNAL = /(?:^|[\\/])[0-9a-f]{8}-[0-9a-f]{40,}[\\/][0-9a-f]{64}\.json$/;

/** Says what a file is, if Stowage itself left it there while it worked. */
export function describeOwnFile(path: string, name: string, isFolder: boolean): string | undefined {
  if (UNFINISHED.test(name) && (isFolder || name.endsWith('.partial'))) return 'unfinished output';
  if (isLockFile(name)) return 'a lock of a Stowage command';
  return name.length === 69 && JOURNAL.test(path) ? 'the journal of a paid write' : undefined;
}
