/** Walks a folder's tree level by level, so that each level takes few requests. @module */
import { checkLimit, describeValue, isStowageError, StowageError, yieldToEventLoop } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import type { Attributes } from '../../format/attributes.ts';
import { RAW } from '../../format/block.ts';
import { formatCid } from '../../format/cid-text.ts';
import { bucketOf, bucketPrefix } from '../../format/shard.ts';
import { type DirectoryLink, invalidTree, type UnixFsNode } from '../../format/unixfs-node.ts';
import type { DealSet } from './deal-set.ts';
import { withFileNames, withRootLost } from './file-faults.ts';
import { keyOf } from './node-cache.ts';
import type { NodeReader, NodeResult } from './node-reader.ts';
import { blockFault } from './recover-block.ts';

/** A file, folder or symbolic link in a stored folder. */
export interface Entry {
  /** With `/` between its parts. It comes from the deal, so check it before you use it as a file path. */
  readonly name: string;
  readonly type: 'file' | 'folder' | 'symlink';
  /** A file's length in bytes, and 0 otherwise. */
  readonly size: number;
  /** The CID by which IPFS knows it. */
  readonly cid: string;
  /** Its mode and time, if they were stored. */
  readonly attributes?: Attributes | undefined;
  /** What a link points to. It is absent if the stored target is not a path in UTF-8. */
  readonly target?: string | undefined;
  /**
   * An entry that is `missing`, or `unsupported` because it is not UnixFS that we can verify, is listed as an empty
   * file, and reading it throws. One that is `renamed` has a stored path that is not UTF-8, and `%XX` for its bytes.
   */
  readonly problem?: 'missing' | 'unsupported' | 'renamed' | undefined;
  /** With the option `withDeals`: the PieceCIDs of the deals that hold a file's content, in the order of the set. */
  readonly deals?: readonly string[] | undefined;
}

/** A link in the tree whose block has not been read yet. */
export interface Branch {
  readonly name: string;
  readonly cid: CID;
  /** What the link says of its size, or 0. */
  readonly dagSize: number;
  /** How many folders lie between it and where the listing began. */
  readonly depth: number;
  /** True below the top block of a sharded directory. */
  readonly isSubShard?: boolean;
  readonly isRenamed?: boolean | undefined;
  /** True for an only root. Without its block there is nothing to list. */
  readonly isRequired?: boolean;
}

/** A shard of the smallest fanout uses three of the hash's 64 bits. */
const MAX_SHARD_LEVELS = 22;
const MAX_NAME_LENGTH = 32_767;
const MAX_FOLDER_DEPTH = 1024;
/** The average length allowed for a path, so that long names cannot use unlimited memory. */
const CHARACTERS_PER_ENTRY = 256;

/** Everything at `starts` and down to `maxDepth` below them, sorted by name. The top folder has no name, and is not listed. */
export async function listEntries(
  set: DealSet,
  nodes: NodeReader,
  starts: readonly Branch[],
  maxDepth: number,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  // A block that several branches of a level share is read once.
  let level = new Map<string, { cid: CID; branches: Branch[] }>();
  let count = 0;
  let characters = 0;

  function add(branch: Branch, type: Entry['type'], size: number, extra: Partial<Entry> = {}): void {
    if (branch.name === '' && type === 'folder') return;
    const cid = formatCid(branch.cid);
    // The names in a shard that cannot be read are unknown, so its CID stands for them.
    const name = branch.isSubShard ? joinPath(branch.name, cid) : branch.name || cid;
    const entry: Entry = { name, type, size, cid, ...extra };
    entries.push(branch.isRenamed ? { ...entry, problem: entry.problem ?? 'renamed' } : entry);
  }

  function visit(branch: Branch): void {
    const { cid, name, dagSize, depth, isSubShard } = branch;
    const { maxEntries } = nodes;
    characters += name.length;
    checkLimit('the number of entries found so far', count++, maxEntries, 'maxEntries');
    checkLimit('the depth of the folders', depth, MAX_FOLDER_DEPTH);
    checkLimit('the length of a path', name.length, MAX_NAME_LENGTH);
    checkLimit(
      'the length of all paths',
      characters,
      MAX_NAME_LENGTH + CHARACTERS_PER_ENTRY * maxEntries,
      'maxEntries',
    );
    const { code, size } = cid.multihash;
    if (cid.code === RAW && !isSubShard && set.findHash(code, size) && set.confirmsSize(cid, dagSize)) {
      add(branch, 'file', dagSize);
      return;
    }
    const key = keyOf(cid.bytes);
    const group = level.get(key) ?? { cid, branches: [] };
    group.branches.push(branch);
    level.set(key, group);
  }

  function expand(branch: Branch, node: NodeResult): void {
    if (isStowageError(node)) {
      const isMissing = node.code === 'MISSING_BLOCK' || node.code === 'MISSING_DEAL';
      const isUnsupported = node.code === 'UNSUPPORTED_BLOCK' || node.code === 'INVALID_TREE';
      if (!isUnsupported && branch.isRequired) throw withRootLost(node);
      if (!isUnsupported && !isMissing && !nodes.keepGoing) throw withFileNames(node, [branch.name || '.']);
      add(branch, 'file', 0, { problem: isUnsupported ? 'unsupported' : 'missing' });
      return;
    }
    if (!branch.isSubShard) {
      const type = node.type === 'directory' ? 'folder' : node.type;
      add(branch, type, node.type === 'file' ? node.size : 0, preservedPart(node));
    } else if (node.type !== 'directory' || node.fanout === undefined) {
      throw invalidTree(branch.cid, 'a shard links to it, but it is not a shard');
    }
    if (node.type !== 'directory' || branch.depth === maxDepth) return;
    for (const link of node.links) visit(follow(branch, link));
  }

  for (const start of starts) visit(start);
  while (level.size > 0) {
    const groups = level.values();
    level = new Map();
    for await (const [{ branches }, node] of nodes.readAll(groups)) {
      for (const branch of branches) {
        expand(branch, node);
        await yieldToEventLoop(nodes.signal);
      }
    }
  }
  return sortDistinct(entries);
}

function preservedPart(node: UnixFsNode): Pick<Entry, 'attributes' | 'target'> {
  const part = node.attributes === undefined ? {} : { attributes: node.attributes };
  return node.type === 'symlink' && node.target !== undefined ? { ...part, target: node.target } : part;
}

/** The branch at `path`, which must be below `top`. Reads only the blocks on the way. */
export async function findBranch(nodes: NodeReader, top: Branch, path: string): Promise<Branch | undefined> {
  let branch: Branch | undefined = top;
  for (const part of path.slice(top.name === '' ? 0 : top.name.length + 1).split('/')) {
    try {
      branch = branch && (await findChild(nodes, branch, part));
    } catch (error) {
      throw withFileNames(blockFault(error), [path]);
    }
  }
  return branch && { ...branch, depth: 0 };
}

async function findChild(nodes: NodeReader, parent: Branch, name: string): Promise<Branch | undefined> {
  let { cid } = parent;
  for (let depth = 0; depth < MAX_SHARD_LEVELS && cid.code !== RAW; depth++) {
    const node = await nodes.read(cid);
    if (node.type !== 'directory') return undefined;
    const { fanout, links } = node;
    const match = links.find((link) => link.name === name);
    if (match !== undefined || fanout === undefined) return match && follow(parent, match);
    const bucket = bucketPrefix(bucketOf(name, depth, fanout), fanout);
    const shard = links.find((link) => link.name === undefined && link.bucket === bucket);
    if (shard === undefined) return undefined;
    cid = shard.cid;
  }
  return undefined;
}

function follow(parent: Branch, { name, cid, dagSize, isRenamed }: DirectoryLink): Branch {
  if (name === undefined)
    return {
      name: parent.name,
      cid,
      dagSize,
      depth: parent.depth,
      isSubShard: true,
      isRenamed: parent.isRenamed,
    };
  if (name === '' || name.includes('/')) {
    const message = `the folder ${describeValue(parent.name)} has an entry named ${describeValue(name)}, which is not a valid file name`;
    const reason = name === '' ? 'empty-component' : 'traversal';
    throw new StowageError('UNSAFE_NAME', message, { details: { reason, name } });
  }
  return {
    name: joinPath(parent.name, name),
    cid,
    dagSize,
    depth: parent.depth + 1,
    isRenamed: isRenamed || parent.isRenamed,
  };
}

function joinPath(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`;
}

/** Two entries can still share a name if one was renamed, or lies in the wrong bucket of a shard. */
function sortDistinct(entries: Entry[]): Entry[] {
  entries.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
  const repeated = entries.find(({ name }, i) => name === entries[i - 1]?.name);
  if (repeated === undefined) return entries;
  throw new StowageError('DUPLICATE_NAME', `two entries are named ${describeValue(repeated.name)}`, {
    details: { name: repeated.name },
  });
}
