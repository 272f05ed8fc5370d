/** What the pool needs from Node or a browser, and the messages that it exchanges with workers. @module */
import type { Backend, ByteSource } from '@x/primitives';

/** A few milliseconds of hashing: consecutive subtrees, in memory or in a file. */
export interface HashTask {
  readonly backend: Backend;
  /** How many payload bytes lie under each subtree. */
  readonly lengths: readonly number[];
  /** Asks for the SHA-256 of blocks in place of roots. It has an offset and a length for each. */
  readonly ranges?: Uint32Array;
  /** Where to read the bytes. Without it, they are in `bytes` already. */
  readonly file?: { readonly fd: number; readonly position: number } | undefined;
  /** Its buffer is transferred to the worker and back. A task on a file has it only if the caller wants the bytes. */
  readonly bytes?: Uint8Array<ArrayBuffer> | undefined;
}

export interface HashResult {
  /** One for each of the task's lengths, end to end. */
  readonly roots: Uint8Array;
  readonly bytes?: Uint8Array<ArrayBuffer> | undefined;
  /** The first bytes that a task on a file has read, so that the caller can tell the format without reading. */
  readonly start?: Uint8Array;
}

export const START_LENGTH = 64;

/** A worker sends `ready`, and then one reply for each task, in order. A task that failed has no roots. */
export type WorkerMessage = 'ready' | Partial<HashResult>;

export interface WorkerEvents {
  onMessage(message: WorkerMessage): void;
  /** The worker has failed to start, crashed or been stopped. */
  onExit(): void;
}

export interface WorkerHandle {
  post(task: HashTask, transfer: ArrayBuffer[]): void;
  /** Only a busy worker may keep the process alive. */
  setBusy?(isBusy: boolean): void;
  stop(): unknown;
}

/** An open file that any thread can read. */
export interface SharedFile {
  readonly fd: number;
  /** Fills `bytes` on the calling thread, or throws the error that the user should see. */
  readInto(bytes: Uint8Array, position: number): Promise<void>;
  /** The first position, from `position` on, that is not known to be in a hole. */
  nextData(position: number): number;
  /** @throws {StowageError} `SOURCE_CHANGED` unless the file is as it was when it was opened. */
  checkUnchanged(): Promise<void>;
}

export interface Runtime {
  /** Whether workers can do the task. Otherwise the calling thread does. */
  accepts(task: HashTask): boolean;
  startWorker(events: WorkerEvents): WorkerHandle;
  /** Returns nothing for a source that is not a file. */
  shareFile?(source: ByteSource): SharedFile | undefined;
}
