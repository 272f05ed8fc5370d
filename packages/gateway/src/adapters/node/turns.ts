/** Open reads that share a budget of memory. @module */
import { untilAborted } from '@x/primitives';
import type { DownloadRange, ReadBody } from '../../download.ts';

/** While others wait, a turn ends once its client has taken nothing for this many milliseconds. */
const IDLE_TIME = 20;
/** `serveHandler` may still hold a shorter chunk when it asks for the next, so such a chunk must be a copy. */
const MIN_LENT = 2 ** 14;
const EMPTY: Uint8Array = new Uint8Array(0);

/** One open read. It is not a generator, because that could not let go of its chunk while it is suspended. */
export class Turn {
  onEnd = (): void => {};
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #unread: number;
  #rest = EMPTY;
  /** Whether the last piece lies in the read's own buffer, which reading on would free for reuse. */
  #isLent = false;
  #state: 'reading' | 'sent' | 'idle' = 'reading';

  /** @param length may be infinite. */
  constructor(read: ReadBody, offset: number, length: number) {
    const range = { offset, length: Number.isFinite(length) ? length : undefined, reuseBuffers: true };
    this.#reader = read(range).getReader();
    this.#unread = length;
  }

  /** Returns the rest of the chunk, or a copy of up to `maxLength` bytes of it. Returns nothing after the turn's end. */
  async next(maxLength: number | undefined): Promise<Uint8Array | undefined> {
    this.#state = 'reading';
    while (this.#rest.length === 0) {
      const next = await this.#reader?.read();
      if (next?.value === undefined) return undefined;
      this.#rest = next.value.subarray(0, this.#unread);
      this.#unread -= this.#rest.length;
    }
    this.#isLent = maxLength === undefined && this.#rest.length >= MIN_LENT;
    const piece = this.#isLent ? this.#rest : new Uint8Array(this.#rest.subarray(0, maxLength));
    this.#rest = piece.length === this.#rest.length ? EMPTY : this.#rest.subarray(piece.length);
    this.#state = 'sent';
    return piece;
  }

  /** Ends the turn if `next` has not been called since the previous check. */
  checkIdle(): void {
    if (this.#state === 'idle') void this.end();
    if (this.#state === 'sent') this.#state = 'idle';
  }

  async end(): Promise<void> {
    const reader = this.#reader;
    if (reader === undefined) return;
    this.#reader = undefined;
    this.#rest = EMPTY;
    // A read that is cancelled leaves its last buffer to us, while one that reaches its end can reuse it.
    if (this.#unread === 0 && !this.#isLent) await reader.read().catch(() => {});
    // A stream that has failed also refuses to be cancelled, and `next` has reported that.
    await reader.cancel().catch(() => {});
    this.onEnd();
  }
}

interface Claim {
  readonly key: string;
  readonly cost: number;
  start(): void;
}

/** Gives out turns in the order in which they were asked for. */
export class Turns {
  readonly #open = new Map<Turn, Claim>();
  readonly #waiting = new Map<Turn, Claim>();
  readonly #budget: number;
  readonly #budgetOfKey: number;
  #timer: ReturnType<typeof setInterval> | undefined;

  /** @param budgetOfKey how much of the budget the turns with one key may have. */
  constructor(budget: number, budgetOfKey: number) {
    this.#budget = budget;
    this.#budgetOfKey = budgetOfKey;
  }

  /** Waits until `cost` bytes are free. They are taken until the turn is ended, which the caller must see to. */
  waitFor(turn: Turn, cost: number, { key, signal }: DownloadRange): Promise<void> {
    turn.onEnd = () => {
      this.#waiting.delete(turn);
      this.#open.delete(turn);
      this.#startWaiting();
    };
    const started = new Promise<void>((start) => this.#waiting.set(turn, { key, cost, start }));
    this.#startWaiting();
    return untilAborted(started, signal);
  }

  #taken(key?: string): number {
    let sum = 0;
    for (const claim of this.#open.values()) if (key === undefined || claim.key === key) sum += claim.cost;
    return sum;
  }

  #startWaiting(): void {
    for (const [turn, claim] of this.#waiting) {
      if (this.#taken(claim.key) + claim.cost > this.#budgetOfKey) continue;
      if (this.#taken() + claim.cost > this.#budget) break;
      this.#waiting.delete(turn);
      this.#open.set(turn, claim);
      claim.start();
    }
    if (this.#waiting.size > 0) {
      this.#timer ??= setInterval(() => {
        for (const turn of this.#open.keys()) turn.checkIdle();
      }, IDLE_TIME);
    } else {
      clearInterval(this.#timer);
      this.#timer = undefined;
    }
  }
}
