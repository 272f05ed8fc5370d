/** Decodes the blocks of a UnixFS tree, whichever tool wrote them. @module */
import { decode } from '@ipld/dag-pb';
import { decodeUtf8, decodeVarint, StowageError } from '@x/primitives';
import { UnixFS } from 'ipfs-unixfs';
import type { CID } from 'multiformats/cid';
import { type Attributes, isLinkTarget, MAX_NANOSECONDS } from './attributes.ts';
import { RAW } from './block.ts';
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

/** The numbers of protobuf fields: of a dag-pb node, of one of its links, and of UnixFS data. */
const LINKS_FIELD = 2;
const NAME_FIELD = 2;
const TYPE_FIELD = 1;
const MODE_FIELD = 7;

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
  const unixfs = UnixFS.unmarshal(Data);
  if (fieldValues(Data, TYPE_FIELD).length === 0) throw new Error('it has no type');
  const base = attributesOf(unixfs, Data);
  if (unixfs.type === 'symlink') return { type: 'symlink', target: toLinkTarget(unixfs.data), ...base };
  if (unixfs.type === 'file' || unixfs.type === 'raw') {
    const size = Number(unixfs.fileSize());
    if (!Number.isSafeInteger(size)) throw new Error(`it claims ${size} bytes`);
    if (unixfs.blockSizes.length !== Links.length) {
      throw new Error(`it has ${Links.length} links but ${unixfs.blockSizes.length} sizes`);
    }
    const parts = Links.map(({ Hash }, i) => ({ cid: Hash, size: Number(unixfs.blockSizes[i]) }));
    return { type: 'file', size, bytes: unixfs.data ?? new Uint8Array(0), parts, ...base };
  }
  if (!unixfs.isDirectory()) throw new Error(`its type is ${unixfs.type}`);

  const fanout = unixfs.type === 'directory' ? undefined : Number(unixfs.fanout);
  if (fanout !== undefined && !(fanout >= 8 && fanout <= 1024 && Number.isInteger(Math.log2(fanout)))) {
    throw new Error(`its fanout is ${fanout}, not a power of two from 8 to 1024`);
  }
  const prefixLength = fanout === undefined ? 0 : bucketPrefix(0, fanout).length;
  const storedLinks = fieldValues(bytes, LINKS_FIELD);
  const links = new Map<string, DirectoryLink>();
  for (const [i, { Hash: cid, Tsize: dagSize = 0 }] of Links.entries()) {
    const [stored = new Uint8Array(0)] = fieldValues(storedLinks[i] as Uint8Array, NAME_FIELD);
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
function attributesOf(unixfs: UnixFS, data: Uint8Array): NodeBase {
  // The library fills in a default mode, which would hide that none was stored.
  const hasMode = unixfs.type !== 'symlink' && fieldValues(data, MODE_FIELD).length > 0;
  const seconds = Number(unixfs.mtime?.secs);
  const nanoseconds = unixfs.mtime?.nsecs ?? 0;
  const hasTime = Number.isSafeInteger(seconds) && nanoseconds <= MAX_NANOSECONDS;
  if (!hasMode && !hasTime) return {};
  const mode = hasMode ? unixfs.mode : undefined;
  return { attributes: { mode, mtime: hasTime ? { seconds, nanoseconds } : undefined } };
}

function toLinkTarget(bytes: Uint8Array = new Uint8Array(0)): string | undefined {
  return isLinkTarget(bytes) ? decodeUtf8(bytes) : undefined;
}

function escapeByte(byte: number): string {
  return byte < 128 ? String.fromCharCode(byte) : `%${byte.toString(16).toUpperCase()}`;
}

/**
 * The values of one field of a protobuf message; those of numbers are empty. The libraries hide what we need here:
 * they take a node without a type for a file, and drop a name's byte-order mark and any bytes that are not UTF-8.
 */
function fieldValues(message: Uint8Array, field: number): Uint8Array[] {
  const values: Uint8Array[] = [];
  for (let at = 0; ; ) {
    const key = decodeVarint(message, at);
    const next = key && decodeVarint(message, key.end);
    if (key === undefined || next === undefined) return values;
    const hasLength = Number(key.value) % 8 === 2;
    at = next.end + (hasLength ? Number(next.value) : 0);
    if (Number(key.value) >> 3 === field) values.push(message.subarray(next.end, at));
  }
}
