/** A client for factomd's JSON-RPC API, version 2. @module */
import {
  checkBytes,
  checkInteger,
  checkLimit,
  equalBytes,
  type Field,
  formatHex,
  isStowageError,
  StowageError,
} from '@x/primitives';
import {
  createRetrier,
  createRpcCaller,
  type HttpOptions,
  isTemporaryFailure,
  parseHttpUrl,
} from '@x/primitives/http';
import { formatAddress, parseAddress } from '../format/address.ts';
import { CHAIN_COMMIT_SIZE } from '../format/commit.ts';
import { decodeEntryBlock, type EntryBlock } from '../format/entry-block.ts';
import { HASH_SIZE } from '../hashing/hashes.ts';
import type { CallOptions, EntryReceipt, FactomNode } from '../operations/publish/factom-node.ts';

export type { HttpOptions } from '@x/primitives/http';
export type { FactomNode } from '../operations/publish/factom-node.ts';

const NOT_FOUND = -32008;
const MISSING_CHAIN_HEAD = -32009;
const REPEATED_COMMIT = -32011;
/** Three times the largest entry in hex. Only an entry block can be longer. */
const SHORT_REPLY_SIZE = 2 ** 16;

/** A node that is up to date has heights that differ by at most this many blocks. */
const MAX_HEIGHT_LAG = 2;

const VERDICTS = new Map([
  ['TransactionACK', 'accepted'],
  ['1Minute', 'accepted'],
  ['DBlockConfirmed', 'accepted'],
  ['Unknown', 'waiting'],
  ['NotConfirmed', 'waiting'],
  ['Invalid', 'invalid'],
]);

/** The options of {@link createFactomdClient}. */
export interface FactomdOptions extends HttpOptions {
  /** How many entry blocks may be walked back to find a chain's first entry. Default: 100,000. */
  readonly maxChainLength?: number | undefined;
}

/**
 * Makes a client for a factomd node, to read stores from and publish to. Once the node has answered, a request
 * that fails temporarily is repeated for up to four times `timeout`. A given `retries` caps that. A publish waits for its `ackTimeout`.
 * @param url such as `http://localhost:8088/v2`. Without a path, `/v2` is added. It may hold `user:password@`.
 * @example
 * ```js
 * import { createSigner, formatAddress } from '@x/factom-datastore';
 * import { createFactomdClient } from '@x/factom-datastore/factomd';
 *
 * const { FACTOMD_URL = '', STOWAGE_KEY = '' } = process.env;
 * const node = createFactomdClient(FACTOMD_URL);
 * const credits = await node.getBalance(formatAddress(createSigner(STOWAGE_KEY).publicKey));
 * console.log(credits > 0); // true
 * ```
 */
export function createFactomdClient(
  url: string | URL,
  options: FactomdOptions = {},
): Required<FactomNode> & Pick<HttpOptions, 'retries'> {
  const endpoint = parseHttpUrl(url);
  if (endpoint.pathname === '/') endpoint.pathname = '/v2';
  const maxChainLength = checkInteger('maxChainLength', options.maxChainLength ?? 100_000, 1);
  const { retries, timeout = 30_000, maxReplySize = SHORT_REPLY_SIZE } = options;
  const call = createRpcCaller(endpoint, { ...options, maxReplySize, retries: 0 });
  const callForBlock = createRpcCaller(endpoint, { ...options, retries: 0 });
  const ownRetry = createRetrier({ retries, timeout: 4 * timeout });

  /** factomd answers `ack` and other reads with "Internal error" for a moment while it closes a block. */
  function request(method: string, params: unknown, given: CallOptions = {}, caller = call): Promise<Field> {
    const { signal, retry = ownRetry } = given;
    return retry(() => caller(method, params, { signal }), { signal });
  }

  /** Throws unless the node is up to date, so that what it lacks does not exist. Returns its heights. */
  async function checkLoaded(callOptions: CallOptions): Promise<Heights | undefined> {
    const reply = await request('heights', undefined, callOptions).catch((error) => {
      const isRefusal = isStowageError(error, 'RPC_ERROR') || isStowageError(error, 'HTTP_ERROR');
      if (!isRefusal || isTemporaryFailure(error)) throw error;
    });
    // A proxy may refuse `heights`. The node is then taken to be up to date.
    if (!reply) return undefined;
    const blocks = reply.get('directoryblockheight').integer();
    const entries = reply.get('entryheight').integer();
    const leader = reply.get('leaderheight').integer();
    // After a restart, a node replays its blocks from 0, while the height of its entries stays where it was.
    if (entries > blocks || leader > blocks + MAX_HEIGHT_LAG) throw stillSyncing({ blocks, entries, leader });
    return { blocks, entries, leader };
  }

  async function getReceipt(
    entryHash: Uint8Array,
    chainId: Uint8Array,
    given?: CallOptions,
  ): Promise<EntryReceipt> {
    const params = { hash: hashParam('the hash', entryHash), chainid: hashParam('the chain ID', chainId) };
    const reply = await request('ack', params, given);
    const named = reply.get('entryhash');
    if (!equalBytes(named.hex(HASH_SIZE), entryHash)) named.expected(params.hash);
    const reveal = verdictOf(reply.get('entrydata'));
    // An accepted entry was paid for, and factomd leaves the commit's status empty if it cannot find that commit.
    const commit = reveal === 'accepted' ? reveal : verdictOf(reply.get('commitdata'));
    if (commit === 'invalid' || reveal === 'invalid') return { status: 'invalid', confirmed: false };
    if (commit === 'waiting') return { status: 'unknown', confirmed: false };
    // The ID is empty between the reveal and its block, if the commit is in an earlier block.
    const txId = reply.get('committxid').optional;
    return {
      status: reveal === 'accepted' ? 'revealed' : 'committed',
      confirmed: reply.get('entrydata').get('status').string() === 'DBlockConfirmed',
      commitTxId: txId?.string() ? txId.hex(HASH_SIZE) : undefined,
    };
  }

  const getStatus: FactomNode['getStatus'] = async (entryHash, chainId, callOptions) =>
    (await getReceipt(entryHash, chainId, callOptions)).status;

  /** Follows a chain's entry blocks from its head back to block 0, and checks each link. */
  async function walkBack(head: Uint8Array, chainId: Uint8Array, given: CallOptions): Promise<EntryBlock> {
    let later: EntryBlock | undefined;
    while (later?.sequence !== 0) {
      const hash = formatHex(later?.prevKeyMR ?? head);
      const reply = await request('raw-data', { hash }, given, callForBlock);
      const block = decodeEntryBlock(reply.get('data').hex());
      if (formatHex(block.keyMR) !== hash) throw badBlock(`asked for ${hash}, got ${formatHex(block.keyMR)}`);
      if (!equalBytes(block.chainId, chainId))
        throw badBlock(`${hash} belongs to chain ${formatHex(block.chainId)}`);
      if (later !== undefined && block.sequence !== later.sequence - 1)
        throw badBlock(`block ${later.sequence} follows block ${block.sequence}`);
      const length = block.sequence + 1;
      checkLimit("the number of the chain's entry blocks", length, maxChainLength, 'maxChainLength');
      later = block;
    }
    return later;
  }

  return {
    retries,

    async getEntry(hash, callOptions = {}) {
      const params = { hash: hashParam('the hash', hash) };
      const reply = await undefinedOn(NOT_FOUND, request('raw-data', params, callOptions));
      if (reply !== undefined) return reply.get('data').hex();
      const heights = await checkLoaded(callOptions);
      // An entry that is in a block can arrive later than the block itself.
      if (heights && heights.entries < heights.blocks - MAX_HEIGHT_LAG) throw stillSyncing(heights);
      return undefined;
    },

    async findFirstEntry(chainId, callOptions = {}) {
      const chainid = hashParam('the chain ID', chainId);
      const reply = await undefinedOn(MISSING_CHAIN_HEAD, request('chain-head', { chainid }, callOptions));
      if (reply === undefined) {
        await checkLoaded(callOptions);
        return undefined;
      }
      const head = reply.get('chainhead');
      // `chaininprocesslist` is no use here, because it stays true for a block after the head appears.
      if (head.string() === '') {
        throw new StowageError(
          'CHAIN_PENDING',
          `chain ${chainid} is not in a block yet; wait for the block to close, or name its first entry`,
        );
      }
      return (await walkBack(head.hex(HASH_SIZE), chainId, callOptions)).entryHashes[0];
    },

    async getBalance(address, callOptions = {}) {
      // Parsed first, so that a secret address is never sent.
      const params = { address: formatAddress(parseAddress(address)) };
      const heights = await checkLoaded(callOptions);
      const reply = await request('entry-credit-balance', params, callOptions);
      const balance = reply.get('balance').integer(Number.MIN_SAFE_INTEGER);
      // A node with an empty database cannot tell yet whether it is behind.
      if (balance === 0 && heights?.blocks === 0) throw stillSyncing(heights);
      return balance;
    },

    async getReceipt(entryHash, chainId, callOptions) {
      const receipt = await getReceipt(entryHash, chainId, callOptions);
      if (this?.getStatus === undefined || this.getStatus === getStatus) return receipt;
      // A program has wrapped this client as `{ ...client, getStatus }`, so its own status must count.
      const status = await this.getStatus(entryHash, chainId, callOptions);
      return { ...receipt, status, confirmed: receipt.confirmed && status === 'revealed' };
    },

    getStatus,

    async commit(message, { signal } = {}) {
      const method =
        checkBytes('the commit', message).length === CHAIN_COMMIT_SIZE ? 'commit-chain' : 'commit-entry';
      // Not retried here, because the answer to a retry would make this commit look like someone else's.
      const sent = call(method, { message: formatHex(message) }, { signal });
      return (await undefinedOn(REPEATED_COMMIT, sent)) === undefined ? 'repeated' : 'queued';
    },

    async reveal(entry, callOptions) {
      // factomd gives `reveal-chain` the same handler.
      await request('reveal-entry', { entry: formatHex(checkBytes('the entry', entry)) }, callOptions);
    },
  };
}

/** How far a node has come, in directory blocks. */
interface Heights {
  readonly blocks: number;
  readonly entries: number;
  readonly leader: number;
}

function stillSyncing({ blocks, entries, leader }: Heights): StowageError {
  const target = Math.max(blocks, entries, leader);
  const reached = Math.min(blocks, entries);
  const problem =
    target === 0
      ? 'has no blocks yet, so its balance of 0 may only mean that it is still starting'
      : `is still loading, and has reached block ${reached} of ${target}`;
  return new StowageError('NODE_SYNCING', `the node ${problem}`, {
    details: { height: reached, targetHeight: target, hint: 'try again once it has caught up' },
  });
}

function hashParam(name: string, hash: Uint8Array): string {
  return formatHex(checkBytes(name, hash, HASH_SIZE));
}

/** Returns `undefined` if the reply is an error with this code. */
async function undefinedOn(rpcCode: number, reply: Promise<Field>): Promise<Field | undefined> {
  try {
    return await reply;
  } catch (error) {
    if (isStowageError(error, 'RPC_ERROR') && error.details.rpcCode === rpcCode) return undefined;
    throw error;
  }
}

function verdictOf(data: Field): string {
  const status = data.get('status');
  return VERDICTS.get(status.string()) ?? status.expected(`one of ${[...VERDICTS.keys()].join(', ')}`);
}

function badBlock(problem: string): StowageError {
  return new StowageError('INVALID_ENTRY_BLOCK', `the node's entry blocks do not form the chain: ${problem}`);
}
