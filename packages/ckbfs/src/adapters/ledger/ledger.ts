import type { MerkleProof, Script } from '@ckb-lumos/base';
import { type AbortOptions, describeValue, StowageError, throwIfAborted } from '@x/primitives';
import type { ChecksumOptions } from '../../format/checksum.ts';
import { parseAddress } from '../../format/ckb/address.ts';
import { decodeTransaction } from '../../format/ckb/decode-transaction.ts';
import type { Signer } from '../../format/ckb/default-lock.ts';
import type { WitnessProof } from '../../format/ckb/proof.ts';
import {
  checkScript,
  encodeTransaction,
  occupiedCapacity,
  outPointKey,
  sameScript,
  transactionHash,
} from '../../format/ckb/transaction.ts';
import { hexNumber } from '../../format/hex.ts';
import { LOCAL } from '../../format/local-network.ts';
import type { Chain, FileLookup, HeaderSource } from '../../operations/chain.ts';
import type { BlockStore } from './block.ts';
import { genesisTransaction, localSigner, mint } from './genesis.ts';
import { type CellRecord, LedgerState } from './state.ts';
import { verifyTransaction } from './verify-transaction.ts';

/** A private chain for tests, which puts each valid transaction in a block at once. Nothing on it reaches a network. */
export interface Ledger extends Required<FileLookup>, Omit<Chain, keyof FileLookup>, HeaderSource {
  /** Holds ten billion CKB at the start. Its key is public. */
  readonly signer: Signer;
  /** Creates a cell with this many shannons for an address or a lock. Nobody pays for it. */
  fund(to: string | Script, shannons: bigint): Promise<void>;
}

/** `hashers` are the custom hashers that files on the ledger may use. */
export type LedgerOptions = ChecksumOptions;

/** Gives the JSON-RPC server each ledger's blocks and spent cells, which {@link Ledger} does not expose. */
export const STATES: WeakMap<Ledger, LedgerState> = new WeakMap();

/**
 * Makes a local ledger in memory, for trying things out and for tests. It charges what mainnet would.
 * @example
 * ```js
 * import { publishFile } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const { transactions } = await publishFile(createLedger(), 'no key or funds needed');
 * console.log(transactions.length); // 1
 * ```
 */
export function createLedger(options: LedgerOptions = {}): Ledger {
  const blocks: Uint8Array[] = [];
  const store: BlockStore = {
    read: async (number, length) => blocks[number - 1]?.subarray(0, length),
    add: async (number, block) => blocks.push(block) === number,
  };
  return ledgerOn(store, options);
}

export function ledgerOn(store: BlockStore, options: LedgerOptions): Ledger {
  const signer = localSigner();
  const state = new LedgerState(store, genesisTransaction(signer.lock));

  async function current({ signal }: AbortOptions = {}): Promise<LedgerState> {
    throwIfAborted(signal);
    await state.refresh();
    return state;
  }

  async function records(call: AbortOptions | undefined): Promise<CellRecord[]> {
    return [...(await current(call)).cells.values()];
  }

  async function blockHashOf(txHash: string, call?: AbortOptions): Promise<string> {
    const block = (await current(call)).blocks[state.blockWith(txHash) ?? -1];
    if (block !== undefined) return block.header.hash;
    throw new StowageError('TRANSACTION_NOT_FOUND', `there is no transaction ${txHash} on the local ledger`);
  }

  const ledger: Ledger = {
    signer,
    network: async () => LOCAL,
    header: async (blockHash, call) => (await current(call)).header(blockHash),
    isLive: async (outPoint, call) => (await current(call)).live(outPoint) !== undefined,
    proof: async (txHash, call) => proofIn(await blockHashOf(txHash, call)),
    waitForCommit: async (txHash, call) => void (await blockHashOf(txHash, call)),

    async transaction(txHash, call) {
      const number = state.blockWith(txHash) ?? (await current(call)).blockWith(txHash);
      if (number === undefined) return undefined;
      return { transaction: await state.transaction(number), committed: true };
    },
    async findCell(types, call) {
      const live = (await records(call)).filter(({ spent }) => !spent);
      const record = live.find(({ output }) => types.some((type) => startsWith(output.type, type)));
      return record && { ...record.outPoint };
    },
    async history(type, call) {
      const states = (await records(call)).filter(({ output }) => sameScript(output.type, type));
      return states.map(({ outPoint }) => outPoint.txHash);
    },
    async *plainCells(lock, call) {
      const isPlain = ({ output, dataSize, spent }: CellRecord): boolean =>
        !spent && dataSize === 0 && !output.type && sameScript(output.lock, lock);
      for (const record of (await records(call)).filter(isPlain)) yield await state.withData(record);
    },
    async findSpender({ outPoint }, call) {
      const spent = (await current(call)).cells.get(outPointKey(outPoint))?.spent;
      return spent && state.blocks[spent.block]?.txHash;
    },
    async send(given, call) {
      throwIfAborted(call?.signal);
      // Encoding and decoding checks the structure, normalises the hex, and makes a copy that the caller cannot change.
      const transaction = decodeTransaction(encodeTransaction(given));
      const txHash = transactionHash(transaction);
      await state.commit(async () => {
        if (state.blockWith(txHash) !== undefined) return undefined;
        await verifyTransaction(state, transaction, txHash, options);
        return transaction;
      });
    },
    async fund(to, shannons) {
      const lock = typeof to === 'string' ? parseAddress(to).lock : checkScript(to);
      const least = occupiedCapacity({ lock }, 0);
      if (typeof shannons !== 'bigint' || shannons < least || shannons >= 2n ** 63n) {
        throw new StowageError(
          'INVALID_ARGUMENT',
          `shannons must be a bigint from ${least} to under 2^63, got ${describeValue(shannons)}`,
        );
      }
      await state.commit(async () => mint(state.blocks.length, [{ capacity: hexNumber(shannons), lock }]));
    },
  };
  STATES.set(ledger, state);
  return ledger;
}

/** With one transaction in a block, each tree is a single leaf. */
export function proofIn(blockHash: string): WitnessProof {
  const onlyLeaf = (): MerkleProof => ({ indices: ['0x0'], lemmas: [] });
  return { blockHash, transactionsProof: onlyLeaf(), witnessesProof: onlyLeaf() };
}

export function startsWith(script: Script | undefined, prefix: Script): boolean {
  return sameScript(script && { ...script, args: script.args.slice(0, prefix.args.length) }, prefix);
}
