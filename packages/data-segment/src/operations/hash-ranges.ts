/**
 * Hashes many overlapping ranges of a deal in one pass. Each range is a node of the deal's tree, so
 * the deal is cut at every start and end, each cut is hashed once, and the tree joins them up.
 * An index that names half the deal 262,144 times costs no more than one that names it once.
 * @module
 */
import { type BackendOptions, type ByteSource, chunksOf, streamRange, type WorkOptions } from '@x/primitives';
import type { DealTree } from '../format/deal-tree.ts';
import { capacityOf, MIN_PIECE_SIZE } from '../format/piece.ts';
import { PieceHasher } from '../hashing/piece-hasher.ts';

/** Padded, in whole Fr32 blocks. */
interface Range {
  readonly offset: number;
  readonly size: number;
}

/** Reading through a gap this small is cheaper than another request. */
const BRIDGED_GAP = 2 ** 20;

export async function hashRanges(
  source: ByteSource,
  ranges: readonly Range[],
  tree: DealTree,
  options: BackendOptions & WorkOptions,
): Promise<void> {
  const cuts = Float64Array.from(ranges.flatMap(({ offset, size }) => [offset, offset + size])).sort();
  const runs = joinRanges(ranges);
  const total = runs.reduce((sum, run) => sum + capacityOf(run.size), 0);
  const hasher = new PieceHasher(options);
  let nextCut = 0;
  let done = 0;

  function nodeAt(offset: number): Range {
    while ((cuts[nextCut] as number) <= offset) nextCut++;
    const room = (cuts[nextCut] as number) - offset;
    let size = MIN_PIECE_SIZE;
    while (offset % (2 * size) === 0 && 2 * size <= room) size *= 2;
    return { offset, size };
  }

  for (const run of runs) {
    let node = nodeAt(run.offset);
    let missing = capacityOf(node.size);
    const { signal } = options;
    for await (const chunk of chunksOf(
      streamRange(source, capacityOf(run.offset), capacityOf(run.size), { signal }),
    )) {
      for (let used = 0; used < chunk.length; ) {
        const part = chunk.subarray(used, used + missing);
        hasher.update(part);
        used += part.length;
        missing -= part.length;
        if (missing > 0) continue;
        tree.setRoot(node, hasher.digest().root);
        hasher.reset();
        node = nodeAt(node.offset + node.size);
        missing = capacityOf(node.size);
      }
      done += chunk.length;
      options.onProgress?.({ done, total });
    }
  }
}

function joinRanges(ranges: readonly Range[]): Range[] {
  const runs: { offset: number; size: number }[] = [];
  for (const { offset, size } of ranges.toSorted((a, b) => a.offset - b.offset)) {
    const last = runs.at(-1);
    if (last === undefined || offset > last.offset + last.size + BRIDGED_GAP) runs.push({ offset, size });
    else last.size = Math.max(last.size, offset + size - last.offset);
  }
  return runs;
}
