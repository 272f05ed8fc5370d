/** Where output goes: a function, a Node `Writable` or a web `WritableStream`. @module */
import { CHUNK_SIZE } from './byte-source.ts';
import { unshared } from './bytes.ts';
import { describeValue, isStowageError, StowageError } from './error.ts';
import { type AbortOptions, throwIfAborted, untilAborted, yieldToEventLoop } from './work.ts';

/** A function that takes output in order, and may keep each chunk. The writer waits for a promise that it returns. */
export type ByteSink = ((chunk: Uint8Array) => unknown) & {
  /** Writes that many zero bytes. A sink has this method if it knows a faster way, such as leaving a hole in a file. */
  readonly writeZeros?: (length: number) => unknown;
};

/** What {@link withSink} writes through. Await each call before the next. */
export interface SinkWriter {
  (chunk: Uint8Array): Promise<void>;
  /** Uses the sink's own `writeZeros` if it has one, and otherwise writes chunks of zeros. */
  readonly writeZeros: (length: number) => Promise<void>;
}

/** The part of Node's `Writable` that we use, spelled out so that browser projects need no Node types. */
export interface NodeWritable {
  write(chunk: Uint8Array, callback: (error?: Error | null) => void): boolean;
  end(callback: () => void): unknown;
  on(event: 'error' | 'close', listener: (error?: unknown) => void): unknown;
  off(event: 'error' | 'close', listener: (error?: unknown) => void): unknown;
  destroy?(error?: Error): unknown;
}

/**
 * Anything that output can be written to. A stream is ended when the call succeeds, and destroyed or
 * aborted when it fails. To keep a stream open, pass a function that writes to it.
 */
export type Sink =
  | ((chunk: Uint8Array<ArrayBuffer>) => unknown)
  | WritableStream<Uint8Array>
  | WritableStream<Uint8Array<ArrayBuffer>>
  | NodeWritable;

interface Destination {
  write(chunk: Uint8Array<ArrayBuffer>): unknown;
  readonly writeZeros?: ((length: number) => unknown) | undefined;
  end?(): Promise<void>;
  abort?(reason: unknown): void;
}

/**
 * Runs `use` with a function that writes to `sink`, and returns its result once the sink has taken
 * everything. Each write waits while the sink is full, lets timers run, and stops when the signal fires.
 * @throws {StowageError} `IO_ERROR` or `NO_SPACE` when a stream fails, and `ABORTED` when its reader cancels it.
 * What a function throws passes through.
 * @example
 * ```js
 * import { createWriteStream, readFileSync } from 'node:fs';
 * import { encodeUtf8, withSink } from '@x/primitives';
 *
 * await withSink(createWriteStream('out.txt'), {}, (write) => write(encodeUtf8('hello')));
 * console.log(readFileSync('out.txt', 'utf8')); // hello
 * ```
 */
export async function withSink<T>(
  sink: Sink,
  { signal }: AbortOptions,
  use: (write: SinkWriter) => Promise<T>,
): Promise<T> {
  const destination = openDestination(sink);
  try {
    const result = await use(writerFor(destination, signal));
    if (destination.end) await untilAborted(destination.end(), signal);
    return result;
  } catch (error) {
    destination.abort?.(error);
    throw error;
  }
}

function writerFor({ write, writeZeros }: Destination, signal: AbortSignal | undefined): SinkWriter {
  async function step(call: () => unknown): Promise<void> {
    throwIfAborted(signal);
    await untilAborted(Promise.resolve(call()), signal);
    await yieldToEventLoop(signal);
  }
  return Object.assign((chunk: Uint8Array) => step(() => write(unshared(chunk))), {
    async writeZeros(length: number): Promise<void> {
      if (writeZeros !== undefined) return step(() => writeZeros(length));
      for (let left = length; left > 0; left -= CHUNK_SIZE)
        await step(() => write(new Uint8Array(Math.min(left, CHUNK_SIZE))));
    },
  });
}

function openDestination(sink: Sink): Destination {
  if (typeof sink === 'function')
    return { write: (chunk) => sink(chunk), writeZeros: (sink as ByteSink).writeZeros?.bind(sink) };
  if (typeof sink === 'object' && sink !== null) {
    if ('getWriter' in sink) return webDestination(sink);
    if (typeof sink.write === 'function' && typeof sink.on === 'function') return nodeDestination(sink);
  }
  throw new StowageError(
    'INVALID_ARGUMENT',
    `the sink must be a function, a Node Writable or a WritableStream, got ${describeValue(sink)}`,
  );
}

function webDestination(stream: WritableStream<Uint8Array<ArrayBuffer>>): Destination {
  if (stream.locked) throw new StowageError('INVALID_ARGUMENT', 'the WritableStream already has a writer');
  const writer = stream.getWriter();
  return {
    write: (chunk) => writer.write(chunk).catch(throwWriteError),
    end: () => writer.close().catch(throwWriteError),
    abort: (reason) => writer.abort(reason).catch(() => {}),
  };
}

function nodeDestination(stream: NodeWritable): Destination {
  // As in Node's `pipeline`, the process's own streams stay open.
  const staysOpen = stream === globalThis.process?.stdout || stream === globalThis.process?.stderr;
  let failure: unknown;
  let interrupt: ((error: unknown) => void) | undefined;
  let lastWrite: Promise<void> = Promise.resolve();

  function fail(error?: unknown): void {
    failure ??= error || new Error('it was closed early');
    interrupt?.(failure);
  }

  /** A destroyed stream may never call back, so a failure ends the wait too. */
  function waitFor(step: Promise<void>): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      interrupt = reject;
      if (failure !== undefined) reject(failure);
      step.then(resolve);
    }).catch(throwWriteError);
  }

  function stopListening(): void {
    stream.off('error', fail);
    stream.off('close', fail);
  }

  stream.on('error', fail);
  stream.on('close', fail);
  return {
    write(chunk) {
      if (failure !== undefined) throwWriteError(failure);
      let hasRoom = false;
      lastWrite = new Promise((resolve) => {
        hasRoom = stream.write(chunk, (error) => (error ? fail(error) : resolve()));
      });
      return hasRoom ? undefined : waitFor(lastWrite);
    },
    async end() {
      const ended = staysOpen
        ? lastWrite
        : new Promise<void>((resolve) =>
            stream.end((error?: unknown) => {
              if (error) return fail(error);
              // `close` may fire before this promise settles, and after a successful end it is not a failure.
              stream.off('close', fail);
              resolve();
            }),
          );
      await waitFor(ended);
      stopListening();
    },
    abort(reason) {
      // `destroy` emits an error event, which would crash the process without our listener, so that one stays.
      if (staysOpen) stopListening();
      else stream.destroy?.(reason as Error);
    },
  };
}

function throwWriteError(cause: unknown): never {
  if (isStowageError(cause)) throw cause;
  // A web stream passes on whatever its reader gave to `cancel`, which is usually nothing or a few words.
  if (typeof cause !== 'object' || cause === null || (cause as Error).name === 'AbortError') {
    throw new StowageError('ABORTED', 'the reader of the stream has cancelled it', { cause });
  }
  const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes((cause as { code?: string } | undefined)?.code ?? '');
  const reason = cause instanceof Error ? cause.message : describeValue(cause);
  throw new StowageError(isFull ? 'NO_SPACE' : 'IO_ERROR', `cannot write to the stream: ${reason}`, {
    cause,
  });
}
