/** Journals on disk. @module */
import { mkdir, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { checkLimit } from '../checks.ts';
import type { Journal } from '../publish/journal.ts';
import { writeFileAtomic } from './atomic-file.ts';
import { readFileStart } from './file-source.ts';
import { withFileErrors } from './io-error.ts';

/** A journal in a file. */
export interface FileJournal extends Journal {
  /** Deletes the file. Do that only once you have stored the write's result, because repeating the write may then pay again. */
  remove(): Promise<void>;
}

/** Says which write a journal is for. All but `family` are lower-case hex. */
export interface JournalName {
  /** The folder of this kind of journal, under the default directory. */
  readonly family: string;
  /** The network or server. Its first 8 digits are used. */
  readonly network: string;
  /** Who pays, in at least 40 digits. */
  readonly account: string;
  /** A hash of the write, in 64 digits. */
  readonly write: string;
}

/** Room for a few hundred thousand transactions. */
const MAX_SIZE = 64 * 2 ** 20;
const JOURNAL_FOLDER = /(?:^|[\\/])[0-9a-f]{8}-[0-9a-f]{40,}$/;
const JOURNAL_FILE = /^[0-9a-f]{64}\.json$/;

/**
 * Keeps a journal in a file, which is replaced atomically. Its folder is created when it is first saved.
 * @example
 * ```js
 * import { fileJournal } from '@x/primitives/node';
 *
 * const journal = fileJournal('state/upload.json');
 * console.log(await journal.load()); // undefined
 * ```
 */
export function fileJournal(path: string): FileJournal {
  return {
    location: path,
    load: () => readFileStart(path, MAX_SIZE),
    async save(text) {
      checkLimit('the size of the journal', text.length, MAX_SIZE);
      await withFileErrors('write', path, () => mkdir(dirname(path), { recursive: true }));
      await writeFileAtomic(path, text, { overwrite: true });
    },
    remove: () => withFileErrors('delete', path, () => rm(path, { force: true })),
  };
}

/**
 * Gives the path at which the `stowage` command keeps a journal. `listFiles` never takes such a file as input.
 * @param directory by default `stowage/<family>` under `$XDG_STATE_HOME` or `~/.local/state`.
 */
export function journalPath({ family, network, account, write }: JournalName, directory?: string): string {
  const stateHome = process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
  const root = directory ?? join(stateHome, 'stowage', family);
  return join(root, `${network.slice(0, 8)}-${account}`, `${write}.json`);
}

/** Whether {@link journalPath} puts journals in this folder. It stays behind, empty, after a write has finished. */
export function isJournalFolder(path: string): boolean {
  return JOURNAL_FOLDER.test(path);
}

export function isJournalFile(path: string, name: string): boolean {
  return JOURNAL_FILE.test(name) && isJournalFolder(dirname(path));
}
