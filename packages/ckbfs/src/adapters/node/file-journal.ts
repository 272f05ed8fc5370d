/** Keeps a journal in a file. @module */
import { rm } from 'node:fs/promises';
import { readFileStart, withFileErrors, writeFileAtomic } from '@x/primitives/node';
import type { Journal } from '../../operations/payment/journal.ts';

/** A journal in a file. */
export interface FileJournal extends Journal {
  /**
   * Deletes the file. Call this only once you have stored the write's result, because repeating the write
   * then pays again.
   */
  remove(): Promise<void>;
}

/** Room for the 100,000 transactions of the largest write, and a replacement for each. */
const MAX_SIZE = 64 * 2 ** 20;

/**
 * Keeps a write's journal in a file, which is replaced atomically.
 * @example
 * ```js
 * import { publishFile } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 * import { fileJournal } from '@x/ckbfs/node';
 *
 * const chain = createLedger();
 * const journal = fileJournal('hello.journal');
 * await publishFile(chain, 'Hello', { journal });
 * const again = await publishFile(chain, 'Hello', { journal });
 * console.log(again.resumed, again.fee); // 1 0n
 * await journal.remove();
 * ```
 */
export function fileJournal(path: string): FileJournal {
  return {
    location: path,
    load: () => readFileStart(path, MAX_SIZE),
    save: (text) => writeFileAtomic(path, text, { overwrite: true }),
    remove: () => withFileErrors('delete', path, () => rm(path, { force: true })),
  };
}
