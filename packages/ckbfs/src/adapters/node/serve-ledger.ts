import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { checkInteger } from '@x/primitives';
import { withFileErrors } from '@x/primitives/node';
import type { Ledger } from '../ledger/ledger.ts';
import { createResponder } from './json-rpc-server.ts';
import type { NodeBehaviour } from './simulated-node.ts';

/** A running {@link serveLedger}. */
export interface LedgerServer {
  readonly url: string;
  close(): Promise<void>;
}

/**
 * Serves a local ledger as a node's JSON-RPC, for tests of this package's client, CCC's or your own.
 * It listens on 127.0.0.1 only, and by default on any free port.
 * @example
 * ```js
 * import { publishFile } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 * import { serveLedger } from '@x/ckbfs/node';
 * import { createRpcClient } from '@x/ckbfs/rpc';
 *
 * const ledger = createLedger();
 * const server = await serveLedger(ledger);
 * const { transactions } = await publishFile(createRpcClient(server.url), 'Hello', { signer: ledger.signer });
 * console.log(transactions.length); // 1
 * await server.close();
 * ```
 */
export async function serveLedger(
  ledger: Ledger,
  options: NodeBehaviour & { readonly port?: number | undefined } = {},
): Promise<LedgerServer> {
  const port = checkInteger('port', options.port ?? 0, 0, 65_535);
  const respond = await createResponder(ledger, options);
  const server = createServer(async (request, response) => {
    const body = await respond(request);
    response.writeHead(200, { 'content-type': 'application/json' }).end(body);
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
