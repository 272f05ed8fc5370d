/** The piece commitment of a file, on as many threads as pay off. @module */
import { availableParallelism } from 'node:os';
import { type BackendOptions, checkInteger, throwIfAborted, type WorkOptions } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';
import { type ExactPiece, pieceSizeFor } from '../../format/piece.ts';
import { activeBackend } from '../../hashing/index.ts';
import {
  combinePieceParts,
  type PiecePart,
  type PieceRange,
  planPieceRanges,
} from '../../operations/piece-parts.ts';
import { checkEnd, type FileJob, hashRanges, takeRanges } from './file-job.ts';
import { startWorkers } from './workers.ts';

export interface FilePieceOptions extends WorkOptions, BackendOptions {
  /** The most threads to hash on, the calling one included. Default: one per core, up to 6. */
  readonly threads?: number | undefined;
}

/** Each worker costs memory; this many threads keep the process well under 200 MB. */
const DEFAULT_MAX_THREADS = 6;
const MAX_THREADS = 256;
/** About what the calling thread hashes in the time that a worker takes to start. */
const BYTES_PER_THREAD = { native: 2 ** 25, wasm: 2 ** 23, js: 2 ** 22 };
/** Small ranges let the threads end together; few keep the list short that each worker is sent. */
const MIN_RANGE_SIZE = 2 ** 22;
const MAX_RANGES = 4096;

/**
 * Computes a regular file's piece. A small file starts no worker, and where workers cannot run or
 * fail, the calling thread does their share.
 * @throws {StowageError} `SOURCE_CHANGED` when the file is written to meanwhile; `FILE_NOT_FOUND`, `IO_ERROR`.
 */
export async function computeFilePiece(path: string, options: FilePieceOptions = {}): Promise<ExactPiece> {
  const { threads = Math.min(availableParallelism(), DEFAULT_MAX_THREADS) } = options;
  checkInteger('threads', threads, 1, MAX_THREADS);
  const backend = activeBackend(options.backend);
  throwIfAborted(options.signal);
  return withFileSource(path, async ({ fd, size, checkUnchanged }) => {
    const ranges = planPieceRanges(size, {
      rangeSize: Math.max(MIN_RANGE_SIZE, pieceSizeFor(size) / MAX_RANGES),
    });
    const job = { path, fd, ranges, taken: new Int32Array(new SharedArrayBuffer(4)), backend };
    const worthwhile = Math.max(1, Math.floor(size / BYTES_PER_THREAD[backend]));
    const parts = await hashFile(job, size, Math.min(threads, worthwhile) - 1, options);
    await checkEnd(job, size);
    await checkUnchanged();
    return combinePieceParts(parts, size, { backend });
  });
}

async function hashFile(
  job: FileJob,
  total: number,
  workerCount: number,
  options: WorkOptions,
): Promise<PiecePart[]> {
  const { signal, onProgress } = options;
  const parts = new Map<number, PiecePart>();
  let done = 0;
  const workers = startWorkers(job, workerCount, add);

  function add(part: PiecePart): void {
    parts.set(part.payloadOffset, part);
    done += part.payloadSize;
    if (parts.size === job.ranges.length) workers.stop();
  }

  // Called on this thread's own turns only, so that an error from `onProgress` reaches the caller.
  let reported = 0;
  function report(): void {
    if (done > reported) onProgress?.({ done, total });
    reported = done;
    throwIfAborted(signal);
  }

  async function hashHere(ranges: Iterable<PieceRange>): Promise<void> {
    for await (const part of hashRanges(job, ranges, { signal })) {
      add(part);
      report();
    }
  }

  signal?.addEventListener('abort', workers.stop);
  try {
    await hashHere(takeRanges(job));
    await workers.ended;
    report();
    // What a failed worker left. If the file was at fault, the error is met again here.
    await hashHere(job.ranges.filter((range) => !parts.has(range.payloadOffset)));
    return [...parts.values()];
  } finally {
    signal?.removeEventListener('abort', workers.stop);
    // No worker may outlive the descriptor, whose number could be given to another file.
    workers.stop();
    await workers.ended;
  }
}
