/**
 * Keeps the memory of many downloads within one budget. An open read holds whole blocks and reads ahead, which is
 * several MiB for as long as its client takes. So the more downloads there are, the shorter each one's reads get,
 * and when even those do not fit, they take turns.
 * @module
 */
import { describeValue, type Files, StowageError, toReadableStream } from '@x/primitives';
import type { RangeOptions } from '@x/primitives/files';
import { Turns } from './turns.ts';

const MiB = 2 ** 20;
const BUDGET = 30 * MiB;
/** The most that one read holds, however long it is. */
const READ_AHEAD = 12 * MiB;
/** The longest read among many. It fits beside two that are not limited, even while those wait for their source. */
const MAX_SHARE = 3 * MiB;
/** What a read costs besides its own bytes: the rest of the blocks at its ends, and copies that await the collector. */
const OVERHEAD = 3 * MiB;
/** What all downloads together may have waiting in their sockets, whether or not they have a read open. */
const SEND_BUDGET = 2 * MiB;
const MIN_PIECE = 2 ** 14;
/** A file of up to this size needs no turn. */
const SMALL_FILE = 2 ** 16;

/** Returns the same files, with reads that share one budget. */
export function limitReads(files: Files): Files {
  const turns = new Turns(BUDGET);
  let downloads = 0;
  const isCrowded = (): boolean => downloads * READ_AHEAD > BUDGET;

  /** Where a read from `start` must stop. Blocks commonly end at a whole MiB, and one that is cut is read twice. */
  function limitFrom(start: number): number {
    if (!isCrowded()) return Number.POSITIVE_INFINITY;
    const share = downloads * (MAX_SHARE + OVERHEAD) <= BUDGET ? MAX_SHARE : MiB;
    return start - (start % MiB) + share;
  }

  async function* download(
    name: string,
    offset: number,
    end: number,
    options: RangeOptions,
  ): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    downloads++;
    try {
      for (let position = offset; position < end; ) {
        const start = position;
        const length = Math.min(end, limitFrom(start)) - start;
        const stream = files.read(name, { ...options, offset: start, length });
        const turn = await turns.take(stream, Math.min(READ_AHEAD, length + OVERHEAD), options);
        try {
          // The limit is asked for again, so that a long read ends when others arrive.
          while (position < Math.min(start + length, limitFrom(start))) {
            const pieceSize = Math.max(MIN_PIECE, Math.floor(SEND_BUDGET / downloads));
            const piece = await turn.next(isCrowded() ? pieceSize : undefined);
            if (piece === undefined) break;
            position += piece.length;
            yield piece;
          }
        } finally {
          await turn.end();
        }
        if (position === start)
          throw new StowageError('SHORT_READ', `${describeValue(name)} ends at ${start}`);
      }
    } finally {
      downloads--;
    }
  }

  return {
    trust: files.trust,
    warnings: files.warnings,
    list: (...args) => files.list(...args),
    stat: (...args) => files.stat(...args),
    readEach: (...args) => files.readEach(...args),
    read(name, options = {}) {
      const { offset = 0, length } = options;
      // The gateway leaves out the length only to find a file's size.
      if (length === undefined || offset + length <= SMALL_FILE) return files.read(name, options);
      return toReadableStream(download(name, offset, offset + length, options));
    },
  };
}
