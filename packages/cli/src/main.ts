import { createProgram } from './program.ts';
import { restoreFileNames } from './shell/arguments.ts';
import { exitOnSignals, reportFailure } from './shell/exit.ts';
import { allowHeapSettings } from './shell/heap.ts';
import { expandHelp } from './shell/help.ts';

/** Runs the command as the whole process: signals and a closed stdout end it. */
export async function main(args: readonly string[]): Promise<void> {
  exitOnSignals();
  allowHeapSettings();
  // Node ends with status 0 when nothing is left to wait for, even if a promise is still pending.
  const reportStall = (): void =>
    reportFailure(new Error('the command stopped before it had finished'), args.includes('--json'));
  process.once('beforeExit', reportStall);
  await runCommand(args);
  process.off('beforeExit', reportStall);
}

/** Runs the command that `args` name, prints its result or its failure, and sets the exit status. */
export async function runCommand(args: readonly string[]): Promise<void> {
  try {
    const program = await createProgram(args);
    await program.parseAsync(expandHelp(program, await restoreFileNames(args)), { from: 'user' });
  } catch (error) {
    reportFailure(error, args.includes('--json'));
  }
}
