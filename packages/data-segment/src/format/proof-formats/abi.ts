/**
 * The call that aggregator contracts take:
 * `complete(uint256 requestId, uint64 dealId, uint64 provider, ((uint64, bytes32[]), (uint64, bytes32[])), (bytes, uint64))`.
 * @module
 */
import type { MerkleProof } from '@x/merkle';
import { ByteReader, concatBytes, equalBytes, Field, formatHex, parseHex, StowageError } from '@x/primitives';
import { checkPiece, type Piece } from '../piece.ts';
import { pieceCidV1 } from '../piece-cid.ts';
import { MALFORMED, type ProofEnvelope, readPiece } from './envelope.ts';

const SELECTOR = '60b93184';
const WORD = 32;
const V1_CID_LENGTH = 39;

export function isAbiCall(bytes: Uint8Array): boolean {
  return formatHex(bytes.subarray(0, 4)) === SELECTOR;
}

/** The call cannot leave an id out, so a missing one is written as 0. */
export function encodeAbiProof(envelope: ProofEnvelope): Uint8Array {
  const { proof, piece, requestId = 0n, dealId = 0n, provider = 0n } = envelope;
  if (piece === undefined)
    throw new StowageError('INVALID_ARGUMENT', 'the abi format needs the piece beside the proof');
  checkPiece(piece);
  const pathWords = ({ index, path }: MerkleProof): Uint8Array[] => [
    word(index),
    word(2 * WORD),
    word(path.length),
    ...path,
  ];
  const subtree = pathWords(proof.subtree);
  const inclusion = [
    word(2 * WORD),
    word((2 + subtree.length) * WORD),
    ...subtree,
    ...pathWords(proof.index),
  ];
  return concatBytes([
    parseHex(SELECTOR),
    ...[requestId, dealId, provider, 5 * WORD, (5 + inclusion.length) * WORD].map(word),
    ...inclusion,
    ...cidAndSize(piece),
  ]);
}

export function encodeAbiResult(piece: Piece): Uint8Array<ArrayBuffer> {
  return concatBytes([word(WORD), ...cidAndSize(piece)]);
}

/** Accepts only the standard encoding. It reads the fields in order, then encodes them again to check the offsets. */
export function decodeAbiProof(bytes: Uint8Array): ProofEnvelope {
  const reader = new ByteReader(bytes, MALFORMED, 'the Solidity call');
  const skipOffsets = (count: number): unknown => reader.bytes('an offset', count * WORD);
  const uint = (field: string, bits: number): bigint => {
    const value = BigInt(`0x${formatHex(reader.bytes(field, WORD))}`);
    return value < 2n ** BigInt(bits) ? value : reader.fail(`${field} must be under 2^${bits}, got ${value}`);
  };
  const readPath = (): MerkleProof => {
    const index = Number(uint('a position', 53));
    skipOffsets(1);
    const length = Number(uint("a path's length", 6));
    return { index, path: Array.from({ length }, () => reader.bytes('a node', WORD)) };
  };

  reader.bytes('the selector', 4);
  const ids = {
    requestId: uint('the request id', 256),
    dealId: uint('the deal id', 64),
    provider: uint('the provider', 64),
  };
  skipOffsets(4);
  const proof = { subtree: readPath(), index: readPath() };
  skipOffsets(1);
  const size = Number(uint("the piece's size", 64));
  const cid = reader.bytes('the PieceCID', Number(uint("the PieceCID's length", 16)));
  const envelope = {
    proof,
    piece: readPiece(new Field(cid, MALFORMED, "the call's verifier data"), cid, size),
    ...ids,
  };
  if (!equalBytes(encodeAbiProof(envelope), bytes)) reader.fail('expected the standard offsets and padding');
  // No real deal has provider 0, so this proof was written without ids.
  return ids.dealId === 0n && ids.provider === 0n
    ? { ...envelope, dealId: undefined, provider: undefined }
    : envelope;
}

function cidAndSize(piece: Piece): Uint8Array[] {
  const head = [2 * WORD, piece.size, V1_CID_LENGTH].map(word);
  return [...head, pieceCidV1(piece).bytes, new Uint8Array(2 * WORD - V1_CID_LENGTH)];
}

function word(value: number | bigint): Uint8Array {
  return parseHex(
    BigInt(value)
      .toString(16)
      .padStart(2 * WORD, '0'),
  );
}
