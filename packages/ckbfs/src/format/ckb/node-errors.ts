/** The error codes of a CKB node's JSON-RPC. @module */
import { StowageError } from '@x/primitives';

export const NODE_ERRORS = {
  moduleDisabled: -4,
  unresolved: -301,
  verification: -302,
  outputsValidator: -1102,
  lowFee: -1104,
  tooManyAncestors: -1105,
  duplicate: -1107,
  malformed: -1108,
  tooLarge: -1110,
  replacementRefused: -1111,
  indexer: -1200,
  notJson: -32700,
  noSuchMethod: -32601,
  badParams: -32602,
  internal: -32603,
} as const;

/** The error with which both a node and the local ledger refuse a transaction. `details.rpcCode` says why. */
export function rejection(
  rpcCode: number | undefined,
  message: string,
  details: Record<string, unknown> = {},
): StowageError {
  return new StowageError('TRANSACTION_REJECTED', message, { details: { rpcCode, ...details } });
}
