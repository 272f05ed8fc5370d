/** Our own JSON files for a signed header and for a range proof; docs/formats describes them. @module */
import { checkFormat, checkLimit, Field, formatHex } from '@x/primitives';
import { BLOB_LIMITS } from './limits.ts';
import { parseName } from './names.ts';
import { HASH_SIZE, PROFILES, type Profile, rulesOf } from './profiles.ts';
import type { RangeProof } from './range-proof.ts';
import { type SignedHeader, sealHash } from './seal.ts';
import { SCHEMES } from './signatures.ts';
import { MAX_TIMESTAMP } from './wire.ts';

/** What a proof file holds: a range proof, and the signed header that it leads to. */
export interface ProofDocument {
  readonly header: SignedHeader;
  readonly proof: RangeProof;
}

/** Options for reading header and proof files. */
export interface DocumentOptions {
  /** The largest file to read, in bytes. Default: 64 KiB for a header, and 80 MiB for a proof. */
  readonly maxSize?: number | undefined;
}

const VERSION = 1;

/** Writes a signed header as the text of a header file. */
export function formatHeader(header: SignedHeader): string {
  return formatDocument('header', headerFields(header));
}

/**
 * Reads a header file in UTF-8 or UTF-16. It does not check the signature: `verifyHeader` does.
 * @throws {StowageError} `MALFORMED_HEADER`, `INVALID_NAME` or `UNSUPPORTED_VERSION`.
 */
export function parseHeader(saved: Uint8Array | string, options: DocumentOptions = {}): SignedHeader {
  checkLimit('the size of the header', saved.length, options.maxSize ?? BLOB_LIMITS.maxHeaderSize, 'maxSize');
  return readHeader(parseDocument('header', saved, 'MALFORMED_HEADER'));
}

/** Writes a range proof and its header as the text of a proof file. */
export function formatProof({ header, proof }: ProofDocument): string {
  return formatDocument('proof', {
    header: headerFields(header),
    offset: proof.offset,
    length: proof.length,
    pieces: formatHex(proof.pieces),
    hashesBefore: formatHex(proof.hashesBefore),
    hashesAfter: formatHex(proof.hashesAfter),
    paths: formatHex(proof.paths),
  });
}

/**
 * Reads a proof file in UTF-8 or UTF-16. It does not check the proof: `verifyRange` does.
 * @throws {StowageError} `MALFORMED_PROOF`, `INVALID_NAME` or `UNSUPPORTED_VERSION`.
 */
export function parseProof(saved: Uint8Array | string, options: DocumentOptions = {}): ProofDocument {
  checkLimit('the size of the proof', saved.length, options.maxSize ?? BLOB_LIMITS.maxProofSize, 'maxSize');
  const document = parseDocument('proof', saved, 'MALFORMED_PROOF');
  return {
    header: readHeader(document.get('header')),
    proof: {
      offset: document.get('offset').integer(),
      length: document.get('length').integer(1),
      pieces: document.get('pieces').hex(),
      hashesBefore: document.get('hashesBefore').hex(),
      hashesAfter: document.get('hashesAfter').hex(),
      paths: document.get('paths').hex(),
    },
  };
}

export function formatDocument(kind: string, fields: object): string {
  return `${JSON.stringify({ format: `stowage-blob-${kind}`, version: VERSION, ...fields }, null, 2)}\n`;
}

export function parseDocument(kind: string, saved: Uint8Array | string, code: string): Field {
  const document = Field.parseJson(saved, code, `the ${kind}`);
  checkFormat(document, `stowage-blob-${kind}`, VERSION);
  return document;
}

export function readProfile(field: Field): Profile {
  return (
    PROFILES.find((profile) => profile === field.value) ?? field.expected(`one of ${PROFILES.join(', ')}`)
  );
}

function headerFields(header: SignedHeader): object {
  // Refuses fields that could not be read back.
  sealHash(header);
  return {
    profile: header.profile,
    name: header.name,
    timestamp: header.timestamp,
    root: formatHex(header.root),
    reserved: formatHex(header.reserved),
    signature: formatHex(header.signature),
  };
}

function readHeader(fields: Field): SignedHeader {
  const profile = readProfile(fields.get('profile'));
  const name = fields.get('name').string();
  parseName(name, { profile });
  // A signature of either scheme is accepted here. If the profile is wrong, verifying then names the right one.
  const signature = fields.get('signature').hex();
  if (!Object.values(SCHEMES).some(({ size }) => size === signature.length)) {
    fields.get('signature').hex(SCHEMES[rulesOf(profile).scheme].size);
  }
  return {
    profile,
    name,
    timestamp: fields.get('timestamp').integer(0, MAX_TIMESTAMP),
    root: fields.get('root').hex(HASH_SIZE),
    reserved: fields.get('reserved').hex(HASH_SIZE),
    signature,
  };
}
