/** Where the files' own bytes lie in a deal. @module */
import { type DealLayout, locateBlocks, type SegmentLayout } from './deal-layout.ts';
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
  { tree, deals, blockSizes, stored, leafCount }: FolderPlan,
  files: readonly SizedFile[],
  number: number,
): Generator<FileRange> {
  const deal = deals[number] as DealLayout;
  let position = (deal.segments[0] as SegmentLayout).start;
  let file = 0;
  let firstLeaf = 0;
  for (const section of locateBlocks([deal], blockSizes)) {
    if (position >= leafCount) return;
    const leaf = stored[position++] as number;
    while (leaf >= firstLeaf + countLeaves((files[file] as SizedFile).size)) {
      firstLeaf += countLeaves((files[file++] as SizedFile).size);
    }
    const { name, size } = files[file] as SizedFile;
    const fileOffset = (leaf - firstLeaf) * LEAF_SIZE;
    const length = Math.min(LEAF_SIZE, size - fileOffset);
    const end = section.offset + section.size - leafFrame(tree, leaf, length).tail.length;
    yield { name, fileOffset, offset: end - length, length };
  }
}
