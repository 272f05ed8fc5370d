/**
 * Cuts input into tasks for the pool, and hands their results back in order. Reading, hashing and
 * whatever the caller does with the results, such as writing, all overlap.
 * @module
 */
import {
  type Backend,
  type BackendOptions,
  type ByteSource,
  streamRange,
  type WorkOptions,
} from '@x/primitives';
import { capacityAt, hashSubtrees, MAX_SUBTREE_HEIGHT, READ_OFFSET } from '../../hashing/kernel.ts';
import { pickTier, type Tier } from '../../hashing/tier.ts';
import type { PoolOptions } from './piece-pool.ts';
import { schedulerOf } from './piece-pool.ts';
import { type HashResult, type HashTask, type SharedFile, START_LENGTH } from './runtime.ts';
import type { Scheduler } from './scheduler.ts';
import { StepQueue } from './step-queue.ts';

/** What every call that hashes payloads takes. */
export interface HashOptions extends WorkOptions, BackendOptions, PoolOptions {}

/** Whether handlers get the bytes too, and if so, whether they may still use them after they have settled. */
export type BytesPolicy = 'none' | 'reused' | 'kept';

/** Positions and lengths count payload bytes. `onHashed` and `onHole` are called in the input's order. */
export interface RangeHandler {
  /** Cuts one task's bytes into subtrees, and returns their lengths. By default they are one subtree. */
  split?(position: number, length: number): number[];
  onHashed(position: number, lengths: readonly number[], result: HashResult): unknown;
  /** Takes the place of whole tasks that lie in a hole of a sparse file. */
  onHole(position: number, length: number): unknown;
}

/** A file that the pipeline closes. */
export interface OwnedFile extends ByteSource {
  close(): Promise<void>;
}

/** A task is 5 to 20 ms of work: long enough to hide the cost of messages, short enough to stop quickly. */
const TASK_HEIGHT: Readonly<Record<Backend, number>> = { native: MAX_SUBTREE_HEIGHT, wasm: 15, js: 13 };
/** The room that a task takes in the queue. Other steps take 1. */
const TASK_WEIGHT = 16;
/** The most bytes that one call has in buffers. More would not help, as one thread fills or empties them all. */
const MAX_BUFFERED = 2 ** 25;
/** A smaller buffer is cheap to allocate, so it is not reused. */
const MIN_REUSED_LENGTH = 2 ** 16;

/** One caller feeds a pipeline, and must await each method before it calls the next. */
export class Pipeline {
  readonly tier: Tier;
  /** The bytes that have been reported as progress. */
  done = 0;
  readonly #reportProgress: () => void;
  readonly #scheduler: Scheduler;
  readonly #steps: StepQueue;
  readonly #bytesPolicy: BytesPolicy;
  /** Tasks are cut at multiples of this, so that each lies under one node of the tree. */
  readonly #taskLength: number;
  readonly #bufferedTaskWeight: number;
  readonly #freeBuffers: ArrayBuffer[] = [];
  readonly #openFiles = new Set<OwnedFile>();
  /** Bytes that the scheduler was told of, and that are still to come. */
  #announced = 0;

  constructor(total: number | undefined, options: HashOptions, bytesPolicy: BytesPolicy = 'none') {
    this.#reportProgress = () => options.onProgress?.({ done: this.done, total });
    this.tier = pickTier(options.backend);
    this.#scheduler = schedulerOf(options.pool);
    this.#bytesPolicy = bytesPolicy;
    this.#taskLength = capacityAt(TASK_HEIGHT[this.tier.backend]);
    const capacity = TASK_WEIGHT * (3 * this.#scheduler.maxWorkers + 2);
    this.#steps = new StepQueue(capacity, options.signal);
    this.#bufferedTaskWeight = Math.max(TASK_WEIGHT, Math.ceil((capacity * this.#taskLength) / MAX_BUFFERED));
  }

  /** Fires when the call is aborted or has failed. */
  get signal(): AbortSignal {
    return this.#steps.signal;
  }

  /** Whether the pool's threads can read files on their own. */
  get readsFiles(): boolean {
    return this.#scheduler.runtime?.shareFile !== undefined;
  }

  /**
   * Runs `feed`, and returns its result once every handler has been called. After a failure, none is.
   * @param length how many bytes are known to be coming, so that workers start at once if they will pay off.
   */
  async run<T>(length: number, feed: () => Promise<T>): Promise<T> {
    this.#announce(length);
    try {
      return await this.#steps.run(feed);
    } finally {
      // A worker may still be reading, even from a reused descriptor, but its result is dropped.
      await Promise.allSettled([...this.#openFiles].map((file) => file.close()));
    }
  }

  /** Reports that `length` more bytes are done. */
  advance(length: number): void {
    this.done += length;
    if (length > 0) this.#reportProgress();
  }

  /** Calls `step` after the handlers of everything that was added before. */
  addStep(step: () => unknown): Promise<void> {
    return this.#steps.add(1, undefined, step);
  }

  /** Adds a range of a source. In a file, workers read it themselves, and holes are skipped. */
  async addRange(source: ByteSource, start: number, length: number, handler: RangeHandler): Promise<void> {
    const file = this.#scheduler.runtime?.shareFile?.(source);
    if (file === undefined) {
      const chunks = streamRange(source, start, length, { signal: this.signal });
      return this.addChunks(chunks, start, length, handler);
    }
    await this.#addFileRange(file, start, start + length, handler);
    const check = (): Promise<void> => file.checkUnchanged().finally(() => this.#close(source as OwnedFile));
    // The check goes to the end of the queue, so that the next steps need not wait for it.
    await this.addStep(() => this.#steps.push(1, check(), () => {}));
  }

  /** Closes `file` once a range of it has been hashed, or when the call ends. */
  own(file: OwnedFile): void {
    this.#openFiles.add(file);
  }

  /**
   * Adds bytes that the calling thread reads. Each chunk is copied before the next is asked for.
   * @param maxLength the most bytes that `chunks` can yield, which the caller must enforce.
   */
  async addChunks(
    chunks: AsyncIterable<Uint8Array>,
    start: number,
    maxLength: number,
    handler: RangeHandler,
  ): Promise<void> {
    let position = start;
    let buffer: Uint8Array<ArrayBuffer> | undefined;
    let filled = 0;
    for await (const chunk of chunks) {
      for (let used = 0; used < chunk.length; ) {
        buffer ??= this.#takeBuffer(this.#taskEnd(position, start + maxLength) - position);
        const part = chunk.subarray(used, used + buffer.length - filled);
        buffer.set(part, filled);
        used += part.length;
        filled += part.length;
        if (filled < buffer.length) continue;
        await this.#addTask(position, filled, handler, buffer);
        position += filled;
        buffer = undefined;
        filled = 0;
      }
    }
    if (buffer === undefined) return;
    // Bytes that are kept must not hold on to a larger buffer.
    const rest = this.#bytesPolicy === 'kept' ? buffer.slice(0, filled) : buffer.subarray(0, filled);
    await this.#addTask(position, filled, handler, rest);
  }

  #announce(length: number): void {
    this.#announced += length;
    this.#scheduler.addWork(length / this.#taskLength);
  }

  async #addFileRange(file: SharedFile, start: number, end: number, handler: RangeHandler): Promise<void> {
    for (let next = start; next < end; ) {
      const position = next;
      const data = file.nextData(position);
      const holeEnd = data >= end ? end : data - (data % this.#taskLength);
      if (holeEnd > position) {
        next = holeEnd;
        await this.addStep(() => handler.onHole(position, holeEnd - position));
      } else {
        next = this.#taskEnd(position, end);
        const bytes = this.#bytesPolicy === 'none' ? undefined : this.#takeBuffer(next - position);
        await this.#addTask(position, next - position, handler, bytes, file);
      }
    }
  }

  #addTask(
    position: number,
    length: number,
    handler: RangeHandler,
    bytes: Uint8Array<ArrayBuffer> | undefined,
    file?: SharedFile,
  ): Promise<void> {
    if (this.#announced < length) this.#announce(length - this.#announced);
    this.#announced -= length;
    const lengths = handler.split?.(position, length) ?? [length];
    const result = this.#scheduler.run({
      task: { backend: this.tier.backend, lengths, bytes, file: file && { fd: file.fd, position } },
      signal: this.signal,
      runHere: (task) => this.#runHere(task, length, file),
    });
    const weight = bytes === undefined ? TASK_WEIGHT : this.#bufferedTaskWeight;
    return this.#steps.add(weight, result, async (hashed) => {
      await handler.onHashed(position, lengths, hashed);
      if (hashed.bytes !== undefined) this.#releaseBuffer(hashed.bytes);
    });
  }

  async #runHere(task: HashTask, length: number, file: SharedFile | undefined): Promise<HashResult> {
    const bytes = task.bytes ?? this.#takeBuffer(length);
    if (task.file !== undefined) await file?.readInto(bytes, task.file.position);
    const roots = hashSubtrees(this.tier, bytes, task.lengths);
    if (task.bytes === undefined) this.#releaseBuffer(bytes);
    return { roots, bytes: task.bytes, start: bytes.slice(0, START_LENGTH) };
  }

  #taskEnd(position: number, end: number): number {
    return Math.min(end, position - (position % this.#taskLength) + this.#taskLength);
  }

  #takeBuffer(length: number): Uint8Array<ArrayBuffer> {
    if (this.#bytesPolicy === 'kept' || length < MIN_REUSED_LENGTH) return new Uint8Array(length);
    const buffer = this.#freeBuffers.pop() ?? new ArrayBuffer(READ_OFFSET + this.#taskLength);
    return new Uint8Array(buffer, READ_OFFSET, length);
  }

  #releaseBuffer({ buffer }: Uint8Array<ArrayBuffer>): void {
    if (this.#bytesPolicy !== 'kept' && buffer.byteLength === READ_OFFSET + this.#taskLength)
      this.#freeBuffers.push(buffer);
  }

  async #close(file: OwnedFile): Promise<void> {
    if (this.#openFiles.delete(file)) await file.close();
  }
}
