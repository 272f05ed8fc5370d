/** Upload journals on disk. @module */
import { mkdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { encodeUtf8, formatHex, sha256 } from '@x/primitives';
import { readFileStart, withFileErrors, writeFileAtomic } from '@x/primitives/node';
import type { Journal } from '../../operations/upload/history.ts';

/** Far more than the longest journal takes. */
const MAX_SIZE = 64 * 2 ** 20;

/**
 * Keeps a service client's journal in a file. Its folder is created when it is first saved.
 * @example
 * ```js
 * import { fileJournal } from '@x/gf-bundle/node';
 *
 * const journal = fileJournal('state/uploads.json');
 * console.log(await journal.load()); // undefined
 * ```
 */
export function fileJournal(path: string): Journal {
  return {
    load: () => readFileStart(path, MAX_SIZE),
    async save(text) {
      await withFileErrors('write', path, () => mkdir(dirname(path), { recursive: true }));
      await writeFileAtomic(path, text, { overwrite: true });
    },
  };
}

/**
 * Gives the path at which the `stowage` command keeps the journal of one bundle name at one service.
 * @param directory by default `stowage/gf-bundle` under `$XDG_STATE_HOME` or `~/.local/state`.
 */
export function journalPath(
  { url, bucket, name }: { readonly url: string | URL; readonly bucket: string; readonly name: string },
  directory: string = join(
    process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'),
    'stowage',
    'gf-bundle',
  ),
): string {
  const hash = (text: string): string => formatHex(sha256(encodeUtf8(text)));
  // `listFiles` recognises journals by this pattern of names, and never takes them as input.
  const folder = `${hash(new URL(url).host).slice(0, 8)}-${hash(bucket).slice(0, 40)}`;
  return join(directory, folder, `${hash(name)}.json`);
}
