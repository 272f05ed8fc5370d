/** Open reads that share a budget of memory. @module */
import { type AbortOptions, untilAborted } from '@x/primitives';

type Chunk = Uint8Array<ArrayBuffer>;

/** While others wait, a turn ends once its client has taken nothing for this many milliseconds. */
const IDLE_TIME = 20;
const EMPTY: Chunk = new Uint8Array(0);

/** One open read. It is not a generator, because that could not let go of its chunk while it is suspended. */
export class Turn {
  #reader: ReadableStreamDefaultReader<Chunk> | undefined;
  #rest = EMPTY;
  #state: 'reading' | 'sent' | 'idle' = 'reading';
  readonly #onEnd: () => void;

  constructor(stream: ReadableStream<Chunk>, onEnd: () => void) {
    this.#reader = stream.getReader();
    this.#onEnd = onEnd;
  }

  /** Returns the rest of the chunk, or a copy of up to `maxLength` bytes of it. Returns nothing after the turn's end. */
  async next(maxLength: number | undefined): Promise<Chunk | undefined> {
    this.#state = 'reading';
    if (this.#rest.length === 0) {
      const next = await this.#reader?.read();
      if (next?.value === undefined) return undefined;
      this.#rest = next.value;
    }
    const piece = maxLength === undefined ? this.#rest : new Uint8Array(this.#rest.subarray(0, maxLength));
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
    // A stream that has failed also refuses to be cancelled, and `next` has reported that.
    await reader.cancel().catch(() => {});
    this.#onEnd();
  }
}

/** Gives out turns in the order in which they were asked for. */
export class Turns {
  readonly #open = new Set<Turn>();
  readonly #waiting = new Map<Turn, { readonly cost: number; start(): void }>();
  #free: number;
  #timer: ReturnType<typeof setInterval> | undefined;

  constructor(budget: number) {
    this.#free = budget;
  }

  /** Waits until `cost` bytes are free. `stream` must read nothing before it is asked to. */
  async take(stream: ReadableStream<Chunk>, cost: number, { signal }: AbortOptions): Promise<Turn> {
    const turn: Turn = new Turn(stream, () => {
      this.#waiting.delete(turn);
      if (this.#open.delete(turn)) this.#free += cost;
      this.#startWaiting();
    });
    const started = new Promise<void>((start) => this.#waiting.set(turn, { cost, start }));
    this.#startWaiting();
    try {
      await untilAborted(started, signal);
      return turn;
    } catch (error) {
      await turn.end();
      throw error;
    }
  }

  #startWaiting(): void {
    for (const [turn, { cost, start }] of this.#waiting) {
      if (cost > this.#free) break;
      this.#free -= cost;
      this.#waiting.delete(turn);
      this.#open.add(turn);
      start();
    }
    if (this.#waiting.size > 0) {
      this.#timer ??= setInterval(() => {
        for (const turn of this.#open) turn.checkIdle();
      }, IDLE_TIME);
    } else {
      clearInterval(this.#timer);
      this.#timer = undefined;
    }
  }
}
