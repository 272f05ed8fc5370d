import { type RunningServer, type ServerOptions, serveHandler } from '@x/primitives/server';
import type { Ledger } from '../ledger/ledger.ts';
import { createResponder } from './json-rpc-server.ts';
import type { NodeBehaviour } from './simulated-node.ts';

/** A running {@link serveLedger}. */
export type LedgerServer = RunningServer;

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
  options: NodeBehaviour & Pick<ServerOptions, 'port' | 'cors' | 'allowedHosts'> = {},
): Promise<LedgerServer> {
  const { port, cors, allowedHosts = ['*'] } = options;
  const respond = await createResponder(ledger, options);
  const headers = { 'content-type': 'application/json' };
  const handle = async ({ body }: Request): Promise<Response> =>
    new Response(await respond(body ?? ''), { headers });
  return serveHandler(handle, { port, cors, allowedHosts });
}
