/** What to do about the library's errors, in terms of this command's flags. @module */
import { describeValue, isStowageError, type StowageError } from '@x/primitives';
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';

export const NEEDS_OWNER = "give the owner's key with --public-key, or a node to ask with --rpc";

const HINTS: Readonly<Record<string, string>> = {
  RATE_LIMITED: '--no-rate-limit accepts it',
  FUTURE_TIMESTAMP: '--max-future-seconds allows more',
  KEY_CHANGED: 'to accept a new key, sync only this name with --name, or look the key up with --rpc',
  STRANDED_DATA: '--force makes the change anyway',
  NOT_A_FILE: '"blob read" gets raw bytes, and "blob put" without --append replaces them',
  MALFORMED_PROOF: 'to check a data file instead of a proof, add --header',
  NO_NAME_LIST: 'say which name to sync with --name',
  READ_ONLY: 'its store must be served with "blob serve --accept-updates"',
  SPV_NODE: 'add --safe',
  TIMEOUT: 'on a slow connection, raise --timeout',
};

/** When a server refuses a pushed update, only the server's own flags can change that. */
const SERVER_HINTS: Readonly<Record<string, string>> = {
  RATE_LIMITED: 'a server started with --no-rate-limit accepts it',
  LIMIT_EXCEEDED: "the server's limits are set by --max-size and --max-names",
  FUTURE_TIMESTAMP: "the server's --max-future-seconds allows more",
  NO_OWNER:
    "a server learns a new name's key from its own --public-key or --rpc, and a subdomain's key from the top-level name's blob",
};

/** Like `runs`, and adds a hint to the errors that have one. */
export function runsWithHints<Args extends unknown[]>(
  command: Command,
  example: string,
  action: (context: Context, ...args: Args) => Promise<Report>,
): void {
  runs(command, example, (context, ...args: Args) =>
    action(context, ...args).catch((error: unknown) => {
      throw isStowageError(error) ? explain(error) : error;
    }),
  );
}

export function explain(error: StowageError): StowageError {
  if (error.details.unknownName !== undefined) return withHint(usageError(error.message), NEEDS_OWNER);
  const hint = hintFor(error);
  return hint === undefined ? error : withHint(error, hint);
}

function hintFor({ code, details }: StowageError): string | undefined {
  if (details.refusedByServer) return SERVER_HINTS[code];
  if (typeof details.damagedName === 'string') {
    return `if another store has ${describeValue(details.damagedName)}, delete this damaged copy with "blob remove" and sync it again`;
  }
  if (details.subdomains !== undefined) return '--force deletes them too';
  if (details.movesTo !== undefined) return '--force moves it';
  if (details.isAddress)
    return 'sync, get, read and subdomains take a URL, which starts with http:// or https://';
  return HINTS[code];
}
