/** Reading from web streams, Node streams and async iterables. @module */
import { untilAborted } from './work.ts';

/** Checks for methods and not for a class, so that streams of libraries such as Minipass are recognised too. */
export function isNodeStream(value: unknown): value is { destroy?(): unknown } {
  const stream = value as { pipe?: unknown; on?: unknown } | null | undefined;
  return typeof stream?.pipe === 'function' && typeof stream.on === 'function';
}

/**
 * Iterates like `for await`, but the signal also ends the wait for a producer that has stalled.
 * The stream is closed however the loop ends.
 */
export async function* readStream(
  stream: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const iterator = 'getReader' in stream ? readerIterator(stream) : iteratorOf(stream);
  try {
    for (;;) {
      const next = await untilAborted(Promise.resolve(iterator.next()), signal);
      if (next.done) return;
      yield next.value;
    }
  } finally {
    // A failure to close must not hide the failure that led here.
    const closed = Promise.resolve(iterator.return?.()).catch(() => {});
    // `return` waits for a pending `next`, which never settles on a stalled Node stream, so destroy that instead.
    if (!signal?.aborted) await closed;
    else if (isNodeStream(stream)) stream.destroy?.();
  }
}

/** Like `for await`, this takes a plain iterable too, which a ByteSource written in JavaScript may return. */
function iteratorOf(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncIterator<Uint8Array> | Iterator<Uint8Array> {
  return Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
}

/** Not every browser can iterate a web stream. */
function readerIterator(stream: ReadableStream<Uint8Array>): AsyncIterator<Uint8Array> {
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<Uint8Array>>,
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  };
}

/** Makes a web stream of chunks. It reads none before it is asked for, because a stream that fails drops its queue. */
export function toReadableStream<T>(chunks: AsyncGenerator<T>): ReadableStream<T> {
  return new ReadableStream<T>(
    {
      async pull(controller) {
        const next = await chunks.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
      cancel: async () => void (await chunks.return(undefined)),
    },
    { highWaterMark: 0 },
  );
}
