/** What every command has in common: an example, a context, and a report that is text or JSON. @module */
import { realpath, stat } from 'node:fs/promises';
import { escapeText, formatHex, isStowageError, type Progress, StowageError } from '@x/primitives';
import type { Command } from 'commander';
import { exitStatusOf, printFailure, usageError } from './exit.ts';
import { collectGarbageSooner } from './heap.ts';
import { ProgressLine } from './progress.ts';

export interface Context {
  /** Pass it to the library. It draws on stderr when that is a terminal. */
  onProgress(progress: Progress): void;
  /** Prints a line on stderr at once. */
  warn(message: string): void;
}

export interface Report {
  /** Bytes in it become hex, and a `bigint` a decimal string. */
  readonly json: object;
  /** The lines for people. Untrusted text in them must have been escaped, as `table` and `fields` do. */
  text(): readonly string[];
  /** The work was done and its answer is no: the report is printed, and the exit status follows this code. */
  readonly failure?: { readonly code: string; readonly message: string } | undefined;
}

export function addExample(command: Command, example: string): Command {
  return command.addHelpText('after', `\nExample:\n  stowage ${example}`);
}

/** Gives `command` its example and its action, which gets the arguments in order and then the options. */
export function runs<Args extends unknown[]>(
  command: Command,
  example: string,
  action: (context: Context, ...args: Args) => Promise<Report>,
): void {
  addExample(command, example).action(async (...args: unknown[]) => {
    const { json, output, rpc } = command.optsWithGlobals<{
      json?: boolean;
      output?: string;
      rpc?: string;
    }>();
    if (json && output === '-') throw usageError('--json and "-o -" both need stdout');
    await refuseToReplaceInput(command);
    if (rpc !== undefined) await collectGarbageSooner();
    const progress = new ProgressLine();
    const context: Context = {
      onProgress: (update) => progress.show(update),
      warn(message) {
        progress.clear();
        process.stderr.write(`warning: ${escapeText(message)}\n`);
      },
    };
    try {
      const report = await action(context, ...(args as Args)).finally(() => progress.clear());
      if (json) printJson(report);
      else printText(report, output === '-' ? process.stderr : process.stdout);
      if (report.failure !== undefined) process.exitCode = exitStatusOf(report.failure.code);
    } catch (error) {
      throw inTermsOfFlags(error, command);
    }
  });
}

/** `--force` is for an old output, not for the data or the key that this command reads. */
async function refuseToReplaceInput(command: Command): Promise<void> {
  const { output, keyFile, header, pieces, metadataFile } =
    command.opts<Record<string, string | undefined>>();
  const resolved = async (path?: string): Promise<string | undefined> =>
    path === undefined || path === '-' ? undefined : realpath(path).catch(() => undefined);
  const target = await resolved(output);
  if (target === undefined || !(await stat(target)).isFile()) return;
  // Later arguments may be names inside the first, such as a bundle's entry.
  for (const input of [command.args[0], keyFile, header, pieces, metadataFile]) {
    if ((await resolved(input)) === target) throw usageError(`${input} is both an input and the output`);
  }
}

function printJson({ json, failure }: Report): void {
  const error = failure && { code: failure.code, message: failure.message };
  process.stdout.write(`${JSON.stringify({ ...json, error }, toJsonValue)}\n`);
}

function toJsonValue(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // Looks at the original, because a Buffer has been through its `toJSON` by now.
  if (this[key] instanceof Uint8Array) return formatHex(this[key]);
  return typeof value === 'bigint' ? String(value) : value;
}

function printText(report: Report, stream: NodeJS.WriteStream): void {
  const lines = report.text();
  if (lines.length > 0) stream.write(`${lines.join('\n')}\n`);
  if (report.failure !== undefined) printFailure(report.failure);
}

/** A library names the option that raises a limit; here that is a flag, or nothing. */
function inTermsOfFlags(error: unknown, command: Command): unknown {
  if (!isStowageError(error)) return error;
  const message = error.message.replace(/ \((\w+) raises it\)/, (_, name) => {
    const flag = command.options.find((option) => option.attributeName() === name)?.long;
    return flag === undefined ? '' : ` (${flag} raises it)`;
  });
  return new StowageError(error.code, message, { cause: error });
}
