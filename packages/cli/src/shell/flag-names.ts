import { isStowageError, withDetails } from '@x/primitives';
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
