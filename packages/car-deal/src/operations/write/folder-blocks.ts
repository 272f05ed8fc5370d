/** The blocks of a planned folder, in the order in which its deals hold them. @module */
import type { HashOptions, Piece } from '@x/data-segment';
import { describeValue, equalBytes, StowageError } from '@x/primitives';
import { type Block, createBlock, DIGEST_SIZE, digestIn, digestOf, RAW } from '../../format/block.ts';
import { IndexEntries, type IndexPage, KEY_SIZE, type Location } from '../../format/block-index.ts';
import { sectionSize } from '../../format/car.ts';
import { locateBlocks } from '../../format/deal-layout.ts';
import { type FolderPlan, manifestOf } from '../../format/folder-plan.ts';
import { encodeManifest } from '../../format/manifest.ts';
import { completeLeaf, completeNode, countLeaves } from '../../format/tree-plan.ts';
import { readLeaves, type SizedContent } from './leaves.ts';

interface BuiltIndex {
  readonly blocks: readonly Block[];
  readonly pages: readonly IndexPage[];
}

export class FolderBlocks {
  readonly #plan: FolderPlan;
  readonly #files: readonly SizedContent[];
  readonly #options: HashOptions;
  /** By block number. It is flat, because an object for each block would take ten times the memory. */
  readonly #digests: Uint8Array;
  #index: BuiltIndex | undefined;

  constructor(plan: FolderPlan, files: readonly SizedContent[], options: HashOptions) {
    this.#plan = plan;
    this.#files = files;
    this.#options = options;
    this.#digests = plan.digests ?? new Uint8Array(plan.tree.blockSizes.length * DIGEST_SIZE);
  }

  /**
   * The plan's sequence from a position on. The blocks before it must have been yielded by an earlier call.
   * A block's bytes are valid only until the next block is asked for.
   * @throws {StowageError} `SOURCE_CHANGED` if a file differs from what was compared with the base.
   */
  async *from(start: number): AsyncGenerator<Block> {
    const { tree, stored, leafCount, blockSizes, pageSizes } = this.#plan;
    let position = start;
    if (start < leafCount) {
      this.#index = undefined;
      const wanted = new Uint8Array(tree.leafCount);
      for (let i = start; i < leafCount; i++) wanted[stored[i] as number] = 1;
      for await (const raw of readLeaves(this.#files, this.#options, (leaf) => wanted[leaf] === 1)) {
        const leaf = stored[position++] as number;
        yield this.#noted(leaf, completeLeaf(tree, leaf, raw));
      }
    }
    const catalogueLength = stored.length - leafCount + pageSizes.length;
    for (; position < blockSizes.length; position++) {
      const firstCopy = leafCount + ((position - leafCount) % catalogueLength);
      const node = stored[firstCopy];
      yield node === undefined
        ? (this.#builtIndex().blocks[firstCopy - stored.length] as Block)
        : this.#noted(node, completeNode(tree, node, this.#digests));
    }
  }

  /** The root and the manifest. The sequence must have been yielded up to the end of the first index. */
  trailer(earlierDeals: readonly Piece[]): [root: Block, manifest: Block] {
    const { tree, deals, labels, format } = this.#plan;
    const root = completeNode(tree, tree.blockSizes.length - 1, this.#digests);
    const size = sectionSize(root.bytes.length);
    const rootCopies = labels
      .filter((_, number) => deals[number]?.isLast)
      .map(({ deal, manifestOffset }) => ({ deal, offset: manifestOffset - size, size }));
    const { pages } = this.#builtIndex();
    const manifest = manifestOf(this.#plan, { rootDigest: digestOf(root), rootCopies }, pages, earlierDeals);
    return [root, createBlock(RAW, encodeManifest(manifest, format))];
  }

  #noted(number: number, block: Block): Block {
    const digest = digestOf(block);
    if (this.#plan.digests === undefined) this.#digests.set(digest, number * DIGEST_SIZE);
    else if (!equalBytes(digest, digestIn(this.#digests, number))) throw changed(this.#files, number);
    return block;
  }

  #builtIndex(): BuiltIndex {
    this.#index ??= buildIndex(this.#plan, this.#digests);
    return this.#index;
  }
}

function buildIndex(plan: FolderPlan, digests: Uint8Array): BuiltIndex {
  const { history, stored, leafCount, entrySize, pageSizes, deals, blockSizes } = plan;
  const entries = new IndexEntries(new Uint8Array(pageSizes.reduce((sum, size) => sum + size, 0)), entrySize);
  entries.bytes.set(history.entries);
  let entryCount = history.entries.length / entrySize;
  const pageCopies = pageSizes.map((): Location[] => []);
  let position = 0;
  for (const location of locateBlocks(deals, blockSizes, history.deals.length)) {
    if (position === stored.length + pageSizes.length) position = leafCount;
    const block = stored[position];
    if (block === undefined) pageCopies[position - stored.length]?.push(location);
    else entries.set(entryCount++, digestIn(digests, block), location);
    position++;
  }

  entries.sort();
  const { bytes } = entries;
  const fullPage = pageSizes[0] ?? 0;
  const blocks = pageSizes.map((size, page) =>
    createBlock(RAW, bytes.subarray(page * fullPage).subarray(0, size)),
  );
  const pages = blocks.map((block, page) => ({
    firstKey: block.bytes.subarray(0, KEY_SIZE),
    digest: digestOf(block),
    copies: pageCopies[page] as Location[],
  }));
  return { blocks, pages };
}

function changed(files: readonly SizedContent[], leaf: number): StowageError {
  let file = 0;
  for (let end = 0; end <= leaf; file++) end += countLeaves((files[file] as SizedContent).size);
  const { name } = files[file - 1] as SizedContent;
  const message = `${describeValue(name)} changed after it was compared with the base`;
  return new StowageError('SOURCE_CHANGED', message, { details: { name } });
}
