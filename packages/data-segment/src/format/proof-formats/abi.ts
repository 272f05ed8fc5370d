/** The call that aggregator contracts take, `complete(…)`. @module */
import { decodeAbi, encodeAbi } from '@x/abi';
import type { MerkleProof } from '@x/merkle';
import { concatBytes, equalBytes, Field, formatHex, parseHex, StowageError } from '@x/primitives';
import { checkPiece } from '../piece.ts';
import { pieceCidV1 } from '../piece-cid.ts';
import { MALFORMED, type ProofEnvelope, readPiece } from './envelope.ts';

const SELECTOR = '60b93184';
const PATH = '(uint64 index, bytes32[] path)';
export const CID_AND_SIZE = '(bytes, uint64)';
const PARAMETERS = `uint256 requestId, uint64 dealId, uint64 provider, (${PATH} subtree, ${PATH} index), ${CID_AND_SIZE}`;

type Path = { index: bigint; path: Uint8Array[] };
type Arguments = [bigint, bigint, bigint, { subtree: Path; index: Path }, [cid: Uint8Array, size: bigint]];

export function isAbiCall(bytes: Uint8Array): boolean {
  return formatHex(bytes.subarray(0, 4)) === SELECTOR;
}

/** The call cannot leave an id out, so a missing one is written as 0. */
export function encodeAbiProof(envelope: ProofEnvelope): Uint8Array {
  const { proof, piece, requestId = 0n, dealId = 0n, provider = 0n } = envelope;
  if (piece === undefined)
    throw new StowageError('INVALID_ARGUMENT', 'the abi format needs the piece beside the proof');
  checkPiece(piece);
  const values = [requestId, dealId, provider, proof, [pieceCidV1(piece).bytes, BigInt(piece.size)]];
  return concatBytes([parseHex(SELECTOR), encodeAbi(PARAMETERS, values)]);
}

export function decodeAbiProof(bytes: Uint8Array): ProofEnvelope {
  const call = new Field(bytes, MALFORMED, 'the Solidity call');
  const [requestId, dealId, provider, { subtree, index }, [cid, size]] = readArguments(call, bytes);
  const proof = { subtree: readPath(call, subtree), index: readPath(call, index) };
  const envelope = { proof, piece: readPiece(call, cid, Number(size)), requestId, dealId, provider };
  if (!equalBytes(encodeAbiProof(envelope), bytes)) call.expected('a call with a v1 PieceCID and its size');
  // No real deal has provider 0, so this proof was written without ids.
  return dealId === 0n && provider === 0n
    ? { ...envelope, dealId: undefined, provider: undefined }
    : envelope;
}

function readArguments(call: Field, bytes: Uint8Array): Arguments {
  try {
    return decodeAbi(PARAMETERS, bytes.subarray(4)) as Arguments;
  } catch (error) {
    return call.expected(`in the standard encoding (${(error as Error).message})`);
  }
}

function readPath(call: Field, { index, path }: Path): MerkleProof {
  if (index < 2 ** 53 && path.length < 64) return { index: Number(index), path };
  return call.expected('a call with positions under 2^53, and paths of under 64 nodes');
}
