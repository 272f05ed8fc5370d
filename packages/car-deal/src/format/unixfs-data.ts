/**
 * Encodes the UnixFS message that a dag-pb node holds as its data. We do not use ipfs-unixfs for this: it leaves out
 * the modes 644 and 755, which Kubo stores, and it cannot frame a leaf without copying the content.
 * @module
 */
import type { Attributes } from './attributes.ts';

/** The bytes that come before and after a leaf's content when it is a dag-pb node, and not a raw block. */
export interface LeafFrame {
  readonly head: readonly number[];
  readonly tail: readonly number[];
}

const TYPES = { directory: 1, file: 2, symlink: 4, shard: 5 } as const;
/** The protobuf keys: a field's number times eight, plus its wire type. */
export const KEYS = {
  nodeData: 0x0a,
  type: 0x08,
  data: 0x12,
  fileSize: 0x18,
  blockSize: 0x20,
  hashType: 0x28,
  fanout: 0x30,
  mode: 0x38,
  mtime: 0x42,
  seconds: 0x08,
  nanoseconds: 0x15,
} as const;

export function directoryData(attributes: Attributes | undefined): number[] {
  return withAttributes([KEYS.type, TYPES.directory], attributes);
}

/** @param partSizes how many of the file's bytes lie under each link. */
export function fileData(partSizes: readonly number[], attributes: Attributes | undefined): number[] {
  const data = [KEYS.type, TYPES.file];
  const size = partSizes.reduce((sum, partSize) => sum + partSize, 0);
  pushField(data, KEYS.fileSize, size);
  for (const partSize of partSizes) pushField(data, KEYS.blockSize, partSize);
  return withAttributes(data, attributes);
}

export function symlinkData(target: Uint8Array, attributes: Attributes | undefined): number[] {
  const data = pushField([KEYS.type, TYPES.symlink], KEYS.data, target.length);
  return withAttributes([...data, ...target], { mtime: attributes?.mtime });
}

export function shardData(
  shard: { readonly bitField: readonly number[]; readonly hashType: number; readonly fanout: number },
  attributes: Attributes | undefined,
): number[] {
  const data = [KEYS.type, TYPES.shard, KEYS.data, shard.bitField.length, ...shard.bitField];
  pushField(data, KEYS.hashType, shard.hashType);
  pushField(data, KEYS.fanout, shard.fanout);
  return withAttributes(data, attributes);
}

export function frameLeaf(size: number, attributes: Attributes | undefined): LeafFrame {
  const start = [KEYS.type, TYPES.file];
  if (size > 0) pushField(start, KEYS.data, size);
  const tail = withAttributes(pushField([], KEYS.fileSize, size), attributes);
  const head = pushField([], KEYS.nodeData, start.length + size + tail.length).concat(start);
  return { head, tail };
}

function withAttributes(data: number[], { mode, mtime }: Attributes = {}): number[] {
  if (mode !== undefined) pushField(data, KEYS.mode, mode);
  if (mtime === undefined) return data;
  const { seconds, nanoseconds } = mtime;
  const time =
    seconds < 0 ? [KEYS.seconds, ...negativeVarint(seconds)] : pushField([], KEYS.seconds, seconds);
  if (nanoseconds > 0)
    time.push(KEYS.nanoseconds, ...[0, 8, 16, 24].map((bit) => (nanoseconds >> bit) & 255));
  data.push(KEYS.mtime, time.length, ...time);
  return data;
}

function pushField(message: number[], key: number, value: number): number[] {
  message.push(key);
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) message.push(128 + (rest % 128));
  message.push(rest);
  return message;
}

/** Protobuf writes a negative number as its 64 bits, which always takes ten bytes. */
function negativeVarint(value: number): number[] {
  const bits = BigInt.asUintN(64, BigInt(value));
  return Array.from({ length: 10 }, (_, i) => Number((bits >> BigInt(7 * i)) & 127n) + (i < 9 ? 128 : 0));
}
