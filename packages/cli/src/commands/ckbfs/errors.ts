/** Adapts the library's errors to the command. @module */
import { isStowageError, StowageError } from '@x/primitives';
import { withoutPrefix } from './describe.ts';

/** Rethrows an error. It drops `0x` from the hashes in `details`, as in all of the command's JSON, and gives a hint that names flags. */
export function inTermsOfCommand(cause: unknown): never {
  if (!isStowageError(cause)) throw cause;
  const details = { ...cause.details };
  for (const key of ['transactions', 'replaced'])
    if (Array.isArray(details[key])) details[key] = details[key].map(withoutPrefix);
  if (typeof details.txHash === 'string') details.txHash = withoutPrefix(details.txHash);
  if (details.needsOwnScripts)
    details.hint =
      'run "stowage ckbfs deploy" once for this chain, and pass the --own-scripts that it prints';
  if (cause.code === 'LOCKED') details.hint = 'a key can pay for only one command at a time';
  if (details.fitsVersion3) details.hint = 'publish it with --protocol 3';
  if ('medianFeeRate' in details)
    details.hint = 'to replace the pending transactions, add a higher --fee-rate';
  throw new StowageError(cause.code, cause.message, { cause, details });
}
