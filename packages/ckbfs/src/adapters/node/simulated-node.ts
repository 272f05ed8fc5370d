/**
 * Answers a node's JSON-RPC methods from a local ledger. The ledger commits each transaction at once, so to
 * imitate a node, the newest blocks are reported as pending and the indexer lags behind. Delays are counted in
 * requests, not in time, so that every run of a test is the same.
 * @module
 */
import type { Header, Output } from '@ckb-lumos/base';
import { checkInteger, Field, StowageError } from '@x/primitives';
import { NODE_ERRORS, rejection } from '../../format/ckb/node-errors.ts';
import {
  MIN_FEE_RATE,
  outPointKey,
  sameScript,
  totalCapacity,
  transactionHash,
} from '../../format/ckb/transaction.ts';
import { hashHex, hexLength, hexNumber } from '../../format/hex.ts';
import { type Ledger, proofIn, STATES, startsWith } from '../ledger/ledger.ts';
import type { CellRecord } from '../ledger/state.ts';
import {
  readBytes,
  readChoice,
  readHash,
  readNumber,
  readOutPoint,
  readScript,
  readTransaction,
  toWire,
} from '../rpc/wire.ts';

/** How a served ledger imitates a node. Delays are counted in requests, so every run of a test is the same. */
export interface NodeBehaviour {
  /** How many requests a transaction stays in the pool for. Default: 0. */
  readonly commitDelay?: number | undefined;
  /** How many further requests pass before the indexer lists it. Default: 0. */
  readonly indexerLag?: number | undefined;
  /** The most objects in a page of the indexer. A request for more gets a short page. Default: 400. */
  readonly maxPageSize?: number | undefined;
  /** A request for a larger page gets an error, as with the indexer's `request_limit`. Default: no limit. */
  readonly requestLimit?: number | undefined;
  /** Hides the cells that pending transactions spend, as the indexer's `index_tx_pool` does. Default: false. */
  readonly indexTxPool?: boolean | undefined;
  /** With false, the indexer is off, as in a node's shipped configuration. */
  readonly indexer?: boolean | undefined;
}

type Method = (param: (index: number) => Field) => unknown;

const MAX_ANCESTORS = 25;
const INDEXER_METHODS = ['get_indexer_tip', 'get_cells', 'get_cells_capacity', 'get_transactions'];

/** Returns a function that answers one call. It throws errors whose `details.rpcCode` is the node's. */
export async function simulateNode(
  ledger: Ledger,
  behaviour: NodeBehaviour,
): Promise<(method: string, params: Field[]) => Promise<unknown>> {
  const state = STATES.get(ledger);
  if (state === undefined)
    throw new StowageError('INVALID_ARGUMENT', 'only a ledger from createLedger or openLedger can be served');
  const commitDelay = checkInteger('commitDelay', behaviour.commitDelay ?? 0);
  const indexerLag = checkInteger('indexerLag', behaviour.indexerLag ?? 0);
  const maxPageSize = checkInteger('maxPageSize', behaviour.maxPageSize ?? 400, 1);
  const requestLimit = checkInteger('requestLimit', behaviour.requestLimit ?? 2 ** 32, 1);
  await state.refresh();
  /** For each block, the request during which it appeared. */
  const arrivals = state.blocks.map(() => Number.NEGATIVE_INFINITY);
  let now = 0;
  const newestAged = (age: number): number => arrivals.findLastIndex((arrival) => now - arrival >= age);
  const tip = (): number => newestAged(commitDelay);
  const indexed = (): number => newestAged(commitDelay + indexerLag);
  const headerAt = (number: number): Header | undefined =>
    number <= tip() ? state.blocks[number]?.header : undefined;
  const hashAt = (number: number): string | undefined => headerAt(number)?.hash;
  const isListed = (record: CellRecord): boolean =>
    isLiveAt(record, indexed()) && !(behaviour.indexTxPool && record.spent && record.spent.block > tip());

  /** A cursor is the position of a page's last object. That stays valid, because the lists grow only at their end. */
  async function page<T>(
    param: (index: number) => Field,
    all: T[],
    wanted: (item: T) => boolean,
    show: (item: T) => unknown,
  ): Promise<unknown> {
    const isAscending = readChoice(param(1), ['asc', 'desc']) === 'asc';
    const asked = Number(readNumber(param(2), 32));
    if (asked === 0) throw indexerError('limit should be greater than 0');
    if (asked > requestLimit) throw indexerError(`limit must be less than ${requestLimit}`);
    const limit = Math.min(maxPageSize, asked);
    const after = param(3).optional && Number(readBytes(param(3)));
    const found = [...all.entries()].filter(
      ([i, item]) => wanted(item) && (after === undefined || (isAscending ? i > after : i < after)),
    );
    const shown = (isAscending ? found : found.reverse()).slice(0, limit);
    const last = shown.at(-1)?.[0].toString(16).padStart(8, '0') ?? '';
    return { objects: await Promise.all(shown.map(([, item]) => show(item))), lastCursor: `0x${last}` };
  }

  const methods: Record<string, Method> = {
    get_tip_block_number: () => hexNumber(tip()),
    get_indexer_tip: () => ({ blockHash: hashAt(indexed()), blockNumber: hexNumber(indexed()) }),
    get_block_hash: (param) => hashAt(Number(readNumber(param(0)))),
    get_tip_header: () => headerAt(tip()),
    get_header: (param) => headerAt(Number(state.header(readHash(param(0)))?.number)),
    get_header_by_number: (param) => headerAt(Number(readNumber(param(0)))),
    get_fee_rate_statistics: () => ({ mean: hexNumber(MIN_FEE_RATE), median: hexNumber(MIN_FEE_RATE) }),
    get_consensus: () => ({ id: 'local', genesisHash: hashAt(0), cellbaseMaturity: '0x0' }),

    async get_transaction(param) {
      const hash = readHash(param(0));
      const number = state.blockWith(hash);
      if (number === undefined)
        return { transaction: null, txStatus: { status: 'unknown', blockHash: null, reason: null } };
      const isWanted = !param(1).optional || readChoice(param(1), ['0x1', '0x2']) === '0x2';
      const blockHash = hashAt(number);
      const txStatus = {
        status: blockHash ? 'committed' : 'pending',
        blockHash,
        blockNumber: blockHash && hexNumber(number),
        reason: null,
      };
      return { transaction: isWanted ? { ...(await state.transaction(number)), hash } : null, txStatus };
    },
    get_transaction_and_witness_proof(param) {
      const [hash = param(0).expected('one hash')] = param(0).list().map(readHash);
      return proofIn(hashAt(state.blockWith(hash) ?? -1) ?? param(0).expected('a transaction in a block'));
    },
    async get_live_cell(param) {
      const record = state.cells.get(outPointKey(readOutPoint(param(0))));
      if (!record || !isLiveAt(record, param(2).value === true ? state.blocks.length : tip()))
        return { cell: null, status: 'unknown' };
      const { data } = await state.withData(record);
      const content = param(1).value === true ? { content: data, hash: hashHex(data) } : null;
      return { cell: { output: withNullType(record.output), data: content }, status: 'live' };
    },
    get_cells(param) {
      const matches = matcher(param(0));
      return page(
        param,
        [...state.cells.values()],
        (record) => matches(record) && isListed(record),
        async (record) => ({
          output: withNullType(record.output),
          outputData: param(0).get('with_data').value === false ? null : (await state.withData(record)).data,
          outPoint: record.outPoint,
          blockNumber: hexNumber(record.createdIn),
          txIndex: '0x0',
        }),
      );
    },
    get_cells_capacity(param) {
      const cells = [...state.cells.values()].filter(matcher(param(0))).filter(isListed);
      const capacity = hexNumber(totalCapacity(cells.map(({ output }) => output)));
      return { capacity, blockHash: hashAt(indexed()), blockNumber: hexNumber(indexed()) };
    },
    get_transactions(param) {
      const uses = [...state.cells.values()]
        .filter(matcher(param(0)))
        .flatMap(({ outPoint, createdIn, spent }) => [
          { block: createdIn, ioType: 'output', ioIndex: outPoint.index },
          ...(spent ? [{ block: spent.block, ioType: 'input', ioIndex: hexNumber(spent.input) }] : []),
        ]);
      const height = indexed();
      return page(
        param,
        uses.sort((a, b) => a.block - b.block),
        ({ block }) => block <= height && isWithin(param(0), 'block_range', block),
        ({ block, ...use }) => ({
          ...use,
          txHash: state.blocks[block]?.txHash,
          blockNumber: hexNumber(block),
          txIndex: '0x0',
        }),
      );
    },
    async send_transaction(param) {
      if (param(0).has('hash')) param(0).expected('a transaction without its hash');
      const transaction = readTransaction(param(0));
      const txHash = transactionHash(transaction);
      const validator = param(1).optional && readChoice(param(1), ['passthrough', 'well_known_scripts_only']);
      if (validator === 'well_known_scripts_only' && transaction.outputs.some(({ type }) => type)) {
        throw rejection(NODE_ERRORS.outputsValidator, 'an output has a type script that is not well known');
      }
      const number = state.blockWith(txHash);
      if (number !== undefined && number > tip())
        throw rejection(NODE_ERRORS.duplicate, 'the transaction is already in the pool');
      if (number !== undefined) throw rejection(NODE_ERRORS.unresolved, "the transaction's inputs are spent");
      if (state.blocks.length - 1 - tip() >= MAX_ANCESTORS)
        throw rejection(NODE_ERRORS.tooManyAncestors, 'too many unconfirmed ancestors');
      await ledger.send(transaction);
      return txHash;
    },
  };

  return async (name, params) => {
    await state.refresh();
    now++;
    while (arrivals.length < state.blocks.length) arrivals.push(now);
    if (behaviour.indexer === false && INDEXER_METHODS.includes(name))
      throw rejection(NODE_ERRORS.moduleDisabled, 'the Indexer module is disabled');
    const method = Object.hasOwn(methods, name) ? methods[name] : undefined;
    if (method === undefined) throw rejection(NODE_ERRORS.noSuchMethod, 'Method not found');
    const absent = (index: number): Field => new Field(undefined, 'INVALID_ARGUMENT', `parameter ${index}`);
    return toWire(await method((index) => params[index] ?? absent(index)));
  };
}

function isLiveAt({ createdIn, spent }: CellRecord, height: number): boolean {
  return createdIn <= height && (spent === undefined || spent.block > height);
}

function withNullType(output: Output): object {
  return { type: null, ...output };
}

function matcher(key: Field): (record: CellRecord) => boolean {
  const script = readScript(key.get('script'));
  const side = readChoice(key.get('script_type'), ['lock', 'type']);
  const matches = key.get('script_search_mode').value === 'exact' ? sameScript : startsWith;
  return ({ output, dataSize }) => {
    const other = output[side === 'lock' ? 'type' : 'lock'];
    return (
      matches(output[side], script) &&
      isWithin(key, 'script_len_range', other ? 33 + hexLength(other.args) : 0) &&
      isWithin(key, 'output_data_len_range', dataSize)
    );
  };
}

/** Whether `value` passes one of the half-open ranges in a search key's filter. */
function isWithin(key: Field, range: string, value: number): boolean {
  const bounds = key.get('filter').optional?.get(range).optional?.list() ?? [];
  const [from = 0, to = Number.POSITIVE_INFINITY] = bounds.map((bound) => Number(readNumber(bound)));
  return value >= from && value < to;
}

function indexerError(problem: string): StowageError {
  return rejection(NODE_ERRORS.indexer, `Indexer: Invalid params ${problem}`);
}
