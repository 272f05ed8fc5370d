/** How the command ends: one line or one JSON document, and a status. Never a stack trace. @module */
import { escapeText, isStowageError, StowageError, withDetails } from '@x/primitives';
import { CommanderError } from 'commander';
import { fitLines, formatJson } from './format.ts';
import { progressLine } from './progress.ts';

export interface Failure {
  readonly code: string;
  readonly message: string;
  /** Printed in JSON. A `hint` in it tells the user what to do next, and is also printed after the message. */
  readonly details?: Readonly<Record<string, unknown>> | undefined;
}

const USAGE_CODES = [
  'INVALID_ARGUMENT',
  'OUTPUT_EXISTS',
  'BACKEND_UNAVAILABLE',
  'NOT_CONFIRMED',
  'NEEDS_OWN_SCRIPTS',
];
const IO_CODES = [
  ...['IO_ERROR', 'FILE_NOT_FOUND', 'NO_SPACE', 'SOURCE_CHANGED', 'SHORT_READ', 'LOCKED', 'INTERNAL_ERROR'],
  ...['NETWORK_ERROR', 'TIMEOUT', 'HTTP_ERROR', 'RPC_ERROR', 'BAD_REPLY', 'REPLY_TOO_LARGE'],
  ...['PAYMENT_UNCERTAIN', 'CHAIN_PENDING', 'NOT_ACKNOWLEDGED', 'NODE_SYNCING', 'PUBLISH_FAILED'],
  ...['PROVIDER_ERROR', 'SERVICE_ERROR', 'UPLOAD_UNCERTAIN', 'NODE_BEHIND'],
  ...['READ_ONLY', 'NO_NAME_LIST'],
];

export function usageError(message: string): StowageError {
  return new StowageError('INVALID_ARGUMENT', message);
}

/** The same error, with advice that only the command can give, such as a flag to use. */
export function withHint(error: StowageError, hint: string): StowageError {
  return withDetails(error, { hint });
}

export function exitStatusOf(code: string): number {
  if (USAGE_CODES.includes(code)) return 2;
  return IO_CODES.includes(code) ? 3 : 1;
}

export function reportFailure(thrown: unknown, asJson: boolean): void {
  // Commander also throws after it has printed the help or the version.
  if (thrown instanceof CommanderError && thrown.exitCode === 0) return;
  const failure = describeFailure(thrown);
  process.exitCode = exitStatusOf(failure.code);
  if (asJson) printJsonFailure(failure);
  else printFailure(failure);
}

function printJsonFailure(failure: Failure): void {
  process.stdout.write(`${formatJson({ error: failureJson(failure) })}\n`, (error) => {
    // The message may say what was paid, so it must not be lost with stdout.
    if (error) printFailure(failure);
  });
}

export function printFailure(failure: Failure): void {
  process.stderr.write(
    fitLines([`stowage: ${escapeText(messageWithHint(failure))} [${failure.code}]`], process.stderr),
  );
}

/** The `error` of a JSON document. */
export function failureJson(failure: Failure): Failure {
  const { code, details = {} } = failure;
  return {
    code,
    message: messageWithHint(failure),
    details: Object.keys(details).length > 0 ? details : undefined,
  };
}

function messageWithHint({ message, details }: Failure): string {
  return typeof details?.hint === 'string' ? `${message}; ${details.hint}` : message;
}

function describeFailure(thrown: unknown): Failure {
  if (thrown instanceof CommanderError) {
    const problem =
      thrown.code === 'commander.help' ? 'name a command' : thrown.message.replace(/^error: /, '');
    return usageError(`${problem.replaceAll('\n', ' ')} (see --help)`);
  }
  if (isStowageError(thrown, 'OUTPUT_EXISTS')) return withHint(thrown, '--force replaces it');
  if (isStowageError(thrown)) return thrown;
  return { code: 'INTERNAL_ERROR', message: thrown instanceof Error ? thrown.message : String(thrown) };
}

/** Leaving through `process.exit` runs the hooks that remove unfinished files. */
export function exitOnSignals(): void {
  for (const [signal, status] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 })) {
    process.on(signal, () => {
      progressLine.clear();
      process.exit(status);
    });
  }
  process.stderr.on('error', () => {});
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') process.exit();
    const code = error.code === 'ENOSPC' || error.code === 'EFBIG' ? 'NO_SPACE' : 'IO_ERROR';
    printFailure({ code, message: `cannot write to stdout: ${error.code}` });
    process.exit(3);
  });
}
