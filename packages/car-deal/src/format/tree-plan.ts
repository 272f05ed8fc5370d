/**
 * The UnixFS tree of a folder, with the settings of ipfs-car, so that both get the same root CID.
 * Its shape and the size of every block follow from names and file sizes, so planning reads no file.
 * @module
 */
import { decode, encode, prepare } from '@ipld/dag-pb';
import {
  checkLimit,
  checkPaths,
  createSha256,
  describeValue,
  StowageError,
  viewOf,
  yieldToEventLoop,
} from '@x/primitives';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
import { DIGEST_SIZE, encodeCid, RAW } from './block.ts';
import { bucketOf, bucketPrefix, encodeShardData, MAX_SHARD_DEPTH } from './shard.ts';

/** Files are cut into raw blocks of this size. */
export const LEAF_SIZE: number = 2 ** 20;
/** The most links in one node of a file. */
const FILE_WIDTH = 1024;
/** A directory with more entries than this is sharded. */
const MAX_FLAT_ENTRIES = 1000;
/** Enough for 16 TiB. Each leaf takes about 150 bytes of memory while the folder is packed. */
const MAX_LEAVES = 2 ** 24;
const MAX_DEPTH = 1024;

const DIRECTORY_DATA = new UnixFS({ type: 'directory' }).marshal();

export interface SizedFile {
  readonly name: string;
  readonly size: number;
}

interface Link {
  readonly name: string;
  /** The number of the block that it points to. */
  readonly block: number;
  /** The bytes in that block and all blocks under it. */
  readonly dagSize: number;
}

/** Blocks are numbered: first the leaves, in the order of the files, and then the nodes. */
export interface TreePlan {
  readonly leafCount: number;
  /**
   * The dag-pb blocks as drafts, in which each link's CID is a placeholder that holds a block number.
   * Children come before their parents, so the root is last.
   */
  readonly drafts: readonly Uint8Array[];
  /** By block number. */
  readonly blockSizes: readonly number[];
  /** The folders above the root directory, such as `2024/june`, or the empty string. */
  readonly prefix: string;
  /** A SHA-256 digest of all names and sizes. */
  readonly fingerprint: Uint8Array;
}

/** Maps each name to a subdirectory, or to a file's position in the list of files. */
type Directory = Map<string, Directory | number>;

/** @throws {StowageError} `UNSAFE_NAME`, `DUPLICATE_NAME` or `LIMIT_EXCEEDED`. */
export async function planTree(
  files: readonly SizedFile[],
  signal: AbortSignal | undefined,
): Promise<TreePlan> {
  let root = await nest(files, signal);
  // ipfs-car takes the deepest folder that holds every file as the root.
  const above: string[] = [];
  for (let only = onlyFolder(root); only !== undefined; only = onlyFolder(root)) {
    above.push(only[0]);
    root = only[1];
  }
  const planner = new TreePlanner(files, signal);
  await planner.addDirectory('', root);
  return planner.finish(above.join('/'));
}

/** Turns a draft into the real block, once the CIDs of its children are known. */
export function completeDraft(draft: Uint8Array, cidOf: (block: number) => CID): Uint8Array {
  const node = decode(draft);
  for (const link of node.Links) link.Hash = cidOf(viewOf(link.Hash.multihash.digest).getUint32(0));
  return encode(node);
}

/** A placeholder has the length of a real CID, so a draft has the size of the finished block. */
function placeholderFor(block: number): CID {
  const digest = new Uint8Array(DIGEST_SIZE);
  viewOf(digest).setUint32(0, block);
  return CID.decode(encodeCid(RAW, digest));
}

/** An empty file still has one leaf. */
export function countLeaves(size: number): number {
  return Math.max(1, Math.ceil(size / LEAF_SIZE));
}

async function nest(files: readonly SizedFile[], signal: AbortSignal | undefined): Promise<Directory> {
  const root: Directory = new Map();
  for (const [position, { name }] of files.entries()) {
    const parts = splitName(name);
    let directory = root;
    for (const [depth, part] of parts.entries()) {
      const isFile = depth === parts.length - 1;
      const known = directory.get(part);
      if (known !== undefined && (isFile || typeof known === 'number')) throw nameClash(name, known, isFile);
      const child = known ?? (isFile ? position : new Map());
      directory.set(part, child);
      if (typeof child !== 'number') directory = child;
    }
    await yieldToEventLoop(signal);
  }
  return root;
}

function nameClash(name: string, known: Directory | number, isFile: boolean): StowageError {
  if (isFile && typeof known === 'number') {
    return new StowageError('DUPLICATE_NAME', `two files are named ${describeValue(name)}`, {
      details: { name },
    });
  }
  const message = `${describeValue(name)} clashes with another name: one path would be both a file and a folder`;
  return new StowageError('UNSAFE_NAME', message, { details: { reason: 'file-directory', name } });
}

function splitName(name: string): string[] {
  // UTF-8 cannot hold a lone surrogate, and @ipld/dag-pb drops a leading byte-order mark when it reads.
  if (/\p{Cs}|(^|\/)\ufeff/u.test(name)) {
    const message = `${describeValue(name)} would not read back as the same name: it has a lone surrogate or a leading byte-order mark`;
    throw new StowageError('UNSAFE_NAME', message, { details: { reason: 'control', name } });
  }
  // The same rules as for restoring, so that whatever is stored can be restored.
  checkPaths([name]);
  const parts = name.split('/');
  checkLimit('the depth of a path', parts.length, MAX_DEPTH);
  return parts;
}

function onlyFolder(directory: Directory): [string, Directory] | undefined {
  const [first] = directory;
  return directory.size === 1 && first?.[1] instanceof Map ? [first[0], first[1]] : undefined;
}

class TreePlanner {
  readonly #files: readonly SizedFile[];
  readonly #signal: AbortSignal | undefined;
  /** The number of each file's first leaf. */
  readonly #firstLeaves: number[] = [];
  readonly #blockSizes: number[] = [];
  readonly #drafts: Uint8Array[] = [];
  readonly #fingerprint = createSha256();

  constructor(files: readonly SizedFile[], signal: AbortSignal | undefined) {
    const leafCount = files.reduce((sum, { size }) => sum + countLeaves(size), 0);
    checkLimit('the number of blocks for these files', leafCount, MAX_LEAVES);
    this.#files = files;
    this.#signal = signal;
    for (const { size } of files) {
      this.#firstLeaves.push(this.#blockSizes.length);
      for (let leaf = 0; leaf < countLeaves(size); leaf++) {
        this.#blockSizes.push(Math.min(LEAF_SIZE, size - leaf * LEAF_SIZE));
      }
    }
  }

  finish(prefix: string): TreePlan {
    const [drafts, blockSizes] = [this.#drafts, this.#blockSizes];
    const fingerprint = this.#fingerprint.digest();
    return { leafCount: blockSizes.length - drafts.length, drafts, blockSizes, prefix, fingerprint };
  }

  async addDirectory(name: string, directory: Directory): Promise<Link> {
    const links: Link[] = [];
    for (const [childName, child] of directory) {
      if (typeof child === 'number') links.push(await this.#addFile(childName, child));
      else links.push(await this.addDirectory(childName, child));
    }
    if (links.length > MAX_FLAT_ENTRIES) return this.#addShard(name, links, 0);
    return this.#addNode(name, DIRECTORY_DATA, links);
  }

  /** A balanced tree: every level is cut into groups from the left, until one node remains. */
  async #addFile(name: string, position: number): Promise<Link> {
    const { size } = this.#files[position] as SizedFile;
    const first = this.#firstLeaves[position] as number;
    let level = Array.from({ length: countLeaves(size) }, (_, leaf): Link => {
      return { name: '', block: first + leaf, dagSize: this.#blockSizes[first + leaf] as number };
    });
    // `span` is how many of the file's bytes lie under each full link of the level.
    for (let span = LEAF_SIZE; level.length > 1; span *= FILE_WIDTH) {
      const parents: Link[] = [];
      for (let start = 0; start < level.length; start += FILE_WIDTH) {
        const links = level.slice(start, start + FILE_WIDTH);
        const blockSizes = links.map((_, i) => BigInt(Math.min(span, size - (start + i) * span)));
        parents.push(await this.#addNode('', new UnixFS({ type: 'file', blockSizes }).marshal(), links));
      }
      level = parents;
    }
    const { block, dagSize } = level[0] as Link;
    return { name, block, dagSize };
  }

  async #addShard(name: string, entries: readonly Link[], depth: number): Promise<Link> {
    checkLimit('the number of hash bytes that two names in one folder share', depth, MAX_SHARD_DEPTH);
    const buckets = new Map<number, Link[]>();
    for (const entry of entries) {
      const bucket = bucketOf(entry.name, depth);
      const members = buckets.get(bucket) ?? [];
      members.push(entry);
      buckets.set(bucket, members);
      if (depth === 0) await yieldToEventLoop(this.#signal);
    }
    const links: Link[] = [];
    for (const [bucket, members] of [...buckets].sort(([a], [b]) => a - b)) {
      const { name, block, dagSize } = members[0] as Link;
      if (members.length === 1) links.push({ name: bucketPrefix(bucket) + name, block, dagSize });
      else links.push(await this.#addShard(bucketPrefix(bucket), members, depth + 1));
    }
    return this.#addNode(name, encodeShardData(buckets.keys()), links);
  }

  async #addNode(name: string, data: Uint8Array, links: readonly Link[]): Promise<Link> {
    await yieldToEventLoop(this.#signal);
    const Links = links.map((link) => ({
      Name: link.name,
      Hash: placeholderFor(link.block),
      Tsize: link.dagSize,
    }));
    const bytes = encode(prepare({ Data: data, Links }));
    this.#fingerprint.update(bytes);
    this.#drafts.push(bytes);
    const block = this.#blockSizes.push(bytes.length) - 1;
    return { name, block, dagSize: links.reduce((sum, link) => sum + link.dagSize, bytes.length) };
  }
}
