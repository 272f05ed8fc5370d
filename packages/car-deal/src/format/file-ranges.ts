/** Where the files' own bytes lie in a deal. @module */
import { type DealLayout, locateBlocks } from './deal-layout.ts';
import type { FolderPlan } from './folder-plan.ts';
import { countLeaves, LEAF_SIZE, leafFrame, type SizedFile } from './tree-plan.ts';

/** A part of a file that a deal holds unchanged. */
export interface FileRange {
  readonly name: string;
  readonly fileOffset: number;
  /** Where the part starts in the deal's file. */
  readonly offset: number;
  readonly length: number;
}

/** @param files in the order of their leaves. */
export function* fileRangesOf(
  { tree, deals, blockSizes }: FolderPlan,
  files: readonly SizedFile[],
  position: number,
): Generator<FileRange> {
  const deal = deals[position] as DealLayout;
  const locations = locateBlocks([deal], blockSizes);
  let earlierBlocks = deal.segments[0]?.start ?? 0;
  let block = earlierBlocks;
  for (const { name, size } of files) {
    for (let leaf = earlierBlocks; leaf < countLeaves(size); leaf++) {
      const { done, value: section } = locations.next();
      if (done) return;
      const length = Math.min(LEAF_SIZE, size - leaf * LEAF_SIZE);
      const end = section.offset + section.size - leafFrame(tree, block++, length).tail.length;
      yield { name, fileOffset: leaf * LEAF_SIZE, offset: end - length, length };
    }
    earlierBlocks = Math.max(0, earlierBlocks - countLeaves(size));
  }
}
