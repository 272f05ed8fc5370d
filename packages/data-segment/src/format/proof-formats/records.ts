/** The small records that Go programs and contracts exchange beside a proof. @module */
import { checkChoice, concatBytes, encodeUtf8 } from '@x/primitives';
import { encode, Token, Type } from 'cborg';
import { CHECKSUM_AT, encodeIndexEntry, type Placement } from '../deal-index.ts';
import { checkPiece, type Piece } from '../piece.ts';
import { pieceCidV1 } from '../piece-cid.ts';
import { encodeAbiResult } from './abi.ts';
import { CID_TAG } from './ipld.ts';

export type RecordFormat = 'cbor' | 'go-json' | 'abi';

/** What a verifier brings to a proof: the piece's v1 CID and padded size. */
export function encodeVerifierData(piece: Piece, format: RecordFormat = 'cbor'): Uint8Array {
  return encodeCidAndSize(piece, format, 'Pc');
}

/** What a proof leads to: the deal's v1 CID and padded size. As `abi`, it is what `complete` returns. */
export function encodeAuxData(deal: Piece, format: RecordFormat = 'cbor'): Uint8Array {
  return encodeCidAndSize(deal, format, 'Pa');
}

/** An index entry outside a deal, as Go's `SegmentDesc`. */
export function encodeSegmentRecord(placement: Placement, format: 'cbor' | 'go-json' = 'cbor'): Uint8Array {
  const { root, offset, size } = placement;
  const checksum = encodeIndexEntry(placement).subarray(CHECKSUM_AT);
  if (checkChoice('format', format, ['cbor', 'go-json']) === 'cbor')
    return encode([root, BigInt(offset), BigInt(size), checksum]);
  return encodeUtf8(
    `{"CommDs":[${root.join()}],"Offset":${BigInt(offset)},"Size":${BigInt(size)},"Checksum":[${checksum.join()}]}`,
  );
}

function encodeCidAndSize(piece: Piece, format: RecordFormat, suffix: string): Uint8Array {
  checkChoice('format', format, ['cbor', 'go-json', 'abi']);
  checkPiece(piece);
  const [cid, size] = [pieceCidV1(piece), BigInt(piece.size)];
  if (format === 'abi') return encodeAbiResult(piece);
  if (format === 'go-json') return encodeUtf8(`{"Comm${suffix}":{"/":"${cid}"},"Size${suffix}":${size}}`);
  const link = [
    new Token(Type.tag, CID_TAG),
    new Token(Type.bytes, concatBytes([Uint8Array.of(0), cid.bytes])),
  ];
  return encode([cid, size], { typeEncoders: { Object: () => link } });
}
