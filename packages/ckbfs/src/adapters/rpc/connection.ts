/** Calls to one node, repeated after temporary failures. Every CKB method that we call is safe to repeat. @module */
import { type AbortOptions, checkInteger, type Field, isStowageError, sleep } from '@x/primitives';
import { createRetrier, createRpcCaller, type HttpOptions } from '@x/primitives/http';
import { NODE_ERRORS } from '../../format/ckb/node-errors.ts';

export interface ConnectionOptions extends HttpOptions {
  /** Milliseconds between two polls of a pending transaction or a trailing indexer. Default: 1,000. */
  readonly pollInterval?: number | undefined;
  /** Milliseconds to wait for a transaction to be in a block, also while the node is down. Default: 30 minutes. */
  readonly commitTimeout?: number | undefined;
  /** Milliseconds for which any other call is repeated after temporary failures. Default: four times `timeout`. */
  readonly retryTimeout?: number | undefined;
}

export interface CallOptions extends AbortOptions {
  /** Replaces the connection's `retryTimeout` for this call. */
  readonly retryTimeout?: number | undefined;
}

export interface Connection {
  readonly pollInterval: number;
  readonly commitTimeout: number;
  /** Milliseconds to wait for one reply. It also limits the wait for an indexer or a light client to catch up. */
  readonly timeout: number;
  call(method: string, params: unknown[], options: CallOptions): Promise<Field>;
  /** Like `call`, but returns nothing if the node lacks the method. */
  callIfPresent(method: string, params: unknown[], options: CallOptions): Promise<Field | undefined>;
  /** Pauses briefly before a request is repeated, to let the node catch up. */
  pause(options: AbortOptions): Promise<void>;
}

const SHORT_PAUSE = 250;

export function openConnection(url: string | URL, options: ConnectionOptions): Connection {
  const callOnce = createRpcCaller(url, { ...options, retries: 0 });
  const pollInterval = checkInteger('pollInterval', options.pollInterval ?? 1000, 1, 2 ** 31 - 1);
  const commitTimeout = checkInteger('commitTimeout', options.commitTimeout ?? 30 * 60_000);
  const timeout = options.timeout ?? 30_000;
  const retry = createRetrier({ timeout: checkInteger('retryTimeout', options.retryTimeout ?? 4 * timeout) });

  function call(method: string, params: unknown[], { signal, retryTimeout }: CallOptions): Promise<Field> {
    // A wait for a block goes on polling through failures, because the transaction has been paid for.
    const isWait = retryTimeout !== undefined && retryTimeout > 0;
    const retries = isWait && options.retries !== 0 ? undefined : options.retries;
    const policy = { signal, timeout: retryTimeout, retries, isReachable: isWait };
    return retry(() => callOnce(method, params, { signal }), policy);
  }

  return {
    pollInterval,
    commitTimeout,
    timeout,
    call,
    callIfPresent: (method, params, callOptions) =>
      call(method, params, callOptions).catch((error) => {
        if (isMissingMethod(error)) return undefined;
        throw error;
      }),
    pause: ({ signal }) => sleep(Math.min(pollInterval, SHORT_PAUSE), signal),
  };
}

export function isMissingMethod(error: unknown): boolean {
  const absent: unknown[] = [NODE_ERRORS.moduleDisabled, NODE_ERRORS.noSuchMethod];
  return isStowageError(error, 'RPC_ERROR') && absent.includes(error.details.rpcCode);
}
