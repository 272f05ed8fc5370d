/** The hashing of one file, as every thread sees it. @module */
import { read, readSync } from 'node:fs';
import { promisify } from 'node:util';
import { type AbortOptions, type Backend, escapeText, StowageError, throwIfAborted } from '@x/primitives';
import { withFileErrors } from '@x/primitives/node';
import { BATCH_PAYLOAD } from '../../hashing/engine.ts';
import { PieceHasher } from '../../hashing/piece-hasher.ts';
import type { PiecePart, PieceRange } from '../../operations/piece-parts.ts';

export interface FileJob {
  /** Only for messages: all threads read through `fd`, so that all read the same file. */
  readonly path: string;
  readonly fd: number;
  readonly ranges: readonly PieceRange[];
  /** How many ranges have been taken. Shared, so that no thread waits for another to hand out work. */
  readonly taken: Int32Array;
  readonly backend: Backend;
}

/** Whole batches, which the hasher takes without buffering them. */
const READ_SIZE = 4 * BATCH_PAYLOAD;

interface ReadOptions extends AbortOptions {
  /** For a thread with nothing else to do: it saves handing each read to the thread pool and back. */
  readonly blocking?: boolean | undefined;
}

const readAsync = promisify(read);

/** Yields the ranges that this thread gets to before any other does. */
export function* takeRanges({ ranges, taken }: FileJob): Generator<PieceRange> {
  for (;;) {
    const range = ranges[Atomics.add(taken, 0, 1)];
    if (range === undefined) return;
    yield range;
  }
}

/** Reads through one buffer, so that no garbage piles up however fast the disk is. */
export async function* hashRanges(
  job: FileJob,
  ranges: Iterable<PieceRange>,
  { signal, blocking }: ReadOptions,
): AsyncGenerator<PiecePart> {
  const hasher = new PieceHasher({ backend: job.backend });
  // The first range is the longest.
  const buffer = new Uint8Array(Math.min(job.ranges[0]?.payloadSize ?? 0, READ_SIZE));
  for (const range of ranges) {
    const end = range.payloadOffset + range.payloadSize;
    for (let at = range.payloadOffset; at < end; ) {
      throwIfAborted(signal);
      const bytesRead = await readAt(job, at, buffer.subarray(0, end - at), blocking);
      if (bytesRead === 0) throw sizeChanged(job.path, `it ends before byte ${at}`);
      hasher.update(buffer.subarray(0, bytesRead));
      at += bytesRead;
    }
    yield { ...range, root: hasher.digest().root };
    hasher.reset();
  }
}

/** Some files, such as those under /proc, hold more than their stated size. */
export async function checkEnd(job: FileJob, size: number): Promise<void> {
  const bytesRead = await readAt(job, size, new Uint8Array(1));
  if (bytesRead > 0) throw sizeChanged(job.path, `it goes on past ${size} bytes`);
}

/** Returns how many bytes it read. */
function readAt(
  { path, fd }: FileJob,
  position: number,
  into: Uint8Array,
  blocking = false,
): Promise<number> {
  return withFileErrors('read', path, async () =>
    blocking
      ? readSync(fd, into, 0, into.length, position)
      : (await readAsync(fd, into, 0, into.length, position)).bytesRead,
  );
}

function sizeChanged(path: string, evidence: string): StowageError {
  return new StowageError(
    'SOURCE_CHANGED',
    `${escapeText(path)} changed while it was being read: ${evidence}`,
  );
}
