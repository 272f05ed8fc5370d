import { createInterface } from 'node:readline';
import { StowageError } from '@x/primitives';
import { Option } from 'commander';
import { fitLines } from './format.ts';
import { progressLine } from './progress.ts';

export interface ConfirmFlags {
  readonly yes?: boolean;
}

export function yesOption(): Option {
  return new Option('-y, --yes', 'pay without asking');
}

/** Shows `quote` on stderr, and returns only if the user agrees to it. Its lines must have been escaped. */
export async function confirmSpending(quote: readonly string[], { yes }: ConfirmFlags): Promise<void> {
  progressLine.clear();
  process.stderr.write(fitLines(quote, process.stderr));
  if (yes) return;
  if (!process.stdin.isTTY || process.stdin.readableEnded) {
    throw new StowageError(
      'NOT_CONFIRMED',
      'this spends money, and there is no terminal on which to confirm it; add --yes to agree',
    );
  }
  if (!/^y(es)?$/i.test((await ask('Go on? [y/N] ')).trim()))
    throw new StowageError('NOT_CONFIRMED', 'nothing was sent');
}

function ask(question: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise<string>((resolve) =>
    terminal.on('close', () => resolve('')).question(question, resolve),
  ).finally(() => terminal.close());
}
