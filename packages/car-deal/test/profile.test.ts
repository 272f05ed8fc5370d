import { createMemorySink } from '@x/primitives';
import { CID } from 'multiformats/cid';
import { describe, expect, test } from 'vitest';
import { listTree } from '../src/adapters/node/index.ts';
import { createBlock, RAW } from '../src/format/block.ts';
import { completeLeaf, completeNode, LEAF_SIZE } from '../src/format/tree-plan.ts';
import { writeFolder, writeFolderDeals } from '../src/index.ts';
import { planInput } from '../src/operations/write/folder-input.ts';
import { hashesOf, MiB, readAll } from './support/folders.ts';
import { KUBO_LARGE_FILES, KUBO_TREES, projectTree, writeTree } from './support/kubo-trees.ts';

const profile = 'unixfs-v1-2025';
const contentsOf = (items) =>
  Object.fromEntries(items.filter((item) => item.content).map(({ name, content }) => [name, content]));

describe('the profile gives the root that Kubo gave', () => {
  test.each(KUBO_TREES)('$title', async ({ items, root, rootSize }) => {
    const output = createMemorySink();
    const packed = await writeFolder(items(), output, { profile });
    expect([String(packed.root), packed.rootPath]).toEqual([root, '']);
    expect(hashesOf(await readAll(output.blob()))).toEqual(hashesOf(contentsOf(items())));
    if (rootSize) expect((await planInput(items(), { profile })).tree.blockSizes.at(-1)).toBe(rootSize);
  });

  test.each(KUBO_LARGE_FILES)('a file of $title', async ({ items, size, root }) => {
    const { tree } = await planInput(items(), { profile });
    // All leaves but the last are equal, so two are hashed instead of a gibibyte.
    const leaf = (block) =>
      completeLeaf(
        tree,
        block,
        createBlock(RAW, new Uint8Array(Math.min(LEAF_SIZE, size - block * LEAF_SIZE))),
      );
    const digests = new Uint8Array(32 * tree.blockSizes.length);
    let last = leaf(0);
    for (const block of tree.blockSizes.keys()) {
      if (block === tree.leafCount - 1) last = leaf(block);
      if (block >= tree.leafCount) last = completeNode(tree, block, digests);
      digests.set(last.cid.subarray(4), 32 * block);
    }
    expect(String(CID.decode(last.cid))).toBe(root);
  });

  test.skipIf(process.platform === 'win32')('modes, times and links that are read from disk', async () => {
    const items = await listTree(writeTree(projectTree()), { preserve: true });
    const { root } = await writeFolder(items, () => {}, { profile });
    expect(String(root)).toBe(KUBO_TREES.find((tree) => tree.items === projectTree).root);
  });
});

test('fileRanges finds the content inside the dag-pb leaves that the profile has with attributes', async () => {
  const contents = contentsOf(projectTree());
  const found = Object.fromEntries(
    Object.entries(contents).map(([name, { length }]) => [name, new Uint8Array(length)]),
  );
  async function save({ writeTo, fileRanges }) {
    const output = createMemorySink();
    await writeTo(output);
    const deal = new Uint8Array(await output.blob().arrayBuffer());
    for (const { name, fileOffset, offset, length } of fileRanges())
      found[name].set(deal.subarray(offset, offset + length), fileOffset);
  }
  const { deals } = await writeFolderDeals(projectTree(), save, { profile, split: 4 * MiB });
  expect(deals.length).toBeGreaterThan(1);
  expect(hashesOf(found)).toEqual(hashesOf(contents));
});

test('an unknown profile is refused', async () => {
  await expect(writeFolder([], () => {}, { profile: 'unixfs-v0-2015' })).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
  });
});
