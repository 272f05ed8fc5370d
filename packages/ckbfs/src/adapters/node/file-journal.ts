import { readFileStart, writeFileAtomic } from '@x/primitives/node';
import type { Journal } from '../../operations/write/resume.ts';

/** Room for the 100,000 transactions of the largest job, and as many again. */
const MAX_SIZE = 64 * 2 ** 20;

/** Keeps a write's journal in a file. Delete the file once you have the write's result. */
export function fileJournal(path: string): Journal {
  return {
    load: () => readFileStart(path, MAX_SIZE),
    save: (text) => writeFileAtomic(path, text, { overwrite: true }),
  };
}
