/**
 * Hashes many overlapping ranges of a deal in one pass. Each range is a node of the deal's tree, so
 * the deal is cut at every start and end, each part is hashed once, and the tree joins them up.
 * An index that names half the deal 262,144 times costs no more than one that names it once.
 * @module
 */
import type { ByteSource } from '@x/primitives';
import type { DealTree, Range } from '../../format/deal-tree.ts';
import { capacityOf } from '../../format/piece.ts';
import { capacityAt, NODE_SIZE, tallestSubtree } from '../../hashing/kernel.ts';
import { type HashOptions, Pipeline, type RangeHandler } from '../pool/pipeline.ts';

/** Reading through a gap this small is cheaper than another request. */
const BRIDGED_GAP = 2 ** 20;

/** Sets nodes in `tree`, after which it knows the root of each range. */
export function hashRanges(
  source: ByteSource,
  ranges: readonly Range[],
  tree: DealTree,
  options: HashOptions,
): Promise<void> {
  const edges = ranges.flatMap(({ offset, size }) => [offset, offset + size]);
  const cuts = Float64Array.from(edges, capacityOf).sort();
  const runs = joinRanges(ranges);
  const total = runs.reduce((sum, run) => sum + capacityOf(run.size), 0);
  const pipeline = new Pipeline(total, options);
  let nextCut = 0;

  const handler: RangeHandler = {
    split(start, length) {
      const lengths: number[] = [];
      for (let position = start; position < start + length; position += lengths.at(-1) as number) {
        while ((cuts[nextCut] as number) <= position) nextCut++;
        const room = Math.min(cuts[nextCut] as number, start + length) - position;
        lengths.push(capacityAt(tallestSubtree(position, room)));
      }
      return lengths;
    },
    onHashed(start, lengths, { roots }) {
      let position = start;
      for (const [i, length] of lengths.entries()) {
        const range = { offset: (position / 127) * 128, size: (length / 127) * 128 };
        tree.setRoot(range, roots.subarray(i * NODE_SIZE, (i + 1) * NODE_SIZE));
        position += length;
      }
      pipeline.advance(position - start);
    },
    // What is not set in the tree counts as zeros.
    onHole: (_, length) => pipeline.advance(length),
  };

  return pipeline.run(total, async () => {
    for (const run of runs)
      await pipeline.addRange(source, capacityOf(run.offset), capacityOf(run.size), handler);
  });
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
