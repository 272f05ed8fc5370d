/** Proofs to and from bytes, in every format in use. @module */
import {
  checkChoice,
  checkLimit,
  decodeText,
  describeValue,
  encodeUtf8,
  type Field,
  parseHex,
  StowageError,
} from '@x/primitives';
import { checkProofShape } from '../inclusion.ts';
import { decodeAbiProof, encodeAbiProof, isAbiCall } from './abi.ts';
import { checkId, MALFORMED, type ProofEnvelope } from './envelope.ts';
import { parseExactJson } from './exact-json.ts';
import { formatGoJsonProof, readGoJsonProof } from './go-json.ts';
import {
  decodeCborProofs,
  encodeCborProof,
  formatDagJsonProof,
  readStorachaInfo,
  readStorachaLine,
  readTupleProof,
} from './ipld.ts';
import { readLighthouseReply } from './lighthouse.ts';

/** How a proof is written: as CBOR, as Go's JSON, as DAG-JSON, or as the data of a Solidity call. */
export type ProofFormat = 'cbor' | 'go-json' | 'dag-json' | 'abi';

/** What `decodeProofs` found. */
export interface DecodedProofs {
  readonly format: ProofFormat | 'lighthouse' | 'storacha';
  /** A service's reply has one proof for each deal, and none until the piece has been put into a deal. */
  readonly proofs: ProofEnvelope[];
}

/** Options of `decodeProofs`. */
export interface DecodeProofOptions {
  /** Default: 1 MiB; one proof takes 1 to 8 kB. */
  readonly maxSize?: number | undefined;
}

const ENCODERS: Readonly<Record<ProofFormat, (envelope: ProofEnvelope) => Uint8Array>> = {
  cbor: encodeCborProof,
  'go-json': (envelope) => encodeUtf8(formatGoJsonProof(envelope)),
  'dag-json': (envelope) => encodeUtf8(formatDagJsonProof(envelope)),
  abi: encodeAbiProof,
};

/**
 * Writes a proof as bytes. With a `dealId` it is what go-data-segment calls an aggregation proof,
 * and otherwise a bare inclusion proof. The format `abi` also needs `piece`.
 * @example
 * ```js
 * import { computePiece, encodeProof, planDeal } from '@x/data-segment';
 *
 * const proof = planDeal([await computePiece('my file')]).prove(0);
 * console.log(new TextDecoder().decode(encodeProof({ proof }, 'go-json'))); // {"ProofSubtree":…
 * ```
 */
export function encodeProof(envelope: ProofEnvelope, format: ProofFormat = 'cbor'): Uint8Array<ArrayBuffer> {
  checkChoice('format', format, Object.keys(ENCODERS));
  checkProofShape(envelope.proof);
  checkId('dealId', envelope.dealId, 64);
  checkId('provider', envelope.provider, 64);
  checkId('requestId', envelope.requestId, 256);
  return new Uint8Array(ENCODERS[format](envelope));
}

/**
 * Reads saved proofs, and tells their format from their content: any `ProofFormat`, also as hex text,
 * or a reply of Lighthouse or Storacha. It verifies nothing; pass the result to `verifyProofs`.
 * @throws {StowageError} `MALFORMED_PROOF`, or `INVALID_PROOF` for paths that no tree could have.
 * @example
 * ```js
 * import { computePiece, decodeProofs, encodeProof, planDeal } from '@x/data-segment';
 *
 * const proof = planDeal([await computePiece('my file')]).prove(0);
 * const { format, proofs } = decodeProofs(encodeProof({ proof, dealId: 42n }));
 * console.log(format, proofs[0]?.dealId); // cbor 42n
 * ```
 */
export function decodeProofs(saved: Uint8Array | string, options: DecodeProofOptions = {}): DecodedProofs {
  checkLimit('the size of the proof', saved.length, options.maxSize ?? 2 ** 20, 'maxSize');
  const decoded = (typeof saved === 'string' ? undefined : decodeBinary(saved)) ?? decodeSavedText(saved);
  for (const { proof } of decoded.proofs) checkProofShape(proof);
  return decoded;
}

function decodeBinary(bytes: Uint8Array): DecodedProofs | undefined {
  if (isAbiCall(bytes)) return { format: 'abi', proofs: [decodeAbiProof(bytes)] };
  // CBOR lists start at 0x80 and maps at 0xa0; no UTF-8 text starts with either.
  const [first = 0] = bytes;
  if (first < 0x80 || first >= 0xc0) return undefined;
  return { format: first < 0xa0 ? 'cbor' : 'storacha', proofs: decodeCborProofs(bytes) };
}

function decodeSavedText(saved: Uint8Array | string): DecodedProofs {
  let text: string;
  try {
    text = decodeText(saved);
  } catch {
    return unrecognised(saved);
  }
  // `storacha can filecoin info --json` prints a line of JSON for each deal.
  if (/^\{.*\}\s*\n\s*\{/.test(text)) text = `[${text.split('\n').filter((line) => line.trim())}]`;
  if (/^[[{]/.test(text)) return readJson(parseExactJson(text)) ?? unrecognised(text);
  const digits = text.replace(/\s/g, '').replace(/^0x/i, '');
  const isHex = digits.length % 2 === 0 && !/[^0-9a-f]/i.test(digits);
  return (isHex ? decodeBinary(parseHex(digits)) : undefined) ?? unrecognised(text);
}

function readJson(document: Field): DecodedProofs | undefined {
  const lines = Array.isArray(document.value) ? document.list() : [document];
  if (lines[0]?.has('inclusion')) return { format: 'storacha', proofs: lines.map(readStorachaLine) };
  if (Array.isArray(document.value)) return { format: 'dag-json', proofs: [readTupleProof(document)] };
  if (document.has('Inclusion') || document.has('ProofSubtree')) {
    return { format: 'go-json', proofs: [readGoJsonProof(document)] };
  }
  if (document.has('dealInfo')) return { format: 'lighthouse', proofs: readLighthouseReply(document) };
  // A saved UCAN receipt wraps the result in `out` and `ok`.
  const result = document.has('out') ? document.get('out') : document;
  const info = result.has('ok') ? result.get('ok') : result;
  return info.has('aggregates') ? { format: 'storacha', proofs: readStorachaInfo(info) } : undefined;
}

function unrecognised(found: unknown): never {
  const expected =
    'a proof as CBOR, Go JSON, DAG-JSON or a Solidity call, or a reply of Lighthouse or Storacha';
  throw new StowageError(MALFORMED, `expected ${expected}, got ${describeValue(found)}`);
}
