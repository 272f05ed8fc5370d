/** Walks a folder's tree level by level, so that each level takes few requests. @module */
import { checkLimit, decodeUtf8, describeValue, encodeUtf8, StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { matchesCid, RAW } from '../../format/block.ts';
import { bucketOf, bucketPrefix } from '../../format/shard.ts';
import { type DirectoryLink, invalidTree } from '../../format/unixfs-node.ts';
import type { NodeReader } from './node-reader.ts';

/** A file, folder or symbolic link in a stored folder. */
export interface Entry {
  /** With `/` between its parts. It comes from the deal, so check it before you use it as a file path. */
  readonly name: string;
  readonly type: 'file' | 'folder' | 'symlink';
  /** A file's length in bytes, and 0 otherwise. */
  readonly size: number;
  /** The CID by which IPFS knows it. */
  readonly cid: string;
}

/** A link in the tree whose block has not been read yet. */
export interface Branch {
  readonly name: string;
  readonly cid: CID;
  /** A raw block's length, or 0 if no link gave it. */
  readonly dagSize: number;
  /** How many folders lie between it and where the listing began. */
  readonly depth: number;
  /** True below the top block of a sharded directory. */
  readonly isSubShard?: boolean;
}

/** A shard of the smallest fanout uses three of the hash's 64 bits. */
const MAX_SHARD_LEVELS = 22;
const MAX_NAME_LENGTH = 32_767;
/** The average length allowed for a path, so that long names cannot use unlimited memory. */
const CHARACTERS_PER_ENTRY = 256;

/** Everything at `starts` and down to `maxDepth` below them, sorted by name. The top folder has no name, and is not listed. */
export async function listEntries(
  nodes: NodeReader,
  starts: readonly Branch[],
  maxEntries: number,
  maxDepth: number,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  let level: Branch[] = [];
  const maxCharacters = MAX_NAME_LENGTH + CHARACTERS_PER_ENTRY * maxEntries;
  let count = 0;
  let characters = 0;

  function add({ name, cid }: Branch, type: Entry['type'], size: number): void {
    // `toString` concatenates about 60 fragments, which V8 keeps. A copy takes a tenth of the memory.
    const text = decodeUtf8(encodeUtf8(cid.toString())) as string;
    if (name !== '' || type !== 'folder') entries.push({ name: name || text, type, size, cid: text });
  }

  function visit(branch: Branch): void {
    characters += branch.name.length;
    checkLimit('the number of entries found so far', count++, maxEntries, 'maxEntries');
    checkLimit('the length of a path', branch.name.length, MAX_NAME_LENGTH);
    checkLimit('the length of all paths', characters, maxCharacters, 'maxEntries');
    if (isSizedLeaf(branch)) add(branch, 'file', branch.dagSize);
    else level.push(branch);
  }

  for (const start of starts) visit(start);
  while (level.length > 0) {
    const branches = level;
    level = [];
    for await (const [branch, node] of nodes.readAll(branches)) {
      if (!branch.isSubShard) {
        add(branch, node.type === 'directory' ? 'folder' : node.type, node.type === 'file' ? node.size : 0);
      } else if (node.type !== 'directory' || node.fanout === undefined) {
        throw invalidTree(branch.cid, 'a shard links to it, but it is not a shard');
      }
      if (node.type !== 'directory' || branch.depth === maxDepth) continue;
      for (const link of node.links) visit(follow(branch, link));
    }
  }
  return sortDistinct(entries);
}

/** A raw block need not be read to be listed, unless its link leaves the size out. */
function isSizedLeaf({ cid, dagSize, isSubShard }: Branch): boolean {
  return cid.code === RAW && !isSubShard && (dagSize > 0 || matchesCid(new Uint8Array(0), cid));
}

/** The branch at `path`, which must be below `top`. Reads only the blocks on the way. */
export async function findBranch(nodes: NodeReader, top: Branch, path: string): Promise<Branch | undefined> {
  let branch: Branch | undefined = top;
  for (const part of path.slice(top.name === '' ? 0 : top.name.length + 1).split('/')) {
    branch = branch && (await findChild(nodes, branch, part));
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

function follow(parent: Branch, { name, cid, dagSize }: DirectoryLink): Branch {
  if (name === undefined) return { ...parent, cid, dagSize, isSubShard: true };
  if (name === '' || name.includes('/')) {
    const message = `the folder ${describeValue(parent.name)} has an entry named ${describeValue(name)}, which is not a valid file name`;
    const reason = name === '' ? 'empty-component' : 'traversal';
    throw new StowageError('UNSAFE_NAME', message, { details: { reason, name } });
  }
  const path = parent.name === '' ? name : `${parent.name}/${name}`;
  return { name: path, cid, dagSize, depth: parent.depth + 1 };
}

function sortDistinct(entries: Entry[]): Entry[] {
  entries.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
  const repeated = entries.find(({ name }, i) => name === entries[i - 1]?.name);
  if (repeated === undefined) return entries;
  throw new StowageError('DUPLICATE_NAME', `two entries are named ${describeValue(repeated.name)}`, {
    details: { name: repeated.name },
  });
}
