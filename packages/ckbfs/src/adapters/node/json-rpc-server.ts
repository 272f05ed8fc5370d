/** Wraps the simulated node's answers in JSON-RPC, with batches and the node's error codes. @module */
import { type Content, collectBytes, Field, isStowageError } from '@x/primitives';
import { NODE_ERRORS } from '../../format/ckb/node-errors.ts';
import type { Ledger } from '../ledger/ledger.ts';
import { type NodeBehaviour, simulateNode } from './simulated-node.ts';

const MAX_REQUEST_SIZE = 10 * 2 ** 20;
const CODES: Readonly<Record<string, number>> = {
  INVALID_JSON: NODE_ERRORS.notJson,
  INVALID_ARGUMENT: NODE_ERRORS.badParams,
};

/** Returns a function from the body of a request to the body of its reply. */
export async function createResponder(
  ledger: Ledger,
  behaviour: NodeBehaviour,
): Promise<(body: Content) => Promise<string>> {
  const answer = await simulateNode(ledger, behaviour);

  async function reply(value: unknown): Promise<object> {
    const call = new Field(value, 'INVALID_ARGUMENT', 'the request');
    const envelope = { jsonrpc: '2.0', id: call.has('id') ? call.get('id').value : null };
    try {
      const params = call.get('params').optional?.list() ?? [];
      return { ...envelope, result: await answer(call.get('method').string(), params) };
    } catch (error) {
      return { ...envelope, error: describe(error) };
    }
  }

  return async (body) => {
    try {
      const bytes = await collectBytes(body, { maxSize: MAX_REQUEST_SIZE });
      const { value } = Field.parseJson(bytes, 'INVALID_JSON', 'the request');
      return JSON.stringify(await (Array.isArray(value) ? Promise.all(value.map(reply)) : reply(value)));
    } catch (error) {
      return JSON.stringify({ jsonrpc: '2.0', id: null, error: describe(error) });
    }
  };
}

function describe(error: unknown): { code: unknown; message: string } {
  if (!isStowageError(error)) return { code: NODE_ERRORS.internal, message: String(error) };
  const { rpcCode, exitCode } = error.details;
  const script = exitCode ? ` (ValidationFailure: see error code ${exitCode})` : '';
  return { code: rpcCode ?? CODES[error.code] ?? NODE_ERRORS.internal, message: error.message + script };
}
