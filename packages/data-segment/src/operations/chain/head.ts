/** The point of the chain at which a node answers, and its refusals. @module */
import { type AbortOptions, isStowageError, StowageError } from '@x/primitives';

/** The newest state that a node has, or its last final one if that was asked for. */
export interface ChainHead {
  /** An epoch lasts 30 seconds. */
  readonly height: number;
  /** When that epoch began, if the node says. */
  readonly time: Date | undefined;
  /** Whether that is too long ago, by this machine's clock, for the node's answers to hold today. */
  readonly behind: boolean;
  /** The CIDs of its blocks, by which a Lotus node is asked about that state. */
  readonly key?: readonly string[] | undefined;
}

/** Options of every call that asks a node. */
export interface ChainOptions extends AbortOptions {
  /** Asks at this head instead of a new one, so that several answers agree with each other. */
  readonly head?: ChainHead | undefined;
}

/** Options that name the head, so that all the questions of one check are asked at it. */
export type AtHead = ChainOptions & { readonly head: ChainHead };

/** @throws {StowageError} `NODE_BEHIND`, with the `head` and the `status` at that time as details. */
export function checkFresh(head: ChainHead | undefined, status: string): void {
  if (!head?.behind) return;
  const message = `the node is behind: its answer "${status}" is for height ${head.height}, at ${head.time?.toISOString()}`;
  throw new StowageError('NODE_BEHIND', message, { details: { head, status } });
}

/** An error that the node itself sent, as opposed to a failure to reach it. */
export function isRpcError(error: unknown, message: RegExp = /(?:)/): error is StowageError {
  return isStowageError(error, 'RPC_ERROR') && message.test(String(error.details.rpcMessage));
}

/** For `catch`: turns an error that the node sent into `undefined`. */
export function ignoreRpcError(error: unknown): undefined {
  if (!isRpcError(error)) throw error;
}
