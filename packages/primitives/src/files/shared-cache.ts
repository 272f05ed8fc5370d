/** A bounded cache, in which callers that want the same value at once share one load. @module */
import { isStowageError } from '../error.ts';
import { isWorkerd, untilAborted } from '../work.ts';

/** Keeps values up to a total size, and then forgets those that were used longest ago. Failures are not kept. */
export class SharedCache<Value> {
  readonly #maxSize: number;
  readonly #sizeOf: (value: Value) => number;
  /** The one that was used last comes last. */
  readonly #kept = new Map<string, { readonly value: Value; readonly size: number }>();
  readonly #loading = new Map<string, Promise<Value>>();
  #size = 0;

  /** @param sizeOf a value's memory in bytes. A value that is larger than `maxSize` is not kept. */
  constructor(maxSize: number, sizeOf: (value: Value) => number) {
    this.#maxSize = maxSize;
    this.#sizeOf = sizeOf;
  }

  /** Calls `load` unless the value is kept or is being loaded. `signal` ends the wait for another caller's load. */
  async get(key: string, load: () => Promise<Value>, signal?: AbortSignal): Promise<Value> {
    for (let other = this.#loading.get(key); other !== undefined; other = this.#loading.get(key)) {
      try {
        return await untilAborted(other, signal);
      } catch (error) {
        // If the other caller has cancelled its load, this one takes over.
        if (signal?.aborted || !isStowageError(error, 'ABORTED')) throw error;
      }
    }
    const kept = this.#kept.get(key);
    if (kept !== undefined) return this.#keep(key, kept.value, kept.size);
    const loading = load()
      .then((value) => this.#keep(key, value, this.#sizeOf(value)))
      .finally(() => this.#loading.delete(key));
    if (!isWorkerd()) this.#loading.set(key, loading);
    return loading;
  }

  delete(key: string): void {
    this.#size -= this.#kept.get(key)?.size ?? 0;
    this.#kept.delete(key);
  }

  #keep(key: string, value: Value, size: number): Value {
    this.delete(key);
    if (size > this.#maxSize) return value;
    this.#kept.set(key, { value, size });
    this.#size += size;
    for (const oldest of this.#kept.keys()) {
      if (this.#size <= this.#maxSize) break;
      this.delete(oldest);
    }
    return value;
  }
}
