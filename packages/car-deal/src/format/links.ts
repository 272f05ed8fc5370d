/** The links between blocks, for the codecs that IPFS gateways follow: dag-pb and dag-cbor. @module */
import * as dagCbor from '@ipld/dag-cbor';
import * as dagPb from '@ipld/dag-pb';
import { StowageError } from '@x/primitives';
import { createUnsafe } from 'multiformats/block';
import { CID } from 'multiformats/cid';
import { DAG_PB } from './block.ts';

export const DAG_CBOR: number = dagCbor.code;
/** Raw bytes, plain CBOR and plain JSON. */
const LINKLESS_CODECS: readonly number[] = [0x55, 0x51, 0x0200];

export function canHaveLinks({ code }: CID): boolean {
  return !LINKLESS_CODECS.includes(code);
}

/** @throws {StowageError} `INVALID_TREE` or `UNSUPPORTED_BLOCK`. */
export function decodeLinks(bytes: Uint8Array, cid: CID): CID[] {
  if (cid.code === DAG_PB) return decoding(cid, () => dagPb.decode(bytes).Links.map(({ Hash }) => Hash));
  if (cid.code === DAG_CBOR) {
    const links = () => createUnsafe({ bytes, cid, codec: dagCbor }).links();
    return decoding(cid, () => Array.from(links(), ([, link]) => link));
  }
  const message = `the links of block ${cid} cannot be followed: its codec is 0x${cid.code.toString(16)}, not dag-pb or dag-cbor`;
  throw new StowageError('UNSUPPORTED_BLOCK', message);
}

/**
 * Follows `path` into a dag-cbor block, up to its first link. A path that ends inside the block gives the block
 * itself, and one that leads nowhere gives `undefined`.
 */
export function followCborPath(
  bytes: Uint8Array,
  cid: CID,
  path: readonly string[],
): { cid: CID; rest: readonly string[] } | undefined {
  let value: unknown = decoding(cid, () => dagCbor.decode(bytes));
  for (const [position, key] of path.entries()) {
    const isContainer = typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
    if (!isContainer || !Object.prototype.propertyIsEnumerable.call(value, key)) return undefined;
    value = (value as Record<string, unknown>)[key];
    const link = CID.asCID(value);
    if (link !== null) return { cid: link, rest: path.slice(position + 1) };
  }
  return { cid, rest: [] };
}

function decoding<T>(cid: CID, decode: () => T): T {
  try {
    return decode();
  } catch (cause) {
    const message = `block ${cid} cannot be decoded: ${(cause as Error).message}`;
    throw new StowageError('INVALID_TREE', message, { cause });
  }
}
