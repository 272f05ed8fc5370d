/** Decodes the blocks of a UnixFS tree, whichever tool wrote them. @module */
import { decode } from '@ipld/dag-pb';
import { decodeUtf8, StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { type Attributes, isLinkTarget, MAX_NANOSECONDS } from './attributes.ts';
import { RAW } from './block.ts';
import { bytesFields, decodeUnixFs, type UnixFsData } from './protobuf.ts';
import { bucketPrefix } from './shard.ts';

export interface DirectoryLink {
  /** Absent for a link from one shard to another. */
  readonly name: string | undefined;
  /** True if the stored name is not UTF-8. `name` then has `%XX` for each byte over 127. */
  readonly isRenamed: boolean;
  /** In a shard, the bucket in hex. */
  readonly bucket: string;
  readonly cid: CID;
  /** Only a hint. For a link to a raw block, it should be the file's size. */
  readonly dagSize: number;
}

/** Few nodes have attributes, so the key is absent without them. */
interface NodeBase {
  readonly attributes?: Attributes;
}

export interface DirectoryNode extends NodeBase {
  readonly type: 'directory';
  /** Present in a shard. */
  readonly fanout: number | undefined;
  readonly links: readonly DirectoryLink[];
}

/** A file, or part of one: its own bytes come first, and then those of its parts. */
export interface FileNode extends NodeBase {
  readonly type: 'file';
  readonly size: number;
  readonly bytes: Uint8Array;
  readonly parts: readonly FilePart[];
}

export type FilePart = { readonly cid: CID; readonly size: number };

export interface SymlinkNode extends NodeBase {
  readonly type: 'symlink';
  /** Absent if the stored one is not a path in UTF-8. */
  readonly target: string | undefined;
}

export type UnixFsNode = DirectoryNode | FileNode | SymlinkNode;

/** The protobuf keys of a dag-pb node's links, and of a link's name. */
const LINKS_KEY = 0x12;
const NAME_KEY = 0x12;

/** @throws {StowageError} `INVALID_TREE`. */
export function decodeNode(bytes: Uint8Array, cid: CID): UnixFsNode {
  if (cid.code === RAW) return { type: 'file', size: bytes.length, bytes, parts: [] };
  try {
    return toNode(bytes);
  } catch (cause) {
    throw invalidTree(cid, (cause as Error).message, cause);
  }
}

export function invalidTree(cid: CID, problem: string, cause?: unknown): StowageError {
  return new StowageError('INVALID_TREE', `block ${cid} is not valid UnixFS: ${problem}`, { cause });
}

function toNode(bytes: Uint8Array): UnixFsNode {
  const { Data, Links } = decode(bytes);
  if (Data === undefined) throw new Error('it has no UnixFS data');
  const unixfs = decodeUnixFs(Data);
  const base = attributesOf(unixfs);
  if (unixfs.type === 'symlink') return { type: 'symlink', target: toLinkTarget(unixfs.data), ...base };
  if (unixfs.type === 'file' || unixfs.type === 'raw') {
    const size = unixfs.blockSizes.reduce((sum, partSize) => sum + partSize, unixfs.data.length);
    if (!Number.isSafeInteger(size)) throw new Error(`it claims ${size} bytes`);
    if (unixfs.blockSizes.length !== Links.length) {
      throw new Error(`it has ${Links.length} links but ${unixfs.blockSizes.length} sizes`);
    }
    const parts = Links.map(({ Hash }, i) => ({ cid: Hash, size: unixfs.blockSizes[i] as number }));
    return { type: 'file', size, bytes: unixfs.data, parts, ...base };
  }
  if (unixfs.type === 'metadata') throw new Error(`its type is ${unixfs.type}`);

  const fanout = unixfs.type === 'directory' ? undefined : Number(unixfs.fanout);
  if (fanout !== undefined && !(fanout >= 8 && fanout <= 1024 && Number.isInteger(Math.log2(fanout)))) {
    throw new Error(`its fanout is ${fanout}, not a power of two from 8 to 1024`);
  }
  const prefixLength = fanout === undefined ? 0 : bucketPrefix(0, fanout).length;
  // The library drops a name's byte-order mark, and any bytes that are not UTF-8.
  const storedLinks = bytesFields(bytes, LINKS_KEY);
  const links = new Map<string, DirectoryLink>();
  for (const [i, { Hash: cid, Tsize: dagSize = 0 }] of Links.entries()) {
    const [stored = new Uint8Array(0)] = bytesFields(storedLinks[i] as Uint8Array, NAME_KEY);
    const exact = decodeUtf8(stored);
    const text = exact ?? Array.from(stored, escapeByte).join('');
    const name = fanout !== undefined && text.length === prefixLength ? undefined : text.slice(prefixLength);
    const isRenamed = exact === undefined;
    // Of two links with one name, the first counts.
    const key = `${isRenamed} ${text}`;
    if (!links.has(key))
      links.set(key, { name, isRenamed, bucket: text.slice(0, prefixLength), cid, dagSize });
  }
  return { type: 'directory', fanout, links: [...links.values()], ...base };
}

/** A time that is out of range is ignored, because it is no reason to lose the file. */
function attributesOf({ type, mode, mtime }: UnixFsData): NodeBase {
  const hasMode = type !== 'symlink' && mode !== undefined;
  const hasTime =
    mtime !== undefined && Number.isSafeInteger(mtime.seconds) && mtime.nanoseconds <= MAX_NANOSECONDS;
  if (!hasMode && !hasTime) return {};
  return { attributes: { mode: hasMode ? mode : undefined, mtime: hasTime ? mtime : undefined } };
}

function toLinkTarget(bytes: Uint8Array): string | undefined {
  return isLinkTarget(bytes) ? decodeUtf8(bytes) : undefined;
}

function escapeByte(byte: number): string {
  return byte < 128 ? String.fromCharCode(byte) : `%${byte.toString(16).toUpperCase()}`;
}
