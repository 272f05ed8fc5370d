/** An index of a store's blocks: which cells exist, and when each was made and spent. It holds no content. @module */
import type { Header, OutPoint, Output, Transaction } from '@ckb-lumos/base';
import { createQueue, type Queue } from '@x/primitives';
import { headerHash } from '../../format/ckb/proof.ts';
import { cellsOf, outPointKey, type PlacedCell, spentBy } from '../../format/ckb/transaction.ts';
import { hashHex, hexLength, hexNumber, ZERO_HASH } from '../../format/hex.ts';
import {
  type BlockStore,
  type BlockSummary,
  damaged,
  encodeBlock,
  readSummary,
  readTransaction,
} from './block.ts';

export interface CellRecord {
  readonly outPoint: OutPoint;
  readonly output: Output;
  readonly dataSize: number;
  readonly createdIn: number;
  spent?: { readonly block: number; readonly input: number };
}

export class LedgerState {
  /** By block number. */
  readonly blocks: { readonly txHash: string; readonly header: Header }[] = [];
  /** Oldest first, the spent ones too. */
  readonly cells: Map<string, CellRecord> = new Map();
  /** By the hash of the block, and by that of its transaction. */
  readonly #numbers = new Map<string, number>();
  readonly #store: BlockStore;
  readonly #inOrder: Queue = createQueue();

  constructor(store: BlockStore, genesis: Transaction) {
    const first = encodeBlock(genesis);
    this.#store = {
      read: async (number, length) => (number === 0 ? first.subarray(0, length) : store.read(number, length)),
      add: (number, block) => store.add(number, block),
    };
  }

  /** Indexes the blocks that have been stored since the last call, by this process or another. */
  refresh(): Promise<void> {
    return this.#inOrder(() => this.#catchUp());
  }

  /** Stores what `prepare` returns, if anything. `prepare` runs again if another process stores a block first. */
  commit(prepare: () => Promise<Transaction | undefined>): Promise<void> {
    return this.#inOrder(async () => {
      for (let isStored = false; !isStored; ) {
        await this.#catchUp();
        const transaction = await prepare();
        isStored =
          transaction === undefined || (await this.#store.add(this.blocks.length, encodeBlock(transaction)));
      }
      await this.#catchUp();
    });
  }

  blockWith(txHash: string): number | undefined {
    const number = this.#numbers.get(txHash);
    return this.blocks[number ?? -1]?.txHash === txHash ? number : undefined;
  }

  header(blockHash: string): Header | undefined {
    const header = this.blocks[this.#numbers.get(blockHash) ?? -1]?.header;
    return header?.hash === blockHash ? { ...header } : undefined;
  }

  transaction(number: number): Promise<Transaction> {
    return readTransaction(this.#store, number);
  }

  live(outPoint: OutPoint): CellRecord | undefined {
    const record = this.cells.get(outPointKey(outPoint));
    return record?.spent === undefined ? record : undefined;
  }

  async withData({ outPoint, output, dataSize, createdIn }: CellRecord): Promise<PlacedCell> {
    const summary = dataSize === 0 ? undefined : await readSummary(this.#store, createdIn);
    const data = dataSize === 0 ? '0x' : summary?.raw.outputsData[Number(outPoint.index)];
    if (data === undefined) throw damaged(createdIn, 'it is missing');
    return { ...structuredClone({ outPoint, cellOutput: output }), data };
  }

  async #catchUp(): Promise<void> {
    for (;;) {
      const summary = await readSummary(this.#store, this.blocks.length);
      if (summary === undefined) return;
      this.#apply(summary, this.blocks.length);
    }
  }

  #apply({ txHash, witnessHash, raw }: BlockSummary, number: number): void {
    const spent = spentBy(raw)
      .filter((outPoint) => outPoint.txHash !== ZERO_HASH)
      .map((outPoint) => this.live(outPoint));
    if (spent.includes(undefined) || this.#numbers.has(txHash))
      throw damaged(number, 'it does not follow from the blocks before it');
    for (const [input, record] of spent.entries()) (record as CellRecord).spent = { block: number, input };
    for (const { outPoint, cellOutput, data } of cellsOf(raw, txHash)) {
      this.cells.set(outPointKey(outPoint), {
        outPoint,
        output: cellOutput,
        dataSize: hexLength(data),
        createdIn: number,
      });
    }
    const header: Header = {
      ...{ version: '0x0', compactTarget: '0x0', timestamp: '0x0', epoch: '0x0', nonce: '0x0' },
      ...{ proposalsHash: ZERO_HASH, extraHash: ZERO_HASH, dao: ZERO_HASH, hash: ZERO_HASH },
      number: hexNumber(number),
      parentHash: this.blocks.at(-1)?.header.hash ?? ZERO_HASH,
      transactionsRoot: hashHex(txHash, witnessHash),
    };
    header.hash = headerHash(header);
    this.blocks.push({ txHash, header });
    this.#numbers.set(txHash, number).set(header.hash, number);
  }
}
