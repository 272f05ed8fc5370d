/** A CKB node over JSON-RPC. Written from the node's source; it has met only the local ledger's server. @module */
import type { OutPoint, Transaction } from '@ckb-lumos/base';
import {
  type AbortOptions,
  checkInteger,
  escapeText,
  type Field,
  isStowageError,
  StowageError,
  sleep,
} from '@x/primitives';
import { createRpcCaller, type HttpOptions } from '@x/primitives/http';
import { cellsOf, MIN_FEE_RATE, type PlacedCell, transactionHash } from '../../format/ckb/transaction.ts';
import { parseHash } from '../../format/hex.ts';
import { LOCAL } from '../../format/local-network.ts';
import { KNOWN_SCRIPTS, MAINNET, type Network, TESTNET, withOwnScripts } from '../../format/networks.ts';
import type { Chain, FoundTransaction, HeaderSource } from '../../operations/chain.ts';
import { NODE_ERRORS, rejection } from '../rejection.ts';
import { catchUp, isMissingMethod, search } from './indexer.ts';
import {
  readChoice,
  readHash,
  readHeader,
  readNumber,
  readOutPoint,
  readProof,
  readTransaction,
  toWire,
} from './wire.ts';

export interface RpcOptions extends HttpOptions {
  /** The network that the node must be on. By default it is told by its genesis hash. */
  readonly network?: Network | undefined;
  /** The transaction in which `deployScripts` put this package's scripts. */
  readonly ownScripts?: string | undefined;
  /** Milliseconds between looks at a pending transaction or a trailing indexer. Default: 1,000. */
  readonly pollInterval?: number | undefined;
  /** Milliseconds to wait for a transaction to be in a block. Default: 30 minutes. */
  readonly commitTimeout?: number | undefined;
}

export interface RpcClient extends Required<Omit<Chain, 'signer'>>, HeaderSource {
  /** The median of recent blocks, in shannons for 1,000 bytes, and at least the minimum. */
  feeRate(options?: AbortOptions): Promise<number>;
}

const STATUSES = ['pending', 'proposed', 'committed', 'rejected', 'unknown'] as const;
const NONE = ['0x0', '0x1'];
/** Behind a load balancer, another node may answer before the transaction has reached it. */
const MAX_UNKNOWN_LOOKS = 30;

export function createRpcClient(url: string | URL, options: RpcOptions = {}): RpcClient {
  const call = createRpcCaller(url, options);
  const pollInterval = checkInteger('pollInterval', options.pollInterval ?? 1000, 1, 2 ** 31 - 1);
  const commitTimeout = checkInteger('commitTimeout', options.commitTimeout ?? 30 * 60_000);
  const patience = { pollInterval: Math.min(pollInterval, 250), timeout: options.timeout ?? 30_000 };
  const ownScripts =
    options.ownScripts === undefined ? undefined : parseHash(options.ownScripts, 'ownScripts');
  let network: Network | undefined;

  async function look(
    txHash: string,
    verbosity: string,
    { signal }: AbortOptions,
  ): Promise<{ status: (typeof STATUSES)[number]; reply: Field }> {
    const reply = await call('get_transaction', [txHash, verbosity], { signal });
    return {
      status: reply.optional ? readChoice(reply.get('tx_status').get('status'), STATUSES) : 'unknown',
      reply,
    };
  }

  async function fetchTransaction(
    txHash: string,
    work: AbortOptions = {},
  ): Promise<FoundTransaction | undefined> {
    const { status, reply } = await look(txHash, '0x2', work);
    if (status === 'unknown' || status === 'rejected') return undefined;
    return { transaction: readTransaction(reply.get('transaction')), committed: status === 'committed' };
  }

  /** No signature covers what an input holds: whatever a node understated would go to the miner. */
  async function provenCell({ txHash, index }: OutPoint, work: AbortOptions): Promise<PlacedCell> {
    const source = (await fetchTransaction(txHash, work))?.transaction;
    const cell =
      source && transactionHash(source) === txHash ? cellsOf(source, txHash)[Number(index)] : undefined;
    if (cell !== undefined) return cell;
    throw new StowageError(
      'HASH_MISMATCH',
      `the node lists a cell of transaction ${txHash}, but cannot show it`,
    );
  }

  async function submit(transaction: Transaction, txHash: string, { signal }: AbortOptions): Promise<void> {
    // Lumos users' transactions may carry a `hash`, which the node refuses.
    const { hash: _, ...sent } = transaction;
    const reply = await call('send_transaction', [toWire(sent), 'passthrough'], { signal });
    if (readHash(reply) !== txHash) reply.expected(txHash);
  }

  return {
    async network({ signal } = {}) {
      network ??= identify(readHash(await call('get_block_hash', ['0x0'], { signal })), options.network);
      return ownScripts === undefined ? network : withOwnScripts(network, ownScripts);
    },
    transaction: fetchTransaction,
    async findCell(types, work = {}) {
      await catchUp(call, patience, work);
      for (const script of types) {
        for await (const cell of search(
          call,
          'get_cells',
          { script, scriptType: 'type', withData: false },
          work,
        )) {
          return readOutPoint(cell.get('out_point'));
        }
      }
      return undefined;
    },
    async history(script, work = {}) {
      const hashes: string[] = [];
      try {
        await catchUp(call, patience, work);
        for await (const use of search(
          call,
          'get_transactions',
          { script, scriptType: 'type', scriptSearchMode: 'exact' },
          work,
        )) {
          if (use.get('io_type').string() === 'output') hashes.push(readHash(use.get('tx_hash')));
        }
      } catch (error) {
        // A reader can do without.
        if (isMissingMethod(error) || isStowageError(error, 'TIMEOUT')) return undefined;
        throw error;
      }
      return hashes;
    },
    async *plainCells(script, work = {}) {
      await catchUp(call, patience, work);
      const filter = { scriptLenRange: NONE, outputDataLenRange: NONE };
      for await (const cell of search(
        call,
        'get_cells',
        { script, scriptType: 'lock', scriptSearchMode: 'exact', filter },
        work,
      )) {
        yield await provenCell(readOutPoint(cell.get('out_point')), work);
      }
    },
    async isLive(outPoint, { signal } = {}) {
      return (
        (await call('get_live_cell', [toWire(outPoint), false, true], { signal })).get('status').string() ===
        'live'
      );
    },
    async send(transaction, work = {}) {
      const txHash = transactionHash(transaction);
      try {
        await submit(transaction, txHash, work);
      } catch (error) {
        if (!isStowageError(error, 'RPC_ERROR') || isMissingMethod(error)) throw error;
        const { rpcCode, rpcMessage } = error.details as { rpcCode: number | undefined; rpcMessage: string };
        // When a reply is lost and the request repeated, the first copy is in the pool or in a block.
        if (rpcCode === NODE_ERRORS.duplicate) return;
        if (rpcCode === NODE_ERRORS.unresolved && (await look(txHash, '0x1', work)).status === 'committed')
          return;
        throw refusal(txHash, rpcCode, rpcMessage);
      }
    },
    async waitForCommit(txHash, work = {}) {
      let unknownLooks = 0;
      for (const deadline = performance.now() + commitTimeout; ; await sleep(pollInterval, work.signal)) {
        const { status, reply } = await look(txHash, '0x1', work);
        if (status === 'committed') return;
        if (status === 'rejected')
          throw refusal(
            txHash,
            undefined,
            reply.get('tx_status').get('reason').optional?.string() ?? 'no reason given',
          );
        unknownLooks = status === 'unknown' ? unknownLooks + 1 : 0;
        if (unknownLooks > MAX_UNKNOWN_LOOKS) throw refusal(txHash, undefined, 'it is no longer in the pool');
        if (performance.now() > deadline)
          throw new StowageError(
            'TIMEOUT',
            `transaction ${txHash} is still ${status} after ${commitTimeout} ms`,
          );
      }
    },
    async proof(txHash, { signal } = {}) {
      return readProof(await call('get_transaction_and_witness_proof', [[txHash]], { signal }));
    },
    async header(blockHash, { signal } = {}) {
      const header = (await call('get_header', [blockHash], { signal })).optional;
      return header && readHeader(header);
    },
    async feeRate({ signal } = {}) {
      const statistics = (await call('get_fee_rate_statistics', [], { signal })).optional;
      return Math.max(
        MIN_FEE_RATE,
        statistics === undefined ? 0 : Number(readNumber(statistics.get('median'), 48)),
      );
    },
  };
}

function identify(genesisHash: string, expected: Network | undefined): Network {
  const found = (expected === undefined ? [MAINNET, TESTNET, LOCAL] : [expected]).find(
    (known) => known.genesisHash === genesisHash,
  );
  if (found !== undefined) return found;
  if (expected === undefined)
    return {
      name: 'an unknown chain',
      genesisHash,
      addressPrefix: 'ckt',
      lockDeps: [],
      deployments: KNOWN_SCRIPTS,
    };
  throw new StowageError(
    'WRONG_NETWORK',
    `${expected.name} starts with block ${expected.genesisHash}, the node's chain with ${genesisHash}`,
  );
}

function refusal(txHash: string, rpcCode: number | undefined, reason: string): StowageError {
  const exitCode = /error code (-?\d+)/.exec(reason)?.[1];
  const message = `the node refused transaction ${txHash}: ${escapeText(reason.slice(0, 400))}`;
  return rejection(rpcCode, message, exitCode === undefined ? {} : { exitCode: Number(exitCode) });
}
