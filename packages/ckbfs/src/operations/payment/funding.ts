/** Finds the cells that pay for a write, and completes each transaction with inputs, change and signatures. @module */
import type { CellDep, OutPoint, Output, Transaction } from '@ckb-lumos/base';
import { checkInteger, checkLimit, StowageError, untilAborted } from '@x/primitives';
import { formatAddress } from '../../format/ckb/address.ts';
import { groupByScript, type Signer } from '../../format/ckb/default-lock.ts';
import {
  cellsOf,
  feeFor,
  feeOf,
  formatCkb,
  isPlainCell,
  MIN_FEE_RATE,
  occupiedCapacity,
  outPointKey,
  outputSize,
  type PlacedCell,
  SIZES,
  sameScript,
  transactionHash,
  transactionSize,
} from '../../format/ckb/transaction.ts';
import { hexLength, hexNumber } from '../../format/hex.ts';
import type { Network } from '../../format/networks.ts';
import { createQuote, INPUT_SIZE, type PlanQuote } from '../../format/plan.ts';
import type { Chain, WaitOptions } from '../chain.ts';
import { placeholderFor, type Signed, type SignerInfo, signInputs } from './signer.ts';

/** Who pays for a write, and how much. */
export interface PaymentOptions extends WaitOptions {
  /** Pays for the write, and gets the change. On a local ledger it defaults to the ledger's own funded key. */
  readonly signer?: Signer | undefined;
  /**
   * The fee in shannons per 1,000 bytes. Default: 1,000, the least that nodes accept. A write that resumes from
   * a journal replaces its pending transactions if they pay a lower rate.
   */
  readonly feeRate?: number | undefined;
  /** Is called with the price of what is left to do, before anything is signed. Throw, or return false, to stop. */
  readonly confirm?: ((quote: PlanQuote) => unknown) | undefined;
}

/** A transaction that lacks its funding, its change and its signatures. */
export interface Draft {
  readonly cellDeps: readonly CellDep[];
  /** A cell to spend besides the funding. */
  readonly spent?: { readonly cell: PlacedCell; readonly signer: Signer } | undefined;
  /**
   * Builds the outputs once the inputs are chosen: a TypeID depends on the first input, and witness indexes
   * on their number.
   */
  complete(
    firstInput: OutPoint,
    inputCount: number,
  ): Pick<Transaction, 'outputs' | 'outputsData' | 'witnesses'>;
}

/** How the attempts of an interrupted run constrain the first transaction of the resumed write. */
export interface FundingStart {
  /**
   * Cells that the transaction must spend, so that it conflicts with each dropped attempt that might still
   * reach a block.
   */
  readonly required: readonly PlacedCell[];
  /** Further cells that are known to be spendable. They are used before any that the chain lists. */
  readonly preferred: readonly PlacedCell[];
  /** The pending transaction that it replaces, and the least fee that the node asks for that. */
  readonly replaces?: { readonly size: number; readonly minReplaceFee: bigint } | undefined;
}

/** A thousand times the usual rate. More is probably a typing mistake. */
export const MAX_FEE_RATE = 1_000_000;
/**
 * A node's default `min_rbf_rate`. A replacement pays this for its own size, plus the fees of the
 * transactions that it evicts.
 */
const REPLACEMENT_FEE_RATE = 1500;

export function feeRateOf({ feeRate = MIN_FEE_RATE }: Pick<PaymentOptions, 'feeRate'>): number {
  return checkInteger('feeRate', feeRate, MIN_FEE_RATE, MAX_FEE_RATE);
}

/** The size of a transaction with nothing but its deps, one signed input and its change. */
export function baseSizeOf(payer: SignerInfo, cellDeps: readonly CellDep[]): number {
  const signedInput = INPUT_SIZE + hexLength(placeholderFor(payer));
  return SIZES.empty + SIZES.cellDep * cellDeps.length + signedInput + outputSize({ lock: payer.lock }, 0);
}

/**
 * The payer's spendable cells during one write. It tracks change outputs itself, as an indexer lists them
 * only once they are in a block.
 */
export class Funding {
  readonly #chain: Chain;
  readonly #payer: Signer;
  readonly #feeRate: number;
  readonly #options: WaitOptions;
  #start: FundingStart;
  #cells: PlacedCell[] = [];

  constructor(chain: Chain, payer: Signer, options: PaymentOptions, start?: FundingStart) {
    this.#chain = chain;
    this.#payer = payer;
    this.#feeRate = feeRateOf(options);
    this.#options = { signal: options.signal, onWait: options.onWait };
    this.#start = start ?? { required: [], preferred: [] };
  }

  /** Adds to a quote what its first transaction must pay extra to replace pending ones. */
  withReplacementFee(quote: PlanQuote): PlanQuote {
    const [first, ...rest] = quote.transactions;
    if (first === undefined) return quote;
    return { ...quote, ...createQuote(quote.locked, [{ ...first, fee: this.#feeFor(first.size) }, ...rest]) };
  }

  /**
   * Finds enough cells for a whole write, so that the write does not stop half way. If a pending transaction
   * holds the payer's funds, it waits for that transaction's change.
   * @throws {StowageError} `INSUFFICIENT_FUNDS`.
   */
  async gather(total: bigint, network: Network): Promise<void> {
    // Change can reach a block between two requests, so the cells are listed once more before giving up.
    for (let wasIdle = false; ; ) {
      const shortfall = await this.#collect(total, network);
      if (shortfall === undefined) return;
      const hasWaited = await this.#chain.waitForChange?.(this.#payer.lock, this.#options);
      if (!hasWaited && wasIdle) throw shortfall;
      wasIdle = !hasWaited;
    }
  }

  /** Completes a draft with just enough inputs, a change output that leaves the exact fee, and the signatures. */
  async pay(draft: Draft, maxSize: number): Promise<Signed> {
    for (let count = Math.max(1, this.#start.required.length); count <= this.#cells.length; ) {
      const inputs = [...this.#cells.slice(0, count), ...(draft.spent ? [draft.spent.cell] : [])];
      const transaction = this.#assemble(draft, inputs);
      const size = transactionSize(transaction);
      checkLimit(`the size of a transaction with ${count} funding cells`, size, maxSize);
      let surplus = feeOf(transaction, inputs) - this.#feeFor(size);
      if (surplus >= 0n) {
        const change = transaction.outputs.at(-1) as Output;
        change.capacity = hexNumber(BigInt(change.capacity) + surplus);
        const signed = await this.#sign(transaction, inputs, draft);
        // The next transaction spends this change first, so it can reach a block only after this one.
        this.#cells.splice(0, count, cellsOf(transaction, signed.txHash).at(-1) as PlacedCell);
        this.#start = { required: [], preferred: [] };
        return signed;
      }
      for (; surplus < 0n && count <= this.#cells.length; count++)
        surplus += BigInt(this.#cells[count]?.cellOutput.capacity ?? 0);
    }
    throw new StowageError(
      'INSUFFICIENT_FUNDS',
      'the cells found at the start do not cover this transaction',
    );
  }

  /** Fills `#cells`. If they are not enough, returns the error to throw. */
  async #collect(total: bigint, network: Network): Promise<StowageError | undefined> {
    const { lock } = this.#payer;
    const { signal } = this.#options;
    const change = occupiedCapacity({ lock }, 0);
    const seen = new Set<string>();
    const sums = { needed: total + change, found: 0n, pending: 0n, immature: 0n };
    this.#cells = [];
    const isNew = (cell: PlacedCell): boolean =>
      isPlainCell(cell, lock) && !seen.has(outPointKey(cell.outPoint));
    const take = (cell: PlacedCell): void => {
      seen.add(outPointKey(cell.outPoint));
      if (this.#cells.push(cell) > 1) sums.needed += feeFor(INPUT_SIZE, this.#feeRate);
      sums.found += BigInt(cell.cellOutput.capacity);
    };

    for (const cell of this.#start.required) take(cell);
    for (const cell of this.#start.preferred) if (sums.found < sums.needed && isNew(cell)) take(cell);
    if (sums.found >= sums.needed) return undefined;
    const onImmature = (shannons: bigint): void => {
      sums.immature += shannons;
    };
    for await (const cell of this.#chain.plainCells(lock, { signal, onImmature })) {
      if (!isNew(cell)) continue;
      if (await this.#chain.isLive(cell.outPoint, { signal })) take(cell);
      else sums.pending += BigInt(cell.cellOutput.capacity);
      if (sums.found >= sums.needed) return undefined;
    }
    const parts = [
      `this needs ${formatCkb(sums.needed)}, of which ${formatCkb(change)} come back as change, but ${formatAddress(lock, network.addressPrefix)} has ${formatCkb(sums.found)} free`,
      sums.pending > 0n &&
        `pending transactions spend another ${formatCkb(sums.pending)}, so try again once they are in a block`,
      sums.immature > 0n &&
        `${formatCkb(sums.immature)} of mining rewards are too young to spend (on mainnet, for about 16 hours)`,
    ];
    return new StowageError('INSUFFICIENT_FUNDS', parts.filter(Boolean).join('; '), { details: sums });
  }

  #feeFor(size: number): bigint {
    const fee = feeFor(size, this.#feeRate);
    const { replaces } = this.#start;
    if (replaces === undefined) return fee;
    const growth = Math.max(0, size - replaces.size);
    const least = replaces.minReplaceFee + feeFor(growth, Math.max(this.#feeRate, REPLACEMENT_FEE_RATE));
    if (least > fee) return least;
    return fee;
  }

  #assemble(draft: Draft, inputs: readonly PlacedCell[]): Transaction {
    const { lock } = this.#payer;
    const firstInput = (inputs[0] as PlacedCell).outPoint;
    const { outputs, outputsData, witnesses } = draft.complete(firstInput, inputs.length);
    // Each input gets a witness slot, and the content follows those, because signatures cover all later witnesses.
    const slots = inputs.map(() => '0x');
    for (const { signer, positions } of this.#signers(inputs, draft))
      slots[positions[0] as number] = placeholderFor(signer);
    return {
      version: '0x0',
      cellDeps: structuredClone([...draft.cellDeps]),
      headerDeps: [],
      inputs: inputs.map(({ outPoint }) => ({ since: '0x0', previousOutput: { ...outPoint } })),
      outputs: [...outputs, { capacity: hexNumber(occupiedCapacity({ lock }, 0)), lock: { ...lock } }],
      outputsData: [...outputsData, '0x'],
      witnesses: [...slots, ...witnesses],
    };
  }

  async #sign(transaction: Transaction, inputs: readonly PlacedCell[], draft: Draft): Promise<Signed> {
    const unsigned = { transaction, txHash: transactionHash(transaction), inputs };
    const witnesses = [...transaction.witnesses];
    for (const { signer, positions } of this.#signers(inputs, draft)) {
      const signing = signInputs(signer, unsigned, positions);
      witnesses[positions[0] as number] = await untilAborted(signing, this.#options.signal);
    }
    return { ...unsigned, transaction: { ...transaction, witnesses } };
  }

  #signers(inputs: readonly PlacedCell[], { spent }: Draft): { signer: Signer; positions: number[] }[] {
    return groupByScript(inputs.map(({ cellOutput }) => cellOutput.lock)).map(({ script, positions }) => ({
      signer: spent === undefined || sameScript(script, this.#payer.lock) ? this.#payer : spent.signer,
      positions,
    }));
  }
}
