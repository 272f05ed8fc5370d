/** What the caller of a publish can set, and what it is told. @module */
import { checkInteger, type Progress, type StowageError, type WorkOptions } from '@x/primitives';
import type { ReadOptions } from '../read/read-store.ts';
import type { StoreQuote } from '../write/build-store.ts';

/** The options that `publishStore` and `republishStore` share. */
export interface PublishOptions extends Omit<ReadOptions, 'onProgress'> {
  /** Called before anything is paid. Throw, or return false, to stop. */
  readonly confirm?: ((bill: Bill) => unknown) | undefined;
  /** For how many milliseconds the node may be unreachable, or acknowledge nothing new. Default: 120,000. */
  readonly ackTimeout?: number | undefined;
  /**
   * For how many milliseconds to wait until every entry is in a block. Entries that the node loses
   * meanwhile are sent again. Default: do not wait.
   */
  readonly blockTimeout?: number | undefined;
  /** The most entries to commit before revealing them. Set it if the link to the node is under 200 kB/s. */
  readonly batchSize?: number | undefined;
  /** The clock for commits, in Unix milliseconds. Default: `Date.now`. */
  readonly now?: (() => number) | undefined;
  readonly onProgress?: ((progress: PublishProgress) => void) | undefined;
  /** Called while the node is asked which entries it has, with the number of answers so far. */
  readonly onCheckProgress?: ((progress: Progress) => void) | undefined;
  /** Called while waiting for blocks, with the number of entries that are in one. */
  readonly onBlockProgress?: ((progress: Progress) => void) | undefined;
  /** Called with each temporary failure, before the request is repeated. */
  readonly onRetry?: ((error: StowageError) => void) | undefined;
}

/** How far a publish has come. */
export interface PublishProgress extends Progress {
  /** `read` counts bytes; `send` counts commits and reveals that the node has acknowledged. */
  readonly stage: 'read' | 'send';
}

/** What is about to be paid. */
export interface Bill {
  readonly store: StoreQuote;
  /** How many entries the node has no payment for. That includes those whose commits have lapsed. */
  readonly entryCount: number;
  /** Their price in entry credits. */
  readonly credits: number;
  /** The `EC…` address that pays. */
  readonly address: string;
  /** That address's entry credits before the payment. */
  readonly balance: number;
  /** True if this is a second bill, for entries whose commits the node discarded while this call was running. */
  readonly lapsed: boolean;
}

export function ackTimeoutOf(options: PublishOptions): number {
  return checkInteger('ackTimeout', options.ackTimeout ?? 120_000, 1);
}

/** The options for the step that reads or builds a store, whose progress is the stage `read`. */
export function whileReading<T extends PublishOptions>(options: T): Omit<T, 'onProgress'> & WorkOptions {
  return { ...options, onProgress: (progress) => options.onProgress?.({ ...progress, stage: 'read' }) };
}
