/** Pays for transactions and signs them. @module */
import type { CellDep, OutPoint, Output, Script, Transaction } from '@ckb-lumos/base';
import { type AbortOptions, checkBytes, checkInteger, checkLimit, StowageError } from '@x/primitives';
import { formatAddress } from '../../format/ckb/address.ts';
import {
  groupByScript,
  isDefaultLock,
  lockWitness,
  SIGNATURE_SIZE,
  type Signer,
  signingMessage,
} from '../../format/ckb/default-lock.ts';
import {
  cellsOf,
  checkScript,
  feeFor,
  formatCkb,
  MIN_FEE_RATE,
  occupiedCapacity,
  outPointKey,
  outputSize,
  type PlacedCell,
  SIZES,
  sameScript,
  totalCapacity,
  transactionHash,
  transactionSize,
} from '../../format/ckb/transaction.ts';
import { hexLength, hexNumber } from '../../format/hex.ts';
import type { Network } from '../../format/networks.ts';
import { INPUT_SIZE, type Quote } from '../../format/plan.ts';
import type { Chain } from '../chain.ts';

export interface PaymentOptions extends AbortOptions {
  /** Pays, and gets the change. A local ledger has its own. */
  readonly signer?: Signer | undefined;
  /** Shannons for 1,000 bytes. Default: 1,000, the least that nodes accept. */
  readonly feeRate?: number | undefined;
  /** Gets the price of what is left to do, before anything is signed. Throw, or return false, to stop. */
  readonly confirm?: ((quote: Quote) => unknown) | undefined;
}

/** Everything about a signer but its ability to sign: enough for a quote. */
export type Party = Omit<Signer, 'sign'>;

/** A transaction that lacks its funding, its change and its signatures. */
export interface Draft {
  readonly cellDeps: readonly CellDep[];
  /** A cell to spend besides the funding. */
  readonly spent?: { readonly cell: PlacedCell; readonly signer: Signer } | undefined;
  /** A TypeID depends on the first input, and witness indexes on the number of inputs. */
  complete(
    firstInput: OutPoint,
    inputCount: number,
  ): Pick<Transaction, 'outputs' | 'outputsData' | 'witnesses'>;
}

export interface Signed {
  readonly transaction: Transaction;
  readonly txHash: string;
  readonly inputs: readonly PlacedCell[];
  readonly fee: bigint;
}

/** A thousand times the usual rate: more is taken for a slip. */
const MAX_FEE_RATE = 1_000_000;

export function feeRateOf({ feeRate = MIN_FEE_RATE }: Pick<PaymentOptions, 'feeRate'>): number {
  return checkInteger('feeRate', feeRate, MIN_FEE_RATE, MAX_FEE_RATE);
}

export function checkSigner(signer: Signer | undefined): Signer {
  if (typeof signer?.sign !== 'function')
    throw new StowageError('INVALID_ARGUMENT', 'writing needs a signer, such as createSigner(key)');
  const { cellDeps, signatureSize } = signer;
  return {
    lock: checkScript(signer.lock),
    cellDeps,
    signatureSize,
    sign: (message, transaction) => signer.sign(message, transaction),
  };
}

export function lockDepsOf({ lock, cellDeps }: Party, network: Network): readonly CellDep[] {
  const deps = cellDeps ?? (isDefaultLock(lock) ? network.lockDeps : []);
  if (deps.length > 0) return deps;
  throw new StowageError(
    'INVALID_ARGUMENT',
    `the code of the lock ${lock.codeHash} is not known on ${network.name}; give the signer cellDeps`,
  );
}

/** The signer's witness, with zeros where the signature will go. */
export function placeholderFor({ signatureSize = SIGNATURE_SIZE }: Party): string {
  return lockWitness(new Uint8Array(checkInteger('signatureSize', signatureSize, 1, 32_000)));
}

/** The size of a transaction with nothing but its deps, one signed input and its change. */
export function baseSizeOf(payer: Party, cellDeps: readonly CellDep[]): number {
  const signedInput = INPUT_SIZE + hexLength(placeholderFor(payer));
  return SIZES.empty + SIZES.cellDep * cellDeps.length + signedInput + outputSize({ lock: payer.lock }, 0);
}

export async function askFirst({ confirm }: PaymentOptions, quote: Quote): Promise<void> {
  if ((await confirm?.(quote)) === false) throw new StowageError('NOT_CONFIRMED', 'nothing was sent');
}

/** One payer's cells. It follows its own change, which an indexer would show only later. */
export class Purse {
  readonly #chain: Chain;
  readonly #payer: Signer;
  readonly #feeRate: number;
  readonly #options: AbortOptions;
  readonly #cells: PlacedCell[] = [];

  constructor(chain: Chain, payer: Signer, options: PaymentOptions) {
    this.#chain = chain;
    this.#payer = payer;
    this.#feeRate = feeRateOf(options);
    this.#options = { signal: options.signal };
  }

  /**
   * Finds live cells for a whole job, so that it does not stop half way. Those in `first` are spent first.
   * @throws {StowageError} `INSUFFICIENT_FUNDS`.
   */
  async gather(total: bigint, network: Network, first: readonly PlacedCell[] = []): Promise<void> {
    const { lock } = this.#payer;
    const change = occupiedCapacity({ lock }, 0);
    const seen = new Set<string>();
    let [found, needed] = [0n, total + change];
    for (const candidates of [first, this.#chain.plainCells(lock, this.#options)]) {
      for await (const cell of candidates) {
        const key = outPointKey(cell.outPoint);
        if (
          seen.has(key) ||
          !isPlain(cell, lock) ||
          !(await this.#chain.isLive(cell.outPoint, this.#options))
        )
          continue;
        seen.add(key);
        if (this.#cells.push(cell) > 1) needed += feeFor(INPUT_SIZE, this.#feeRate);
        found += BigInt(cell.cellOutput.capacity);
        if (found >= needed) return;
      }
    }
    throw new StowageError(
      'INSUFFICIENT_FUNDS',
      `this needs ${formatCkb(needed)}, of which ${formatCkb(change)} come back as change, but ${formatAddress(lock, network.addressPrefix)} has ${formatCkb(found)} free`,
      { details: { needed, found } },
    );
  }

  /** Adds as few inputs as will do, a change cell that leaves the exact fee, and the signatures. */
  async pay(draft: Draft, maxSize: number): Promise<Signed> {
    for (let count = 1; count <= this.#cells.length; ) {
      const inputs = [...this.#cells.slice(0, count), ...(draft.spent ? [draft.spent.cell] : [])];
      const transaction = this.#assemble(draft, inputs);
      const size = transactionSize(transaction);
      checkLimit(`the size of a transaction with ${count} funding cells`, size, maxSize);
      const fee = feeFor(size, this.#feeRate);
      let surplus =
        totalCapacity(inputs.map(({ cellOutput }) => cellOutput)) - totalCapacity(transaction.outputs) - fee;
      if (surplus >= 0n) {
        const change = transaction.outputs.at(-1) as Output;
        change.capacity = hexNumber(BigInt(change.capacity) + surplus);
        const signed = await this.#sign(transaction, inputs, draft);
        this.#cells.splice(0, count, cellsOf(transaction, signed.txHash).at(-1) as PlacedCell);
        return { ...signed, inputs, fee };
      }
      for (; surplus < 0n && count <= this.#cells.length; count++)
        surplus += BigInt(this.#cells[count]?.cellOutput.capacity ?? 0);
    }
    throw new StowageError(
      'INSUFFICIENT_FUNDS',
      'the cells found at the start do not cover this transaction',
    );
  }

  #assemble(draft: Draft, inputs: readonly PlacedCell[]): Transaction {
    const { lock } = this.#payer;
    const { outputs, outputsData, witnesses } = draft.complete(
      (inputs[0] as PlacedCell).outPoint,
      inputs.length,
    );
    // Content goes after one slot for each input, where the signatures cover it.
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

  async #sign(
    unsigned: Transaction,
    inputs: readonly PlacedCell[],
    draft: Draft,
  ): Promise<Pick<Signed, 'transaction' | 'txHash'>> {
    const txHash = transactionHash(unsigned);
    const witnesses = [...unsigned.witnesses];
    for (const { signer, positions } of this.#signers(inputs, draft)) {
      const signature = await signer.sign(signingMessage(unsigned, txHash, positions), unsigned);
      witnesses[positions[0] as number] = lockWitness(
        checkBytes('the signature', signature, signer.signatureSize ?? SIGNATURE_SIZE),
      );
    }
    return { transaction: { ...unsigned, witnesses }, txHash };
  }

  #signers(inputs: readonly PlacedCell[], { spent }: Draft): { signer: Signer; positions: number[] }[] {
    return groupByScript(inputs.map(({ cellOutput }) => cellOutput.lock)).map(({ script, positions }) => ({
      signer: spent === undefined || sameScript(script, this.#payer.lock) ? this.#payer : spent.signer,
      positions,
    }));
  }
}

const turns = new WeakMap<Chain, Promise<unknown>>();

/** Runs the writes on one chain object one after another, so that they do not pick the same cells. */
export function inTurn<T>(chain: Chain, write: () => Promise<T>): Promise<T> {
  const turn = (turns.get(chain) ?? Promise.resolve()).then(write);
  turns.set(
    chain,
    turn.catch(() => {}),
  );
  return turn;
}

/** A cell with a type or data may be a token or a file, and must never be spent as money. */
function isPlain({ cellOutput, data }: PlacedCell, lock: Script): boolean {
  return sameScript(cellOutput.lock, lock) && !cellOutput.type && data === '0x';
}
