/** Entry credit addresses: `EC…` holds a public key, `Es…` the Ed25519 seed behind it. @module */
import { base58 } from '@scure/base';
import { checkBytes, concatBytes, decodeText, equalBytes, StowageError } from '@x/primitives';
import { sha256d } from '../hashing/hashes.ts';

const PREFIXES = { EC: [0x59, 0x2a], Es: [0x5d, 0xb6] } as const;
type Kind = keyof typeof PREFIXES;

export function formatAddress(publicKey: Uint8Array): string {
  return format('EC', checkBytes('the public key', publicKey, 32));
}

export function formatSecretAddress(seed: Uint8Array): string {
  if (seed instanceof Uint8Array && seed.length === 32) return format('Es', seed);
  throw new StowageError('INVALID_KEY', 'the seed must be 32 bytes');
}

/** Returns the public key. @throws {StowageError} `INVALID_ADDRESS`. */
export function parseAddress(text: string): Uint8Array {
  return parse('EC', text, 'INVALID_ADDRESS');
}

/** Returns the seed. @throws {StowageError} `INVALID_KEY`. */
export function parseSecretAddress(text: string): Uint8Array {
  return parse('Es', text, 'INVALID_KEY');
}

function format(kind: Kind, key: Uint8Array): string {
  const body = concatBytes([Uint8Array.from(PREFIXES[kind]), key]);
  return base58.encode(concatBytes([body, sha256d(body).subarray(0, 4)]));
}

/** No message quotes the text: a secret may have been given in place of an address. */
function parse(kind: Kind, saved: string, code: string): Uint8Array {
  const refusal = (found: string): StowageError =>
    new StowageError(code, `expected an entry credit address that starts with ${kind}, got ${found}`);
  if (typeof saved !== 'string') throw refusal('no text');
  const text = decodeText(saved);
  if (text.length !== 52) throw refusal(`${text.length} characters instead of 52`);
  if (/^F[As]/.test(text)) throw refusal('a factoid address, which cannot pay for entries');
  if (/[^1-9A-HJ-NP-Za-km-z]/.test(text)) throw refusal('a character that base58 does not have');
  if (kind === 'Es' && text.startsWith('EC')) throw refusal('a public address, which cannot sign');
  if (kind === 'EC' && text.startsWith('Es')) throw refusal('a secret one');
  const bytes = base58.decode(text);
  if (!equalBytes(bytes.subarray(0, 2), Uint8Array.from(PREFIXES[kind]))) throw refusal('another prefix');
  const key = bytes.slice(2, 34);
  if (bytes.length !== 38 || format(kind, key) !== text)
    throw refusal('a wrong checksum; look for a typing mistake');
  return key;
}
