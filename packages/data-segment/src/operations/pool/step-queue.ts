/** Lets work run ahead in parallel while its results are used one at a time, in order. @module */
import { throwIfAborted } from '@x/primitives';

/** For a single producer, which must await each call before it makes the next. */
export class StepQueue {
  /** Fires with the caller's signal, and on the first failure. Pass it to whatever the producer waits for. */
  readonly signal: AbortSignal;
  readonly #controller = new AbortController();
  readonly #capacity: number;
  /** The weight of the unfinished steps. */
  #load = 0;
  #lastStep: Promise<void> = Promise.resolve();
  #currentUse: unknown;
  #failure: { readonly error: unknown } | undefined;
  #wakeProducer = (): void => {};

  constructor(capacity: number, signal: AbortSignal | undefined) {
    this.#capacity = capacity;
    this.signal =
      signal === undefined ? this.#controller.signal : AbortSignal.any([signal, this.#controller.signal]);
  }

  /** Runs `produce` and then the remaining steps. Throws the first failure, after which no step starts. */
  async run<T>(produce: () => Promise<T>): Promise<T> {
    const wake = (): void => this.#wakeProducer();
    this.signal.addEventListener('abort', wake);
    try {
      throwIfAborted(this.signal);
      const result = await produce();
      await this.#waitUntil(() => this.#load === 0);
      return result;
    } catch (error) {
      this.#fail(error);
      await Promise.allSettled([this.#currentUse]);
      throw this.#failure?.error;
    } finally {
      this.signal.removeEventListener('abort', wake);
    }
  }

  /**
   * Calls `use` once `result` and all earlier steps are done. It waits only while the queue is full.
   * @param weight how much of the queue's capacity the step takes: a whole number, at least 1.
   */
  async add<T>(weight: number, result: T | Promise<T>, use: (value: T) => unknown): Promise<void> {
    this.push(weight, result, use);
    await this.#waitUntil(() => this.#load < this.#capacity);
  }

  /** Like `add`, but it never waits, so a step may call it too. */
  push<T>(weight: number, result: T | Promise<T>, use: (value: T) => unknown): void {
    // A failure is handled in its turn. Until then it must not count as unhandled.
    Promise.resolve(result).catch(() => {});
    this.#load += weight;
    this.#lastStep = this.#lastStep.then(async () => {
      try {
        const value = await result;
        throwIfAborted(this.signal);
        this.#currentUse = use(value);
        await this.#currentUse;
      } catch (error) {
        this.#fail(error);
      }
      this.#load -= weight;
      this.#wakeProducer();
    });
  }

  #fail(error: unknown): void {
    this.#failure ??= { error };
    this.#controller.abort();
  }

  async #waitUntil(condition: () => boolean): Promise<void> {
    while (!this.signal.aborted && !condition()) {
      await new Promise<void>((resolve) => {
        this.#wakeProducer = resolve;
      });
    }
    throwIfAborted(this.signal);
  }
}
