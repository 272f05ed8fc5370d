/** PieceCID v1 (the chain's: a root) and v2 (FRC-0069: root, height and padding). @module */
import {
  concatBytes,
  decodeVarint,
  describeValue,
  encodeVarint,
  equalBytes,
  StowageError,
} from '@x/primitives';
import { CID } from 'multiformats/cid';
import * as Digest from 'multiformats/hashes/digest';
import {
  capacityOf,
  checkPiece,
  heightOf,
  isNode,
  NODE_SIZE,
  type Piece,
  type PieceReference,
} from './piece.ts';

const V1_CODEC = 0xf101;
const V1_HASH = 0x1012;
const V2_CODEC = 0x55;
export const V2_HASH = 0x1011;
const MAX_HEIGHT = 58;
/** Far above any PieceCID in any base; base58 and base36 take quadratic time. */
const MAX_TEXT_LENGTH = 200;

/** The `CID` of multiformats, under a name that your declarations can use without depending on that package. */
export interface Cid extends CID {}

/**
 * The v2 PieceCID, which holds the root, the size and the payload's length.
 * Without `payloadSize` it names the whole piece, zeros included, as is usual for deals.
 * @example
 * ```js
 * import { computePiece, pieceCid } from '@x/data-segment';
 *
 * console.log(pieceCid(await computePiece('hello')).toString()); // bafkzcib…
 * ```
 */
export function pieceCid(piece: Piece): Cid {
  return CID.createV1(V2_CODEC, pieceMultihash(piece));
}

/**
 * The v1 PieceCID, which the chain and Boost use. It holds only the root.
 * @example
 * ```js
 * import { computePiece, pieceCidV1 } from '@x/data-segment';
 *
 * console.log(pieceCidV1(await computePiece('hello')).toString()); // baga6ea4seaq…
 * ```
 */
export function pieceCidV1({ root }: PieceReference): Cid {
  checkPiece({ root, size: 128 });
  return CID.createV1(V1_CODEC, Digest.create(V1_HASH, new Uint8Array(root)));
}

export function pieceMultihash(piece: Piece): Digest.Digest<typeof V2_HASH, number> {
  checkPiece(piece);
  const capacity = capacityOf(piece.size);
  const padding = BigInt(capacity) - BigInt(piece.payloadSize ?? capacity);
  return Digest.create(
    V2_HASH,
    concatBytes([encodeVarint(padding), Uint8Array.of(heightOf(piece.size)), piece.root]),
  );
}

/**
 * Reads a PieceCID of either version from text, bytes or a CID object. A v1 CID gives only `root`.
 * @throws {StowageError} `INVALID_CID`
 * @example
 * ```js
 * import { parsePieceCid } from '@x/data-segment';
 *
 * const piece = parsePieceCid('bafkzcibcgibuh45ek6264mjrv5d6vzcg2hpzk2347zyljrn5a3qjyao2a2cfgna');
 * console.log(piece.size, piece.payloadSize); // 256 204
 * ```
 */
export function parsePieceCid(input: string | Uint8Array | CID): PieceReference {
  const refuse = (problem: string): never => {
    const shown = describeValue(CID.asCID(input)?.toString() ?? input);
    throw new StowageError('INVALID_CID', `${shown} is not a PieceCID: ${problem}`);
  };
  const bytes = toBytes(input) ?? new Uint8Array(0);
  const fields = inspectCid(bytes);
  if (fields?.size !== bytes.length) return refuse('expected a CID starting with "baga" or "bafkzcib"');
  const { codec, multihashCode: hash } = fields;
  const digest = bytes.subarray(bytes.length - fields.digestSize);
  const root = digest.slice(-NODE_SIZE);
  const isV1 = codec === V1_CODEC && hash === V1_HASH;
  if (!isV1 && (codec !== V2_CODEC || hash !== V2_HASH)) {
    refuse(`it has codec 0x${codec.toString(16)} and hash 0x${hash.toString(16)}`);
  }
  if (isV1 ? digest.length !== NODE_SIZE : digest.length < NODE_SIZE + 2) {
    refuse(`its digest has ${digest.length} bytes, expected ${isV1 ? 32 : '34 or more'}`);
  }
  if (!isNode(root)) refuse('its root has a top bit set');
  if (isV1) return { root };

  const height = digest[digest.length - NODE_SIZE - 1] as number;
  const padding =
    decodePadding(digest.slice(0, -NODE_SIZE - 1)) ?? refuse('its padding is not one shortest-form varint');
  if (height < 2 || height > MAX_HEIGHT) refuse(`its height is ${height}, expected 2 to ${MAX_HEIGHT}`);
  const size = NODE_SIZE * 2 ** height;
  const capacity = BigInt(capacityOf(size));
  const mostPadding = height === 2 ? capacity : capacity / 2n - 1n;
  if (padding > mostPadding)
    refuse(`its padding is ${padding}, expected at most ${mostPadding} at height ${height}`);
  const payloadSize = Number(capacity - padding);
  if (BigInt(payloadSize) !== capacity - padding) {
    throw new StowageError(
      'LIMIT_EXCEEDED',
      `a payload of ${capacity - padding} bytes is over the limit of 2^53`,
    );
  }
  return { root, size, payloadSize };
}

/**
 * Like {@link parsePieceCid}, but the result always has a size.
 * @param size the padded size. A v1 CID needs it, and a v2 CID must agree with it.
 * @throws {StowageError} `INVALID_CID`, or `INVALID_PIECE` for a size that no piece has.
 * @example
 * ```js
 * import { parsePiece, pieceCid } from '@x/data-segment';
 *
 * const piece = parsePiece('baga6ea4seaqeh45ek6264mjrv5d6vzcg2hpzk2347zyljrn5a3qjyao2a2cfgna', 256);
 * console.log(pieceCid(piece).toString()); // bafkzcibcaab…
 * ```
 */
export function parsePiece(input: string | Uint8Array | CID, size?: number): Piece {
  const named = parsePieceCid(input);
  const known = named.size ?? size;
  if (known === undefined) {
    throw new StowageError('INVALID_CID', `${pieceCidV1(named)} is a v1 PieceCID: give its padded size too`);
  }
  if (size !== undefined && size !== known) {
    throw new StowageError('INVALID_CID', `expected a piece of size ${size}, the CID says ${known}`);
  }
  const piece = named.size === undefined ? { root: named.root, size: known } : (named as Piece);
  checkPiece(piece);
  return piece;
}

/**
 * Compares roots, and sizes where both are known. Use it instead of comparing CIDs, because one piece has
 * a v1 CID and several v2 CIDs, which differ in the payload's length.
 * @example
 * ```js
 * import { computePiece, isSamePiece, parsePieceCid, pieceCidV1 } from '@x/data-segment';
 *
 * const piece = await computePiece('hello');
 * console.log(isSamePiece(piece, parsePieceCid(pieceCidV1(piece)))); // true
 * ```
 */
export function isSamePiece(a: PieceReference, b: PieceReference): boolean {
  return equalBytes(a.root, b.root) && (a.size === undefined || b.size === undefined || a.size === b.size);
}

function toBytes(input: string | Uint8Array | CID): Uint8Array | undefined {
  try {
    // A copy, because `slice` on a Node Buffer would share its memory.
    if (typeof input !== 'string')
      return new Uint8Array(ArrayBuffer.isView(input) ? input : (CID.asCID(input)?.bytes ?? []));
    const trimmed = input.trim();
    if (trimmed.length > MAX_TEXT_LENGTH) return undefined;
    const text = trimmed.startsWith('B') ? trimmed.toLowerCase() : trimmed;
    // In base32, multiformats would forgive capitals, and `=` at the end.
    return text.startsWith('b') && !/^[a-z2-7]+$/.test(text) ? undefined : CID.parse(text).bytes;
  } catch {
    return undefined;
  }
}

/** The fields of the CID that `bytes` start with, if it has valid ones. Its digest need not follow. */
export function inspectCid(bytes: Uint8Array): ReturnType<typeof CID.inspectBytes> | undefined {
  try {
    return CID.inspectBytes(bytes);
  } catch {
    return undefined;
  }
}

/** Multiformats allows only the shortest form, in at most nine bytes. Its own decoder would round above 2^53. */
function decodePadding(bytes: Uint8Array): bigint | undefined {
  const varint = decodeVarint(bytes);
  return varint?.isShortest && varint.end === bytes.length && bytes.length <= 9
    ? BigInt(varint.value)
    : undefined;
}
