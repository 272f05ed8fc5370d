/** A client for factomd's JSON-RPC API, version 2. @module */
import {
  type AbortOptions,
  checkBytes,
  checkInteger,
  checkLimit,
  equalBytes,
  type Field,
  formatHex,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { createRpcCaller, type HttpOptions, parseHttpUrl } from '@x/primitives/http';
import { formatAddress, parseAddress } from '../format/address.ts';
import { CHAIN_COMMIT_SIZE } from '../format/commit.ts';
import { decodeEntryBlock, type EntryBlock } from '../format/entry-block.ts';
import { HASH_SIZE } from '../hashing/hashes.ts';
import type { FactomNode } from '../operations/publish/factom-node.ts';

const NOT_FOUND = -32008;
const MISSING_CHAIN_HEAD = -32009;
const REPEATED_COMMIT = -32011;
/** Three times the largest entry in hex. Only an entry block can be longer. */
const SHORT_REPLY_SIZE = 2 ** 16;

const VERDICTS = new Map([
  ['TransactionACK', 'accepted'],
  ['1Minute', 'accepted'],
  ['DBlockConfirmed', 'accepted'],
  ['Unknown', 'waiting'],
  ['NotConfirmed', 'waiting'],
  ['Invalid', 'invalid'],
]);

export interface FactomdOptions extends HttpOptions {
  /** How many entry blocks may be walked back to a chain's first entry. Default: 100,000. */
  readonly maxChainLength?: number | undefined;
}

/** @param url such as `http://localhost:8088/v2`. Without a path, `/v2` is added. It may hold `user:password@`. */
export function createFactomdClient(url: string | URL, options: FactomdOptions = {}): FactomNode {
  const endpoint = parseHttpUrl(url);
  if (endpoint.pathname === '/') endpoint.pathname = '/v2';
  const maxChainLength = checkInteger('maxChainLength', options.maxChainLength ?? 100_000, 1);
  const call = createRpcCaller(endpoint, {
    ...options,
    maxReplySize: options.maxReplySize ?? SHORT_REPLY_SIZE,
  });
  const callForBlock = createRpcCaller(endpoint, options);

  async function getEntryBlock(
    keyMR: Uint8Array,
    chainId: Uint8Array,
    { signal }: AbortOptions,
  ): Promise<EntryBlock> {
    const hash = formatHex(keyMR);
    const block = decodeEntryBlock((await callForBlock('raw-data', { hash }, { signal })).get('data').hex());
    if (!equalBytes(block.keyMR, keyMR)) throw badBlock(`asked for ${hash}, got ${formatHex(block.keyMR)}`);
    if (!equalBytes(block.chainId, chainId))
      throw badBlock(`${hash} belongs to chain ${formatHex(block.chainId)}`);
    return block;
  }

  return {
    async getEntry(hash, { signal } = {}) {
      const reply = await unless(
        NOT_FOUND,
        call('raw-data', { hash: hashParam('the hash', hash) }, { signal }),
      );
      return reply?.get('data').hex();
    },

    async findFirstEntry(chainId, { signal } = {}) {
      const chainid = hashParam('the chain ID', chainId);
      const head = (await unless(MISSING_CHAIN_HEAD, call('chain-head', { chainid }, { signal })))?.get(
        'chainhead',
      );
      if (head === undefined) return undefined;
      // Not `chaininprocesslist`, which stays true for a block after the head appears.
      if (head.string() === '') {
        throw new StowageError(
          'CHAIN_PENDING',
          `chain ${chainid} is not in a block yet; wait for the block to close, or name its first entry`,
        );
      }
      let block = await getEntryBlock(head.hex(HASH_SIZE), chainId, { signal });
      checkLimit(
        "the number of the chain's entry blocks",
        block.sequence + 1,
        maxChainLength,
        'maxChainLength',
      );
      while (block.sequence > 0) {
        const { sequence } = block;
        block = await getEntryBlock(block.prevKeyMR, chainId, { signal });
        if (block.sequence !== sequence - 1)
          throw badBlock(`block ${sequence} follows block ${block.sequence}`);
      }
      return block.entryHashes[0];
    },

    async getBalance(address, { signal } = {}) {
      // Parsed first, so that a secret address is never sent.
      const params = { address: formatAddress(parseAddress(address)) };
      return (await call('entry-credit-balance', params, { signal }))
        .get('balance')
        .integer(Number.MIN_SAFE_INTEGER);
    },

    async getStatus(entryHash, chainId, { signal } = {}) {
      const params = { hash: hashParam('the hash', entryHash), chainid: hashParam('the chain ID', chainId) };
      const reply = await call('ack', params, { signal });
      const named = reply.get('entryhash');
      if (!equalBytes(named.hex(HASH_SIZE), entryHash)) named.expected(params.hash);
      const [commit, reveal] = [verdictOf(reply.get('commitdata')), verdictOf(reply.get('entrydata'))];
      if (reveal === 'accepted') return 'revealed';
      if (commit === 'invalid' || reveal === 'invalid') return 'invalid';
      return commit === 'accepted' ? 'committed' : 'unknown';
    },

    async commit(message, { signal } = {}) {
      const method =
        checkBytes('the commit', message).length === CHAIN_COMMIT_SIZE ? 'commit-chain' : 'commit-entry';
      // Sent once: on a retry, this commit would look like an earlier one.
      const sent = call(method, { message: formatHex(message) }, { signal, repeatable: false });
      return (await unless(REPEATED_COMMIT, sent)) === undefined ? 'repeated' : 'queued';
    },

    async reveal(entry, { signal } = {}) {
      // factomd gives `reveal-chain` the same handler.
      await call('reveal-entry', { entry: formatHex(checkBytes('the entry', entry)) }, { signal });
    },
  };
}

function hashParam(name: string, hash: Uint8Array): string {
  return formatHex(checkBytes(name, hash, HASH_SIZE));
}

/** Turns one of factomd's error codes into `undefined`. */
async function unless(rpcCode: number, reply: Promise<Field>): Promise<Field | undefined> {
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
