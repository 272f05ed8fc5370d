/**
 * The UnixFS tree of a folder. By default it has the settings of ipfs-car, and with a profile those of Kubo, so that
 * both get the same root CID. Its shape and the size of every block follow from names, sizes and attributes, so
 * planning reads no file.
 * @module
 */
import { checkLimit, createSha256, encodeUtf8, yieldToEventLoop } from '@x/primitives';
import type { Attributes } from './attributes.ts';
import { type Block, createBlock, DAG_PB, RAW } from './block.ts';
import { Drafts, draftSize, finishDraft, type Link } from './draft.ts';
import {
  type Directory,
  isFile,
  nestItems,
  type SizedFile,
  type SymlinkItem,
  type TreeItem,
} from './nest-items.ts';
import { bucketPrefix, encodeShardData, HASH_SIZE, hashName } from './shard.ts';
import { directoryData, fileData, frameLeaf, type LeafFrame, symlinkData } from './unixfs-data.ts';

export type { SizedFile };

/** A named set of UnixFS settings, from IPIP-499. Tools that follow the same profile give a folder the same CID. */
export type Profile = 'unixfs-v1-2025';

/** Files are cut into blocks of this size. */
export const LEAF_SIZE: number = 2 ** 20;
/** The most links in one node of a file. */
const FILE_WIDTH = 1024;
/** By default, a directory with more entries than this is sharded. */
const MAX_FLAT_ENTRIES = 1000;
/** With the profile, a directory is sharded if its block would be longer than this. */
const MAX_FLAT_SIZE = 256 * 2 ** 10;
/** Enough for 16 TiB. Each leaf takes about 150 bytes of memory while the folder is packed. */
const MAX_LEAVES = 2 ** 24;
const NO_FRAME: LeafFrame = { head: [], tail: [] };

/** Blocks are numbered: first the leaves, in the order of the files, and then the nodes. */
export interface TreePlan {
  readonly leafCount: number;
  /** The nodes, as drafts. Children come before their parents, so the root is last. */
  readonly drafts: Drafts;
  /** By block number. */
  readonly blockSizes: readonly number[];
  /** Present if the leaves are dag-pb and not raw. A leaf has attributes if it is a whole file. */
  readonly leafAttributes: readonly (Attributes | undefined)[] | undefined;
  /** The folders above the root directory, such as `2024/june`, or the empty string. */
  readonly prefix: string;
  /** A SHA-256 digest of all names, sizes and attributes. */
  readonly fingerprint: Uint8Array;
}

/** @throws {StowageError} `UNSAFE_NAME`, `DUPLICATE_NAME` or `LIMIT_EXCEEDED`. */
export async function planTree(
  items: readonly TreeItem[],
  signal: AbortSignal | undefined,
  profile?: Profile,
): Promise<TreePlan> {
  let root = await nestItems(items, signal);
  const above: string[] = [];
  // ipfs-car takes the deepest folder that holds every file as the root.
  for (let only = onlyFolder(root); only !== undefined && profile === undefined; only = onlyFolder(root)) {
    above.push(only[0]);
    root = only[1];
  }
  const planner = new TreePlanner(items, signal, profile);
  await planner.addDirectory('', root);
  return planner.finish(above.join('/'));
}

/** An empty file still has one leaf. */
export function countLeaves(size: number): number {
  return Math.max(1, Math.ceil(size / LEAF_SIZE));
}

export function codecOf({ leafCount, leafAttributes }: TreePlan, block: number): number {
  return block < leafCount && leafAttributes === undefined ? RAW : DAG_PB;
}

/** What the block of a leaf holds besides its `size` bytes of a file. */
export function leafFrame({ leafAttributes }: TreePlan, block: number, size: number): LeafFrame {
  return leafAttributes === undefined ? NO_FRAME : frameLeaf(size, leafAttributes[block]);
}

/** The block that the tree has for a part of a file, which is usually the raw block itself. */
export function completeLeaf(tree: TreePlan, block: number, raw: Block): Block {
  if (tree.leafAttributes === undefined) return raw;
  const { head, tail } = leafFrame(tree, block, raw.bytes.length);
  const bytes = new Uint8Array(tree.blockSizes[block] as number);
  bytes.set(head);
  bytes.set(raw.bytes, head.length);
  bytes.set(tail, bytes.length - tail.length);
  return createBlock(DAG_PB, bytes);
}

/** @param digests has each block's digest, by block number. Those of the node's children must be known. */
export function completeNode(tree: TreePlan, block: number, digests: Uint8Array): Block {
  const draft = tree.drafts.at(block - tree.leafCount);
  const bytes = finishDraft(draft, digests, (child) => codecOf(tree, child));
  return createBlock(DAG_PB, bytes);
}

/** A directory that was listed itself is never left out, because its attributes would be lost. */
function onlyFolder({ children, item }: Directory): [string, Directory] | undefined {
  if (children.size !== 1 || item !== undefined) return undefined;
  const [name, child] = children.entries().next().value as [string, Directory | number];
  return typeof child === 'number' ? undefined : [name, child];
}

function leafSize(fileSize: number, leaf: number): number {
  return Math.min(LEAF_SIZE, fileSize - leaf * LEAF_SIZE);
}

class TreePlanner {
  readonly #items: readonly TreeItem[];
  readonly #signal: AbortSignal | undefined;
  readonly #profile: Profile | undefined;
  /** The number of each file's first leaf, by its position among the items. */
  readonly #firstLeaves: Uint32Array;
  readonly #leafAttributes: (Attributes | undefined)[] | undefined;
  readonly #blockSizes: number[] = [];
  readonly #drafts = new Drafts();
  readonly #leafCount: number;
  readonly #fingerprint = createSha256();

  constructor(items: readonly TreeItem[], signal: AbortSignal | undefined, profile: Profile | undefined) {
    const leafCount = items.reduce((sum, item) => sum + (isFile(item) ? countLeaves(item.size) : 0), 0);
    checkLimit('the number of blocks for these files', leafCount, MAX_LEAVES);
    this.#leafCount = leafCount;
    this.#items = items;
    this.#signal = signal;
    this.#profile = profile;
    this.#firstLeaves = new Uint32Array(items.length);
    // Kubo cannot add attributes to a file with raw leaves, so to get its CID, the leaves must be dag-pb.
    const hasFrames = profile !== undefined && items.some(({ attributes }) => attributes !== undefined);
    this.#leafAttributes = hasFrames ? [] : undefined;
    for (const [position, item] of items.entries()) {
      this.#firstLeaves[position] = this.#blockSizes.length;
      if (isFile(item)) this.#addLeaves(item);
    }
  }

  finish(prefix: string): TreePlan {
    const drafts = this.#drafts;
    const blockSizes = this.#blockSizes;
    const leafCount = this.#leafCount;
    const fingerprint = this.#fingerprint.digest();
    return { leafCount, drafts, blockSizes, leafAttributes: this.#leafAttributes, prefix, fingerprint };
  }

  async addDirectory(name: string, { children, item }: Directory): Promise<Link> {
    const links: Link[] = [];
    for (const [childName, child] of children) {
      if (typeof child !== 'number') links.push(await this.addDirectory(childName, child));
      else links.push(this.#addItem(childName, child));
      await yieldToEventLoop(this.#signal);
    }
    const data = directoryData(item?.attributes);
    const isFlat =
      this.#profile === undefined
        ? links.length <= MAX_FLAT_ENTRIES
        : draftSize(data, links) <= MAX_FLAT_SIZE;
    return isFlat
      ? this.#addNode(name, data, links)
      : this.#addShardedDirectory(name, links, item?.attributes);
  }

  #addLeaves(file: SizedFile): void {
    const count = countLeaves(file.size);
    for (let leaf = 0; leaf < count; leaf++) {
      let size = leafSize(file.size, leaf);
      if (this.#leafAttributes !== undefined) {
        const attributes = count === 1 ? this.#attributesOf(file) : undefined;
        const { head, tail } = frameLeaf(size, attributes);
        this.#leafAttributes.push(attributes);
        this.#fingerprint.update(Uint8Array.from(tail));
        size += head.length + tail.length;
      }
      this.#blockSizes.push(size);
    }
  }

  /** Kubo stores no mode for a file that has no permissions at all. */
  #attributesOf({ attributes }: SizedFile): Attributes | undefined {
    return this.#profile !== undefined && attributes?.mode === 0 ? { mtime: attributes.mtime } : attributes;
  }

  #addItem(name: string, position: number): Link {
    const item = this.#items[position] as SizedFile | SymlinkItem;
    if (isFile(item)) return this.#addFile(name, item, this.#firstLeaves[position] as number);
    return this.#addNode(name, symlinkData(encodeUtf8(item.target), item.attributes), []);
  }

  /** A balanced tree: every level is cut into groups from the left, until one node remains. */
  #addFile(name: string, file: SizedFile, first: number): Link {
    const { size } = file;
    const attributes = this.#attributesOf(file);
    // A raw block has no place for attributes, so with those, even a file of one leaf gets a node.
    if (size <= LEAF_SIZE && (attributes === undefined || this.#leafAttributes !== undefined)) {
      return this.#linkToLeaf(name, first);
    }
    let level: Link[] = [];
    for (let leaf = 0; leaf < countLeaves(size); leaf++) level.push(this.#linkToLeaf('', first + leaf));
    // `span` is how many of the file's bytes lie under each full link of the level.
    for (let span = LEAF_SIZE; ; span *= FILE_WIDTH) {
      const partSizes = level.map((_, i) => Math.min(span, size - i * span));
      if (level.length <= FILE_WIDTH) return this.#addNode(name, fileData(partSizes, attributes), level);
      const parents: Link[] = [];
      for (let start = 0; start < level.length; start += FILE_WIDTH) {
        const data = fileData(partSizes.slice(start, start + FILE_WIDTH), undefined);
        parents.push(this.#addNode('', data, level.slice(start, start + FILE_WIDTH)));
      }
      level = parents;
    }
  }

  #linkToLeaf(name: string, block: number): Link {
    return { name, block, dagSize: this.#blockSizes[block] as number };
  }

  async #addShardedDirectory(
    name: string,
    entries: Link[],
    attributes: Attributes | undefined,
  ): Promise<Link> {
    const hashes = new Uint8Array(entries.length * HASH_SIZE);
    for (const [position, entry] of entries.entries()) {
      hashes.set(hashName(entry.name), position * HASH_SIZE);
      await yieldToEventLoop(this.#signal);
    }

    /** `members` are positions in `entries`. It sorts them in place, so that each bucket is a range of them. */
    const addShard = async (shardName: string, members: Uint32Array, depth: number): Promise<Link> => {
      checkLimit('the number of hash bytes that two names in one folder share', depth, HASH_SIZE - 1);
      await yieldToEventLoop(this.#signal);
      const bucketAt = (position: number): number => hashes[position * HASH_SIZE + depth] as number;
      members.sort((a, b) => bucketAt(a) - bucketAt(b));
      const buckets: number[] = [];
      const links: Link[] = [];
      for (let start = 0, end = 1; start < members.length; start = end++) {
        const first = members[start] as number;
        const bucket = bucketAt(first);
        while (end < members.length && bucketAt(members[end] as number) === bucket) end++;
        buckets.push(bucket);
        const { name, block, dagSize } = entries[first] as Link;
        if (end - start === 1) links.push({ name: bucketPrefix(bucket) + name, block, dagSize });
        else links.push(await addShard(bucketPrefix(bucket), members.subarray(start, end), depth + 1));
      }
      return this.#addNode(shardName, encodeShardData(buckets, depth === 0 ? attributes : undefined), links);
    };
    return addShard(name, Uint32Array.from(entries.keys()), 0);
  }

  #addNode(name: string, data: readonly number[], links: readonly Link[]): Link {
    const draft = this.#drafts.add(data, links);
    const size = draft.length;
    this.#fingerprint.update(draft);
    const block = this.#blockSizes.push(size) - 1;
    return { name, block, dagSize: links.reduce((sum, link) => sum + link.dagSize, size) };
  }
}
