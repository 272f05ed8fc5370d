/**
 * CIDs as text, for lists of many files. The library's own calls note each CID in a WeakMap, which makes every
 * garbage collection slow.
 * @module
 */
import { decodeUtf8, describeValue, encodeUtf8, StowageError } from '@x/primitives';
import { base32 } from 'multiformats/bases/base32';
import { CID } from 'multiformats/cid';
import { CID_SIZE } from './block.ts';

/** How a CIDv1 starts in base32, its usual form. */
const V1_PREFIX = 'baf';

/** Parsed CIDs share buffers of this size, because a buffer for each takes longer than the parsing. */
const SHARED_SIZE = 256 * CID_SIZE;
let shared = new Uint8Array(0);

/** The library's text is made of a fragment for each character, which V8 keeps. A copy takes a tenth of the memory. */
export function formatCid(cid: CID): string {
  if (cid.version === 0 || cid.bytes.length !== CID_SIZE)
    return decodeUtf8(encodeUtf8(String(cid))) as string;
  return Reflect.apply(String.fromCharCode, undefined, encodeUtf8(base32.encode(cid.bytes)));
}

/** @throws {StowageError} `INVALID_ARGUMENT`. */
export function parseCid(value: string | CID, name: string): CID {
  try {
    if (typeof value === 'string' && value.startsWith(V1_PREFIX))
      return CID.decode(share(base32.decode(value.trim())));
    return CID.asCID(value) ?? CID.parse((value as string).trim());
  } catch (cause) {
    const message = `${name} must be an IPFS CID, got ${describeValue(value)}`;
    throw new StowageError('INVALID_ARGUMENT', message, { cause });
  }
}

function share(bytes: Uint8Array): Uint8Array {
  if (bytes.length !== CID_SIZE) return bytes;
  if (shared.length === 0) shared = new Uint8Array(SHARED_SIZE);
  const copy = shared.subarray(0, CID_SIZE);
  shared = shared.subarray(CID_SIZE);
  copy.set(bytes);
  return copy;
}
