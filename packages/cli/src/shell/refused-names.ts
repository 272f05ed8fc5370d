import { escapeText, isStowageError, withDetails } from '@x/primitives';
import type { RefusedName } from '@x/primitives/node';

/** If a listing refused names, prints each with the flag that leaves it out, and returns a shorter error. */
export function listRefusedNames(error: unknown): unknown {
  if (!isStowageError(error, 'UNSAFE_NAME') && !isStowageError(error, 'INVALID_TEXT')) return error;
  const names = error.details.names as readonly RefusedName[] | undefined;
  if (names?.[0]?.exclude === undefined) return error;
  const lines = names.map(
    ({ path, problem, exclude }) => `${escapeText(path)}: ${problem}\n  --exclude '${exclude}'\n`,
  );
  process.stderr.write(lines.join(''));
  const message =
    names.length === 1
      ? 'this name cannot be stored; rename it, or leave it out with the flag shown'
      : `these ${names.length} names cannot be stored; rename them, or leave them out with the flags shown`;
  return withDetails(error, {}, message);
}
