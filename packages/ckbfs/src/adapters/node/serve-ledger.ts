import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { checkInteger, collectBytes, Field, isStowageError } from '@x/primitives';
import { withFileErrors } from '@x/primitives/node';
import type { Ledger } from '../ledger/ledger.ts';
import { NODE_ERRORS } from '../rejection.ts';
import { type NodeBehaviour, simulateNode } from './simulated-node.ts';

export interface LedgerServer {
  readonly url: string;
  close(): Promise<void>;
}

const MAX_REQUEST_SIZE = 10 * 2 ** 20;
const CODES: Readonly<Record<string, number>> = {
  INVALID_JSON: NODE_ERRORS.notJson,
  INVALID_ARGUMENT: NODE_ERRORS.badParams,
};

/** Serves a local ledger as a node's JSON-RPC, on 127.0.0.1 only and by default on any free port. It is for tests. */
export async function serveLedger(
  ledger: Ledger,
  options: NodeBehaviour & { readonly port?: number | undefined } = {},
): Promise<LedgerServer> {
  const port = checkInteger('port', options.port ?? 0, 0, 65_535);
  const answer = await simulateNode(ledger, options);

  async function reply(value: unknown): Promise<object> {
    const call = new Field(value, 'INVALID_ARGUMENT', 'the request');
    const envelope = { jsonrpc: '2.0', id: call.has('id') ? call.get('id').value : null };
    try {
      return {
        ...envelope,
        result: await answer(call.get('method').string(), call.get('params').optional?.list() ?? []),
      };
    } catch (error) {
      return { ...envelope, error: describe(error) };
    }
  }

  const server = createServer(async (request, response) => {
    let body: unknown;
    try {
      const { value } = Field.parseJson(
        await collectBytes(request, { maxSize: MAX_REQUEST_SIZE }),
        'INVALID_JSON',
        'the request',
      );
      body = await (Array.isArray(value) ? Promise.all(value.map(reply)) : reply(value));
    } catch (error) {
      body = { jsonrpc: '2.0', id: null, error: describe(error) };
    }
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await withFileErrors(
    'listen on',
    `port ${port}`,
    () =>
      new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve)),
  );
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

function describe(error: unknown): { code: unknown; message: string } {
  if (!isStowageError(error)) return { code: NODE_ERRORS.internal, message: String(error) };
  const { rpcCode, exitCode } = error.details;
  const script = exitCode ? ` (ValidationFailure: see error code ${exitCode})` : '';
  return { code: rpcCode ?? CODES[error.code] ?? NODE_ERRORS.internal, message: error.message + script };
}
