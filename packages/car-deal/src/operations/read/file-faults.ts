/** Errors that say which files a missing or damaged deal costs. @module */
import { describeValue, formatCount, type StowageError, withDetails } from '@x/primitives';

const MAX_NAMES_IN_TEXT = 5;
const MAX_NAMES_IN_DETAILS = 1000;

/** The same error, with the names in its message and as `details.files`. `details.fileCount` counts them all. */
export function withFileNames(error: StowageError, names: readonly string[]): StowageError {
  return withDetails(error, boundedNames(names), `cannot read ${describeNames(names)}: ${error.message}`);
}

export function boundedNames(names: readonly string[]): { files: string[]; fileCount: number } {
  return { files: names.slice(0, MAX_NAMES_IN_DETAILS), fileCount: names.length };
}

function describeNames(names: readonly string[]): string {
  const shown = names.slice(0, MAX_NAMES_IN_TEXT).map(describeValue).join(', ');
  const others = names.length - MAX_NAMES_IN_TEXT;
  return others > 0 ? `${shown} and ${formatCount(others, 'other file')}` : shown;
}

/** The same error, for the block on which every name depends. */
export function withRootLost(error: StowageError): StowageError {
  const hint = 'no file can be named without it, so give a good copy of the deal that holds it as well';
  return withDetails(error, { hint }, `cannot read the folder's root: ${error.message}`);
}
