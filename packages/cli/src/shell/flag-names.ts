/** Rewords a library's errors for the user of the command. @module */
import { escapeText, isStowageError, withDetails } from '@x/primitives';
import type { RefusedName } from '@x/primitives/node';
import type { Command } from 'commander';

/**
 * A library's error speaks of options, such as `maxSize`, and the user of the command knows only flags.
 * `details.argument` names an option that has a wrong value, and `details.option` one that raises a limit.
 */
export function inTermsOfFlags(error: unknown, command: Command): unknown {
  if (!isStowageError(error)) return error;
  const { message, details } = error;
  const flagFor = (name: unknown): string | undefined =>
    command.options.find((option) => option.attributeName() === name)?.long;

  const wrongFlag = flagFor(details.argument);
  if (wrongFlag) return withDetails(error, {}, message.replace(`${details.argument} `, `${wrongFlag} `));
  if (details.option === undefined) return error;

  const limitFlag = flagFor(details.option);
  const hint = [limitFlag && `${limitFlag} raises it`, details.hint].filter(Boolean).join('; ') || undefined;
  const problem = message.replace(` (${details.option} raises it)`, '');
  return withDetails(error, { hint }, problem);
}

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
