/** The envelope around a proof, and readers for the fields that all its formats share. @module */
import { describeValue, type Field, StowageError } from '@x/primitives';
import type { InclusionProof } from '../inclusion.ts';
import { isNode, type Piece } from '../piece.ts';
import { parsePiece } from '../piece-cid.ts';

/**
 * A proof, with the details that its format stores beside it. Those are only what the sender says:
 * use them to look a deal up, and never as the values to verify against.
 */
export interface ProofEnvelope {
  readonly proof: InclusionProof;
  readonly piece?: Piece | undefined;
  readonly deal?: Piece | undefined;
  readonly dealId?: bigint | undefined;
  /** The storage provider's actor id: 17840 for `f017840`. */
  readonly provider?: bigint | undefined;
  /** The aggregator contract's request id, in Solidity calls. */
  readonly requestId?: bigint | undefined;
}

export const MALFORMED = 'MALFORMED_PROOF';

export function readU64(field: Field): bigint {
  const { value } = field;
  if (typeof value !== 'bigint') return BigInt(field.integer());
  return value >= 0n && value < 2n ** 64n ? value : field.expected('an unsigned 64-bit number');
}

/** @param bytesOf takes a node out of its format's wrapping. */
export function readNodes(path: Field, bytesOf: (node: Field) => unknown): Uint8Array[] {
  return path.list().map((field) => {
    const node = bytesOf(field) as Uint8Array;
    return isNode(node) ? new Uint8Array(node) : field.expected('a node: 254 bits in 32 bytes');
  });
}

export function readTuple<T>(field: Field, length: number, read: (...members: Field[]) => T): T {
  const members = field.list();
  return members.length === length ? read(...members) : field.expected(`a list of ${length}`);
}

export function readPiece(field: Field, cid: string | Uint8Array, size?: number): Piece {
  try {
    return parsePiece(cid, size);
  } catch (error) {
    return field.expected(`a piece (${(error as Error).message})`);
  }
}

/** A JSON link, `{"/": cid}`. */
export function readLink(link: Field, size?: number): Piece {
  return readPiece(link, link.get('/').string(), size);
}

/** The actor id in `f017840`, `t017840` or `17840`. */
export function parseActorId(address: string): bigint | undefined {
  const digits = /^(?:[ft]0)?(\d{1,19})$/.exec(address)?.[1];
  return digits === undefined ? undefined : BigInt(digits);
}

export function providerId(address: string): bigint {
  const id = parseActorId(address);
  if (id !== undefined) return id;
  const message = `the provider must be an address such as f017840, got ${describeValue(address)}`;
  throw new StowageError('INVALID_ARGUMENT', message);
}

export function readProvider(field: Field): bigint {
  if (typeof field.value !== 'string') return readU64(field);
  return parseActorId(field.value) ?? field.expected('an actor id such as f017840');
}

/** The only auxiliary data defined is type 0, a market deal's id. */
export function checkAuxType(field: Field): void {
  if (field.value !== 0) field.expected('0, the type of a market deal');
}

export function checkId(name: string, id: bigint | undefined, bits: number): void {
  if (id === undefined || (typeof id === 'bigint' && id >= 0n && id < 2n ** BigInt(bits))) return;
  const message = `${name} must be a bigint under 2^${bits}, got ${describeValue(id)}`;
  throw new StowageError('INVALID_ARGUMENT', message);
}
