/** What every command has in common: an example, a context, and a report that is text or JSON. @module */
import { realpath, stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { type Context, contextOf } from './context.ts';
import { usageError } from './exit.ts';
import { inTermsOfFlags } from './flag-names.ts';
import { collectGarbageSooner } from './heap.ts';
import { addExample } from './help.ts';
import { isStdout } from './output.ts';
import { progressLine } from './progress.ts';
import { listRefusedNames } from './refused-names.ts';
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
    await refuseToReplaceInput(command);
    if (rpc !== undefined) await collectGarbageSooner();
    try {
      const report = await action(contextOf(command), ...(args as Args)).finally(() => progressLine.clear());
      await printReport(report, { json, stream: output === '-' ? process.stderr : process.stdout });
    } catch (error) {
      throw inTermsOfFlags(json ? error : listRefusedNames(error), command);
    }
  });
}

/** `--force` may replace an old output, but never the data or the key that this command reads. */
async function refuseToReplaceInput(command: Command): Promise<void> {
  const { output, keyFile, header, pieces, metadataFile } =
    command.opts<Record<string, string | undefined>>();
  const excludeFiles: string[] = command.getOptionValue('excludeFrom') ?? [];
  const resolved = async (path?: string): Promise<string | undefined> =>
    path === undefined || path === '-' ? undefined : realpath(path).catch(() => undefined);
  const target = await resolved(output);
  if (target === undefined || !(await stat(target)).isFile()) return;
  // Only the first argument is checked, because later ones may be names inside it, such as a bundle's entry.
  for (const input of [command.args[0], keyFile, header, pieces, metadataFile, ...excludeFiles]) {
    if ((await resolved(input)) === target) throw usageError(`${input} is both an input and the output`);
  }
}
