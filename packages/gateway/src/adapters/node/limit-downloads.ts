/**
 * Keeps the memory of many downloads within one budget. An open read holds whole blocks and reads ahead, which is
 * several MiB for as long as its client takes. So the more downloads there are, the shorter each one's reads get,
 * and when even those do not fit, they take turns.
 * @module
 */
import { StowageError, toReadableStream } from '@x/primitives';
import type { Download } from '../../download.ts';
import { Turn, Turns } from './turns.ts';

const MiB = 2 ** 20;
const BUDGET = 30 * MiB;
/** What a read holds at first. A deal's grows to 32 MiB if its client keeps up, but only two reads are that long. */
const READ_AHEAD = 12 * MiB;
/** The longest read among many. It fits beside two that are not limited, even while those wait for their source. */
const MAX_SHARE = 3 * MiB;
/** What a read costs besides its own bytes: the rest of the blocks at its ends, and copies that await the collector. */
const OVERHEAD = 3 * MiB;
/** What all downloads together may have waiting in their sockets, whether or not they have a read open. */
const SEND_BUDGET = 8 * MiB;
const MIN_PIECE = 2 ** 14;
const MAX_PIECE = 2 ** 18;

/** Returns a function whose downloads share one budget. */
export function limitDownloads(): Download {
  const turns = new Turns(BUDGET, BUDGET - MAX_SHARE - OVERHEAD);
  let downloads = 0;
  const isCrowded = (): boolean => downloads * READ_AHEAD > BUDGET;

  /** Where a read from `start` must stop. Blocks commonly end at a whole MiB, and one that is cut is read twice. */
  function limitFrom(start: number): number {
    if (!isCrowded()) return Number.POSITIVE_INFINITY;
    const share = downloads * (MAX_SHARE + OVERHEAD) <= BUDGET ? MAX_SHARE : MiB;
    return start - (start % MiB) + share;
  }

  async function* download(...[read, range]: Parameters<Download>): AsyncGenerator<Uint8Array> {
    const end = range.offset + (range.length ?? Number.POSITIVE_INFINITY);
    downloads++;
    try {
      for (let position = range.offset; position < end; ) {
        const start = position;
        const length = Math.min(end, limitFrom(start)) - start;
        const turn = new Turn(read, start, length);
        try {
          await turns.waitFor(turn, Math.min(READ_AHEAD, length + OVERHEAD), range);
          // The limit is asked for again, so that a long read ends when others arrive.
          while (position < Math.min(start + length, limitFrom(start))) {
            const pieceSize = Math.min(MAX_PIECE, Math.max(MIN_PIECE, Math.floor(SEND_BUDGET / downloads)));
            const piece = await turn.next(isCrowded() ? pieceSize : undefined);
            if (piece === undefined) break;
            position += piece.length;
            yield piece;
          }
        } finally {
          await turn.end();
        }
        if (position > start) continue;
        if (range.length === undefined) return;
        throw new StowageError('SHORT_READ', `the content ends at byte ${start}, and not at ${end}`);
      }
    } finally {
      downloads--;
    }
  }

  return (read, range) => toReadableStream(download(read, range));
}
