import { createProgram } from './program.ts';
import { restoreFileNames } from './shell/arguments.ts';
import { exitOnSignals, reportFailure } from './shell/exit.ts';
import { expandHelp } from './shell/help.ts';

/** Runs the command as the whole process: signals and a closed stdout end it. */
export function main(args: readonly string[]): Promise<void> {
  exitOnSignals();
  return runCommand(args);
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
