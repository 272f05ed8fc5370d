/** The blocks of a planned folder, in the order in which its deals hold them. @module */
import type { Piece } from '@x/data-segment';
import { concatBytes } from '@x/primitives';
import { type Block, createBlock, DIGEST_SIZE, RAW } from '../../format/block.ts';
import { encodeIndexEntry, encodePages, INDEX_ENTRY_SIZE, type Location } from '../../format/block-index.ts';
import { sectionSize } from '../../format/car.ts';
import { locateBlocks } from '../../format/deal-layout.ts';
import type { FolderPlan } from '../../format/folder-plan.ts';
import { encodeManifest } from '../../format/manifest.ts';
import { completeLeaf, completeNode } from '../../format/tree-plan.ts';

/**
 * A block's bytes are valid only until the next block is asked for.
 * @param earlierDeals is read when the manifest, the very last block, is asked for.
 */
export async function* folderBlocks(
  { tree, deals, blockSizes }: FolderPlan,
  leaves: AsyncIterable<Block>,
  earlierDeals: readonly Piece[],
): AsyncGenerator<Block> {
  // Flat arrays, because an object for each block would take ten times the memory.
  const indexedCount = tree.blockSizes.length - 1;
  const digests = new Uint8Array(indexedCount * DIGEST_SIZE);
  const entries = new Uint8Array(indexedCount * INDEX_ENTRY_SIZE);
  const locations = locateBlocks(deals, blockSizes);
  let count = 0;

  function indexed(block: Block): Block {
    const digest = digestOf(block);
    digests.set(digest, count * DIGEST_SIZE);
    entries.set(encodeIndexEntry(digest, locations.next().value as Location), count * INDEX_ENTRY_SIZE);
    count++;
    return block;
  }

  for await (const leaf of leaves) yield indexed(completeLeaf(tree, count, leaf));
  while (count < indexedCount) yield indexed(completeNode(tree, count, digests));

  const pages: Uint8Array[] = [];
  for (const page of encodePages(entries)) {
    pages.push(encodeIndexEntry(page, locations.next().value as Location));
    yield createBlock(RAW, page);
  }

  const root = completeNode(tree, indexedCount, digests);
  yield root;
  const manifest = encodeManifest({
    rootDigest: digestOf(root),
    rootSectionSize: sectionSize(root.bytes.length),
    prefix: tree.prefix,
    earlierDeals,
    pages: concatBytes(pages),
  });
  yield createBlock(RAW, manifest);
}

function digestOf({ cid }: Block): Uint8Array {
  return cid.subarray(-DIGEST_SIZE);
}
