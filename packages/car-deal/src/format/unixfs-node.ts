/** Decodes the blocks of a UnixFS tree, whichever tool wrote them. @module */
import { decode } from '@ipld/dag-pb';
import { StowageError } from '@x/primitives';
import { UnixFS } from 'ipfs-unixfs';
import type { CID } from 'multiformats/cid';
import { RAW } from './block.ts';
import { bucketPrefix } from './shard.ts';

export interface DirectoryLink {
  /** Absent for a link from one shard to another. */
  readonly name: string | undefined;
  /** In a shard, the bucket in hex. */
  readonly bucket: string;
  readonly cid: CID;
  /** For a link to a raw block, this is the file's size. */
  readonly dagSize: number;
}

export interface DirectoryNode {
  readonly type: 'directory';
  /** Present in a shard. */
  readonly fanout: number | undefined;
  readonly links: readonly DirectoryLink[];
}

/** A file, or part of one: its own bytes come first, and then those of its parts. */
export interface FileNode {
  readonly type: 'file';
  readonly size: number;
  readonly bytes: Uint8Array;
  readonly parts: readonly FilePart[];
}

export type FilePart = { readonly cid: CID; readonly size: number };

export type UnixFsNode = DirectoryNode | FileNode | { readonly type: 'symlink' };

/** @throws {StowageError} `INVALID_TREE`. */
export function decodeNode(bytes: Uint8Array, cid: CID): UnixFsNode {
  if (cid.code === RAW) return { type: 'file', size: bytes.length, bytes, parts: [] };
  try {
    return toNode(decode(bytes));
  } catch (cause) {
    throw invalidTree(cid, (cause as Error).message, cause);
  }
}

export function invalidTree(cid: CID, problem: string, cause?: unknown): StowageError {
  return new StowageError('INVALID_TREE', `block ${cid} is not valid UnixFS: ${problem}`, { cause });
}

function toNode({ Data, Links }: ReturnType<typeof decode>): UnixFsNode {
  if (Data === undefined) throw new Error('it has no UnixFS data');
  const unixfs = UnixFS.unmarshal(Data);
  if (unixfs.type === 'symlink') return { type: 'symlink' };
  if (unixfs.type === 'file' || unixfs.type === 'raw') {
    const size = Number(unixfs.fileSize());
    if (!Number.isSafeInteger(size)) throw new Error(`it claims ${size} bytes`);
    if (unixfs.blockSizes.length !== Links.length) {
      throw new Error(`it has ${Links.length} links but ${unixfs.blockSizes.length} sizes`);
    }
    const parts = Links.map(({ Hash }, i) => ({ cid: Hash, size: Number(unixfs.blockSizes[i]) }));
    return { type: 'file', size, bytes: unixfs.data ?? new Uint8Array(0), parts };
  }
  if (!unixfs.isDirectory()) throw new Error(`its type is ${unixfs.type}`);

  const fanout = unixfs.type === 'directory' ? undefined : Number(unixfs.fanout);
  if (fanout !== undefined && !(fanout >= 8 && fanout <= 1024 && Number.isInteger(Math.log2(fanout)))) {
    throw new Error(`its fanout is ${fanout}, not a power of two from 8 to 1024`);
  }
  const prefixLength = fanout === undefined ? 0 : bucketPrefix(0, fanout).length;
  const links = Links.map(({ Name = '', Hash, Tsize = 0 }) => ({
    name: fanout !== undefined && Name.length === prefixLength ? undefined : Name.slice(prefixLength),
    bucket: Name.slice(0, prefixLength),
    cid: Hash,
    dagSize: Tsize,
  }));
  return { type: 'directory', fanout, links };
}
