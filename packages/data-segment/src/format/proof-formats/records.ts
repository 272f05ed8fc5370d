/** The small records that Go programs and contracts exchange beside a proof. @module */
import { encodeAbi } from '@x/abi';
import { checkChoice, encodeUtf8 } from '@x/primitives';
import { encode } from 'cborg';
import { CHECKSUM_AT, encodeIndexEntry, type Placement } from '../deal-index.ts';
import { checkPiece, type Piece } from '../piece.ts';
import { pieceCidV1 } from '../piece-cid.ts';
import { CID_AND_SIZE } from './abi.ts';
import { toLink } from './ipld.ts';

/** How a record is written: as CBOR, as Go's JSON, or in Solidity's ABI encoding. */
export type RecordFormat = 'cbor' | 'go-json' | 'abi';

/** Encodes a piece's v1 CID and padded size, which Go and Solidity verifiers take together with a proof. */
export function encodeVerifierData(piece: Piece, format: RecordFormat = 'cbor'): Uint8Array<ArrayBuffer> {
  return encodeCidAndSize(piece, format, 'Pc');
}

/** Encodes a deal's v1 CID and padded size, which Go and Solidity verifiers return for a valid proof. */
export function encodeAuxData(deal: Piece, format: RecordFormat = 'cbor'): Uint8Array<ArrayBuffer> {
  return encodeCidAndSize(deal, format, 'Pa');
}

/** Encodes an index entry as go-data-segment's `SegmentDesc` record. */
export function encodeSegmentRecord(
  placement: Placement,
  format: 'cbor' | 'go-json' = 'cbor',
): Uint8Array<ArrayBuffer> {
  const { root, offset, size } = placement;
  const checksum = encodeIndexEntry(placement).subarray(CHECKSUM_AT);
  if (checkChoice('format', format, ['cbor', 'go-json']) === 'cbor')
    return new Uint8Array(encode([root, BigInt(offset), BigInt(size), checksum]));
  return encodeUtf8(
    `{"CommDs":[${root.join()}],"Offset":${BigInt(offset)},"Size":${BigInt(size)},"Checksum":[${checksum.join()}]}`,
  );
}

function encodeCidAndSize(piece: Piece, format: RecordFormat, suffix: string): Uint8Array<ArrayBuffer> {
  checkChoice('format', format, ['cbor', 'go-json', 'abi']);
  checkPiece(piece);
  const [cid, size] = [pieceCidV1(piece), BigInt(piece.size)];
  if (format === 'abi') return encodeAbi(CID_AND_SIZE, [[cid.bytes, size]]);
  if (format === 'go-json') return encodeUtf8(`{"Comm${suffix}":{"/":"${cid}"},"Size${suffix}":${size}}`);
  return new Uint8Array(encode([toLink(cid), size]));
}
