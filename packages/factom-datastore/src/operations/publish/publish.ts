/** Publishing: look before paying, pay only for what is missing, and check whose chain it became. @module */
import { checkInteger, formatHex, isStowageError, StowageError } from '@x/primitives';
import { formatAddress } from '../../format/address.ts';
import type { Signer } from '../../format/commit.ts';
import type { StoreInfo } from '../read/find-store.ts';
import type { ReadOptions } from '../read/read-store.ts';
import type { StoreQuote } from '../write/build-store.ts';
import { awaitBlock, type ChainState, inspectChain } from './chain-state.ts';
import { ackTimeoutOf } from './deliver.ts';
import type { FactomNode } from './factom-node.ts';
import { type Backlog, type Parcel, Upload, type UploadOptions } from './upload.ts';

/** What is about to be paid. */
export interface Bill {
  readonly store: StoreQuote;
  /** The entries that nobody has paid for yet, and their price. */
  readonly entryCount: number;
  readonly credits: number;
  readonly address: string;
  readonly balance: number;
  /** True on a second bill, for commits of an earlier run that seem to have lapsed. Any that has not is free. */
  readonly lapsed: boolean;
}

export interface PublishOptions extends UploadOptions, Omit<ReadOptions, 'onProgress'> {
  /** Called before anything is paid. Throw, or return false, to stop. */
  readonly confirm?: ((bill: Bill) => unknown) | undefined;
  /** Milliseconds to wait for the chain's first block, which settles whose chain it is. Default: no wait. */
  readonly blockTimeout?: number | undefined;
}

/** The store as the chain has it. `entryCount` and `credits` are those of the quote. */
export interface Publication extends StoreQuote {
  /** `exists`: the data was there already, complete. */
  readonly status: 'published' | 'exists';
  /** The credits that this call spent. */
  readonly paid: number;
  /** Whether the chain is in a block. Until then it is read by `firstEntryHash`, and a rival could still win it. */
  readonly confirmed: boolean;
  /** True when the chain holds the same data, verified, but with other metadata, compression or index. */
  readonly differs: boolean;
}

export async function publish(
  node: FactomNode,
  signer: Signer,
  store: StoreQuote,
  parcel: Parcel,
  options: PublishOptions,
): Promise<Publication> {
  const { blockTimeout } = options;
  if (blockTimeout !== undefined) checkInteger('blockTimeout', blockTimeout);
  ackTimeoutOf(options);
  const address = formatAddress(signer?.publicKey);
  const upload = new Upload(node, signer, parcel, options);
  const inspect = (): Promise<ChainState> => inspectChain(node, store, { ...options, onProgress: undefined });
  const resultFor = (state: ChainState, status: Publication['status']): Publication =>
    typeof state === 'object'
      ? { ...store, ...state, status: 'exists', paid: upload.paid, confirmed: true, differs: true }
      : { ...store, status, paid: upload.paid, confirmed: state === 'ours', differs: false };

  async function agreeOn({ unpaid }: Backlog, lapsed: boolean): Promise<void> {
    if (unpaid.size === 0) return;
    const credits = [...unpaid].reduce((sum, payment) => sum + payment.credits, 0);
    const balance = await node.getBalance(address, { signal: options.signal });
    if (balance < credits) {
      const what = lapsed ? 'paying again for commits that seem to have lapsed' : 'publishing';
      throw new StowageError(
        'INSUFFICIENT_FUNDS',
        `${what} needs ${credits} entry credits, and ${address} has ${balance}`,
        {
          details: { credits, balance },
        },
      );
    }
    if (
      (await options.confirm?.({ store, entryCount: unpaid.size, credits, address, balance, lapsed })) ===
      false
    ) {
      throw new StowageError('NOT_CONFIRMED', `the payment of ${credits} entry credits was not confirmed`);
    }
  }

  let state = await inspect();
  if (typeof state === 'object') return resultFor(state, 'exists');
  const backlog = await upload.survey();
  checkPayable(state, backlog, store);
  await agreeOn(backlog, false);
  if (state === 'absent') {
    // The survey and the approval can take long, and a second commit for a chain is charged in full.
    state = await inspect();
    if (typeof state === 'object') return resultFor(state, 'exists');
    checkPayable(state, backlog, store);
  }

  try {
    await upload.send(backlog);
  } catch (error) {
    if (!isStuckOnOldCommit(error, backlog)) throw error;
    const { unrevealed, unpaid } = await upload.survey();
    const doubtful = unrevealed.filter((payment) => unpaid.has(payment) || !backlog.unpaid.has(payment));
    const again = { unrevealed, unpaid: new Set(doubtful) };
    await agreeOn(again, true);
    await upload.send(again);
  }

  if (state !== 'ours') {
    if (blockTimeout !== undefined) await awaitBlock(node, store.chainId, blockTimeout, options);
    state = await inspect();
  }
  return resultFor(state, backlog.unrevealed.length === 0 ? 'exists' : 'published');
}

/** A chain that exists while our first entry is unrevealed must not be paid for again. */
function checkPayable(state: ChainState, { unrevealed }: Backlog, { chainId }: StoreInfo): void {
  if (state === 'absent' || unrevealed[0]?.newChainId === undefined) return;
  const problem =
    state === 'pending'
      ? 'is being created by another upload; try again once its block has closed'
      : 'exists, but the node does not know its first entry; try again once it has synced';
  throw new StowageError('CHAIN_PENDING', `chain ${formatHex(chainId)} ${problem}`);
}

/** A node reports a lapsed commit as it does a live one. Only a reveal that goes nowhere tells them apart. */
function isStuckOnOldCommit(error: unknown, { unrevealed, unpaid }: Backlog): boolean {
  if (!isStowageError(error, 'NOT_ACKNOWLEDGED') || error.details.kind !== 'reveal') return false;
  const stuck = new Set(error.details.entryHashes as string[]);
  return unrevealed.some((payment) => !unpaid.has(payment) && stuck.has(formatHex(payment.hash)));
}
