/** A CKB node over JSON-RPC. @module */
import type { AbortOptions } from '@x/primitives';
import { parseHash } from '../../format/hex.ts';
import { type Network, withOwnScripts } from '../../format/networks.ts';
import type { Chain, FileLookup, HeaderSource } from '../../operations/chain.ts';
import { cellQueries } from './cells.ts';
import { type ConnectionOptions, openConnection } from './connection.ts';
import { fetchHeader, identifyNetwork } from './network.ts';
import { createSender, fetchFeeRate } from './sender.ts';
import { fetchProof, fetchTransaction } from './transactions.ts';

/**
 * Options of {@link createRpcClient}. With `retries`, a failed request is repeated at most that often. Only a wait
 * for a block goes on polling until `commitTimeout`, unless `retries` is 0.
 */
export interface RpcOptions extends ConnectionOptions {
  /** The network that the node must be on. By default the client recognises it by its genesis hash. */
  readonly network?: Network | undefined;
  /** The `txHash` that `deployScripts` returned. Forks, custom hashers and dev chains need it. */
  readonly ownScripts?: string | undefined;
}

/** A node, as a chain to read from and write to. */
export interface RpcClient
  extends Required<FileLookup>,
    Omit<Chain, 'signer' | keyof FileLookup>,
    HeaderSource {
  /** The median fee rate of recent blocks, in shannons per 1,000 bytes. It is never below the minimum of 1,000. */
  feeRate(options?: AbortOptions): Promise<number>;
}

/**
 * Makes a client for a CKB node. Finding a file by its TypeID, or finding funds, needs the node's indexer.
 * The URL may also be that of a light client, for use as `trustedHeaders`. This call itself makes no request.
 * @example
 * ```js
 * import { createLedger } from '@x/ckbfs/ledger';
 * import { serveLedger } from '@x/ckbfs/node';
 * import { createRpcClient } from '@x/ckbfs/rpc';
 *
 * const server = await serveLedger(createLedger()); // stands in for a node
 * const node = createRpcClient(server.url);
 * console.log((await node.network()).name, await node.feeRate()); // local 1000
 * await server.close();
 * ```
 */
export function createRpcClient(url: string | URL, options: RpcOptions = {}): RpcClient {
  const connection = openConnection(url, options);
  const ownScripts =
    options.ownScripts === undefined ? undefined : parseHash(options.ownScripts, 'ownScripts');
  let network: Network | undefined;

  return {
    ...cellQueries(connection),
    ...createSender(connection),
    async network({ signal } = {}) {
      network ??= await identifyNetwork(connection, options.network, { signal });
      return ownScripts === undefined ? network : withOwnScripts(network, ownScripts);
    },
    transaction: (txHash, { signal } = {}) => fetchTransaction(connection, txHash, { signal }),
    header: (blockHash, { signal } = {}) => fetchHeader(connection, blockHash, { signal }),
    feeRate: ({ signal } = {}) => fetchFeeRate(connection, { signal }),
    proof: (txHash, { signal } = {}) => fetchProof(connection, txHash, { signal }),
  };
}
