import { describeValue, StowageError } from '../error.ts';
import { Field } from '../fields.ts';
import type { AbortOptions } from '../work.ts';
import { type HttpOptions, parseHttpUrl } from './exchange.ts';
import { type HttpReply, httpError, sendRequest } from './request.ts';

/** Options of one JSON-RPC call. */
export interface RpcCallOptions extends AbortOptions {
  /** Set to false for a call that must not reach the server twice. Default: true. */
  readonly repeatable?: boolean | undefined;
}

/**
 * Calls a method, and returns its result as a {@link Field}. Reading the wrong type from that throws `BAD_REPLY`.
 * @throws {StowageError} `RPC_ERROR` with the server's `rpcCode`, `rpcMessage` and `rpcData` as details.
 */
export type RpcCaller = (method: string, params?: unknown, options?: RpcCallOptions) => Promise<Field>;

/**
 * Creates a function that makes JSON-RPC 2.0 calls, each in its own HTTP POST. A `bigint` in the parameters is
 * sent as a JSON number.
 * @example
 * ```js
 * import { createRpcCaller } from '@x/primitives/http';
 *
 * const fetch = async () => Response.json({ jsonrpc: '2.0', id: 1, result: { height: 7 } });
 * const call = createRpcCaller('https://node.example', { fetch });
 * console.log((await call('head', [])).get('height').integer()); // 7
 * ```
 */
export function createRpcCaller(url: string | URL, options: HttpOptions = {}): RpcCaller {
  const target = parseHttpUrl(url);
  return async (method, params, { signal, repeatable = true } = {}) => {
    const body = stringify({ jsonrpc: '2.0', id: 1, method, params });
    const headers = { 'content-type': 'application/json' };
    const reply = await sendRequest(target, { method: 'POST', headers, body, signal, repeatable }, options);
    const envelope = parseEnvelope(reply, method);
    const error = envelope.get('error').optional;
    if (error === undefined) return envelope.get('result');
    const rpcMessage = error.get('message').string();
    const rpcCode = error.get('code').optional?.integer(Number.MIN_SAFE_INTEGER);
    throw new StowageError(
      'RPC_ERROR',
      `${reply.origin} refused ${method} with code ${rpcCode}: ${describeValue(rpcMessage)}`,
      { details: { rpcCode, rpcMessage, rpcData: error.get('data').value } },
    );
  };
}

/** Nodes send JSON-RPC errors under any HTTP status, so the status is reported only if the body is not JSON-RPC. */
function parseEnvelope(reply: HttpReply, method: string): Field {
  const succeeded = reply.status >= 200 && reply.status < 300;
  try {
    const envelope = Field.parseJson(reply.body, 'BAD_REPLY', `the reply to ${method}`);
    if (envelope.get('error').has('message') || (succeeded && envelope.has('result'))) return envelope;
    return envelope.expected('a JSON-RPC result or error');
  } catch (error) {
    throw succeeded ? error : httpError(reply);
  }
}

function stringify(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (Array.isArray(value)) return `[${value.map(stringify).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${stringify(member)}`).join(',')}}`;
}
