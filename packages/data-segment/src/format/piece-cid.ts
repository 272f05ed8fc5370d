/** PieceCID v1 (the chain's: a root) and v2 (FRC-0069: root, height and padding). @module */
import {
  concatBytes,
  decodeVarint,
  describeValue,
  encodeVarint,
  equalBytes,
  StowageError,
} from '@x/primitives';
import { base32 } from 'multiformats/bases/base32';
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

/** PieceCID v2. A piece without `payloadSize` is named whole, with no padding, as aggregates are. */
export function pieceCid(piece: Piece): CID {
  return CID.createV1(V2_CODEC, pieceMultihash(piece));
}

/** PieceCID v1, which the chain uses. It does not carry the size. */
export function pieceCidV1({ root }: PieceReference): CID {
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
 * Reads either version, from text, bytes or a CID object. For v1, only `root` is set.
 * @throws {StowageError} `INVALID_CID`
 */
export function parsePieceCid(input: string | Uint8Array | CID): PieceReference {
  const refuse = (problem: string): never => {
    const shown = describeValue(CID.asCID(input)?.toString() ?? input);
    throw new StowageError('INVALID_CID', `${shown} is not a PieceCID: ${problem}`);
  };
  const { codec, hash, digest } =
    fieldsOf(toBytes(input)) ?? refuse('expected a CID starting with "baga" or "bafkzcib"');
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
 * Like {@link parsePieceCid}, but always gives a whole piece. This converts v1 to v2:
 * `pieceCid(parsePiece(v1, size))`.
 * @param size the padded size, which v1 needs and v2 must agree with.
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

/** Compares roots, and sizes where both are known. Two v2 CIDs of one piece may differ in their padding. */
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
    if (!text.startsWith('b')) return CID.parse(text).bytes;
    // multiformats would forgive `=` at the end.
    return /^[a-z2-7]+$/.test(text) ? base32.decode(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Splits a version 1 CID. Unlike `CID.decode`, this refuses varints that are longer than they need to be. */
function fieldsOf(
  bytes: Uint8Array | undefined,
): { codec: number; hash: number; digest: Uint8Array } | undefined {
  if (bytes === undefined) return undefined;
  let end = 0;
  const [version, codec, hash, length] = [0, 1, 2, 3].map(() => {
    const varint = decodeVarint(bytes, end);
    end = varint?.isShortest ? varint.end : bytes.length;
    return varint?.isShortest ? Number(varint.value) : Number.NaN;
  }) as [number, number, number, number];
  return version === 1 && end + length === bytes.length
    ? { codec, hash, digest: bytes.slice(end) }
    : undefined;
}

/** Multiformats allows only the shortest form, in at most nine bytes. Its own decoder would round above 2^53. */
function decodePadding(bytes: Uint8Array): bigint | undefined {
  const varint = decodeVarint(bytes);
  return varint?.isShortest && varint.end === bytes.length && bytes.length <= 9
    ? BigInt(varint.value)
    : undefined;
}
