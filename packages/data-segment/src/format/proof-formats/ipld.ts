/** The tuple form that Go and Storacha share, as CBOR or DAG-JSON, and Storacha's `filecoin/info` result. @module */
import type { MerkleProof } from '@x/merkle';
import { equalBytes, Field, StowageError, sha256 } from '@x/primitives';
import { decode, encode, type TagDecoder, Tagged } from 'cborg';
import { base64 } from 'multiformats/bases/base64';
import { CID } from 'multiformats/cid';
import * as Digest from 'multiformats/hashes/digest';
import { checkProofShape, type InclusionProof } from '../inclusion.ts';
import type { Piece } from '../piece.ts';
import { type Cid, isSamePiece } from '../piece-cid.ts';
import {
  checkAuxType,
  MALFORMED,
  type ProofEnvelope,
  readLink,
  readNodes,
  readPiece,
  readProvider,
  readTuple,
  readU64,
} from './envelope.ts';

export const CID_TAG = 42;
const DAG_CBOR = 0x71;
const SHA2_256 = 0x12;

/** A CBOR link is a zero byte followed by the CID. */
export function toLink(cid: CID): Tagged {
  return new Tagged(CID_TAG, Uint8Array.of(0, ...cid.bytes));
}

export function encodeCborProof(envelope: ProofEnvelope): Uint8Array {
  return encode(toTuple(envelope, (node) => node));
}

/** The CID under which Storacha stores a proof as a block. */
export function proofCid(proof: InclusionProof): Cid {
  checkProofShape(proof);
  return CID.createV1(DAG_CBOR, Digest.create(SHA2_256, sha256(encodeCborProof({ proof }))));
}

export function formatDagJsonProof({ proof, dealId }: ProofEnvelope): string {
  const link = (node: Uint8Array): unknown => ({ '/': { bytes: base64.baseEncode(node) } });
  const inclusion = JSON.stringify(toTuple({ proof }, link));
  return dealId === undefined ? inclusion : `[${inclusion},0,[${dealId}]]`;
}

export function decodeCborProofs(bytes: Uint8Array): ProofEnvelope[] {
  const untag: TagDecoder = (decodeContent) => decodeContent();
  let value: unknown;
  try {
    value = decode(bytes, {
      strict: true,
      allowIndefinite: false,
      rejectDuplicateMapKeys: true,
      tags: { [CID_TAG]: untag },
    });
  } catch (cause) {
    throw new StowageError(MALFORMED, `the proof is not strict CBOR: ${(cause as Error).message}`, { cause });
  }
  const document = new Field(value, MALFORMED, 'the proof');
  if (!Array.isArray(value)) return readStorachaInfo(document);
  const envelope = readTupleProof(document);
  // The decoder cannot tell 1.0 from 1, or a tagged node from a plain one.
  if (!equalBytes(encodeCborProof(envelope), bytes)) document.expected('in canonical CBOR');
  return [envelope];
}

/** `[subtree, index]`, or with a deal `[[subtree, index], 0, [dealId]]`. */
export function readTupleProof(document: Field): ProofEnvelope {
  if (document.list().length !== 3) return { proof: readInclusion(document) };
  return readTuple(document, 3, (inclusion, auxType, source) => {
    checkAuxType(auxType);
    return { proof: readInclusion(inclusion), dealId: readTuple(source, 1, readU64) };
  });
}

/** One envelope for each deal of each aggregate, or for the aggregate alone while it has no deal. */
export function readStorachaInfo(info: Field): ProofEnvelope[] {
  const piece = readCid(info.get('piece'));
  const deals = info
    .get('deals')
    .list()
    .map((deal) => {
      checkAuxType(deal.get('aux').get('dataType'));
      return {
        deal: readCid(deal.get('aggregate')),
        dealId: readU64(deal.get('aux').get('dataSource').get('dealID')),
        provider: readProvider(deal.get('provider')),
      };
    });
  return info
    .get('aggregates')
    .list()
    .flatMap((aggregate): ProofEnvelope[] => {
      const deal = readCid(aggregate.get('aggregate'));
      const proof = readInclusion(aggregate.get('inclusion'));
      const made = deals.filter((candidate) => isSamePiece(candidate.deal, deal));
      return (made.length > 0 ? made : [{ deal }]).map((terms) => ({ proof, piece, ...terms }));
    });
}

/** One line of `storacha can filecoin info --json`. An aggregate that has no deal yet has no id or provider. */
export function readStorachaLine(line: Field): ProofEnvelope {
  const [dealId, provider] = [line.get('dealId').optional, line.get('provider').optional];
  return {
    proof: readInclusion(line.get('inclusion')),
    deal: readCid(line.get('aggregate')),
    dealId: dealId && readU64(dealId),
    provider: provider && readProvider(provider),
  };
}

function toTuple({ proof, dealId }: ProofEnvelope, node: (bytes: Uint8Array) => unknown): unknown {
  const inclusion = [proof.subtree, proof.index].map(({ index, path }) => [index, path.map(node)]);
  return dealId === undefined ? inclusion : [inclusion, 0, [dealId]];
}

function readInclusion(field: Field): InclusionProof {
  const pair = (subtree: Field, index: Field): InclusionProof => ({
    subtree: readPath(subtree),
    index: readPath(index),
  });
  return field.has('subtree') ? pair(field.get('subtree'), field.get('index')) : readTuple(field, 2, pair);
}

function readPath(field: Field): MerkleProof {
  return readTuple(field, 2, (index, path) => ({
    index: index.integer(),
    path: readNodes(path, (node) => (node.has('/') ? readJsonBytes(node) : node.value)),
  }));
}

function readJsonBytes(field: Field): Uint8Array {
  const text = field.get('/').get('bytes');
  try {
    return base64.baseDecode(text.string());
  } catch {
    return text.expected('base64');
  }
}

/** Takes plain text, a JSON link, or a CBOR link. */
function readCid(field: Field): Piece {
  if (typeof field.value === 'string') return readPiece(field, field.value);
  return field.value instanceof Uint8Array ? readPiece(field, field.value.subarray(1)) : readLink(field);
}
