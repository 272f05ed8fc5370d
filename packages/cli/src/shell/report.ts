/** Printing what a command has done, as text or as JSON. @module */
import { exitStatusOf, type Failure, failureJson, printFailure } from './exit.ts';
import { fitLines, formatJson } from './format.ts';

export interface Report {
  /** Bytes in it become hex, and a `bigint` a decimal string. */
  readonly json: object;
  /** A list that is too long to hold as one string. In JSON it comes first, and is printed an item at a time. */
  readonly longList?: { readonly key: string; readonly items: Iterable<object> } | undefined;
  /** The lines for people. Untrusted text in them must have been escaped, as `table` and `fields` do. */
  text(): readonly string[];
  /** The text is code, so its lines are never broken to fit the terminal. */
  readonly isVerbatim?: boolean | undefined;
  /** Set when the command ran but a check failed: the report is printed, and the exit status follows this code. */
  readonly failure?: Failure | undefined;
  /**
   * For a report that must not be lost, such as the address of a paid write. This is called only once the
   * report has been written. If stdout is full or closed, the report goes to stderr and the status is 3.
   */
  readonly onPrinted?: (() => void | Promise<void>) | undefined;
}

interface PrintOptions {
  readonly json: boolean | undefined;
  readonly stream: NodeJS.WriteStream;
}

/** Prints the report and sets the exit status. */
export async function printReport(report: Report, { json, stream }: PrintOptions): Promise<void> {
  const { failure, onPrinted } = report;
  if (failure !== undefined) process.exitCode = exitStatusOf(failure.code);
  const lines = json ? [await finishJson(report, stream)] : report.text();
  const text = json || report.isVerbatim ? `${lines.join('\n')}\n` : fitLines(lines, stream);
  const isWritten = await new Promise<boolean>((resolve) => {
    if (text === '') return resolve(true);
    // The callback runs before stdout's error handler, which ends the process.
    stream.write(text, (error) => {
      if (error && onPrinted) rescue(text);
      resolve(!error);
    });
  });
  if (failure !== undefined && !json) printFailure(failure);
  if (isWritten) await onPrinted?.();
}

/** Prints the report's long list, if it has one, and returns the rest of the document. */
async function finishJson({ json, failure, longList }: Report, stream: NodeJS.WriteStream): Promise<string> {
  const document = formatJson({ ...json, error: failure && failureJson(failure) });
  if (longList === undefined) return document;
  const write = (text: string): Promise<unknown> => new Promise((done) => stream.write(text, done));
  await write(`{${JSON.stringify(longList.key)}:[`);
  let separator = '';
  for (const item of longList.items) {
    await write(separator + formatJson(item));
    separator = ',';
  }
  return document === '{}' ? ']}' : `],${document.slice(1)}`;
}

function rescue(text: string): void {
  process.stderr.write(
    `The work is done, but its report could not be written to stdout. Here it is:\n${text}`,
  );
  process.exitCode = exitStatusOf('IO_ERROR');
}
