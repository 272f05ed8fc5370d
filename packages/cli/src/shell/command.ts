/** What every command has in common: an example, a context, and a report that is text or JSON. @module */
import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { type Context, contextOf } from './context.ts';
import { usageError } from './exit.ts';
import { inTermsOfFlags, listRefusedNames } from './flag-names.ts';
import { collectGarbageSooner } from './heap.ts';
import { addExample } from './help.ts';
import { inputPaths, noteInput } from './input.ts';
import { isStdout } from './output.ts';
import { progressLine } from './progress.ts';
import { printReport, type Report } from './report.ts';

export { addExample, type Context, type Report };

/** Gives `command` its example and its action, which gets the arguments in order and then the options. */
export function runs<Args extends unknown[]>(
  command: Command,
  example: string,
  action: (context: Context, ...args: Args) => Promise<Report>,
): void {
  addExample(command, example).action(async (...args: unknown[]) => {
    if (isStdout(command.getOptionValue('output'))) command.setOptionValue('output', '-');
    const { json, output, rpc } = command.optsWithGlobals<{
      json?: boolean;
      output?: string;
      rpc?: string;
    }>();
    if (json && output === '-') throw usageError('--json and "-o -" both need stdout');
    await noteFirstInputs(command);
    if (rpc !== undefined) collectGarbageSooner();
    try {
      const report = await action(contextOf(command), ...(args as Args)).finally(() => progressLine.clear());
      await printReport(report, { json, stream: output === '-' ? process.stderr : process.stdout });
    } catch (error) {
      throw inTermsOfFlags(json ? error : listRefusedNames(error), command);
    }
  });
}

/** Inputs are noted as they are read. These are known beforehand, so that `-o` on one is refused before any work. */
async function noteFirstInputs(command: Command): Promise<void> {
  inputPaths.length = 0;
  // Only the first argument counts, because later ones may be names inside it, such as a bundle's entry.
  for (const path of [command.args[0], command.getOptionValue('keyFile')]) {
    const stats = await stat(path).catch(() => undefined);
    if (stats?.isFile()) noteInput(path);
  }
}
