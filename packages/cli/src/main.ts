import { createProgram } from './program.ts';
import { restoreFileNames } from './shell/arguments.ts';
import { exitOnSignals, reportFailure } from './shell/exit.ts';
import { expandHelp } from './shell/help.ts';

/** Runs the command that `args` name, prints its result or its failure, and sets the exit status. */
export async function main(args: readonly string[]): Promise<void> {
  exitOnSignals();
  try {
    const program = await createProgram(args);
    await program.parseAsync(expandHelp(program, await restoreFileNames(args)), { from: 'user' });
  } catch (error) {
    reportFailure(error, args.includes('--json'));
  }
}
