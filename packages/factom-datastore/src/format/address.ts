/** Entry credit addresses: `EC…` holds a public key, `Es…` the Ed25519 seed behind it. @module */
import {
  checkBytes,
  concatBytes,
  decodeText,
  equalBytes,
  extractKeyText,
  formatHex,
  parseHex,
  parseSecretKey,
  StowageError,
  sha256,
} from '@x/primitives';

const BASE58 = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz';
/** The prefix, the key and a checksum. */
const ADDRESS_SIZE = 2 + 32 + 4;
const PREFIXES = { EC: [0x59, 0x2a], Es: [0x5d, 0xb6] } as const;
type Kind = keyof typeof PREFIXES;

/** Returns the `EC…` address of an Ed25519 public key. Credits are bought for this address. */
export function formatAddress(publicKey: Uint8Array): string {
  return format('EC', checkBytes('the public key', publicKey, 32));
}

/** Returns the secret `Es…` address of a 32-byte Ed25519 seed. */
export function formatSecretAddress(seed: Uint8Array): string {
  if (seed instanceof Uint8Array && seed.length === 32) return format('Es', seed);
  throw new StowageError('INVALID_KEY', 'the seed must be 32 bytes');
}

/**
 * Returns the public key in an `EC…` address.
 * @throws {StowageError} `INVALID_ADDRESS`.
 */
export function parseAddress(text: string): Uint8Array<ArrayBuffer> {
  return parse('EC', text, 'INVALID_ADDRESS');
}

/**
 * Returns the seed in a secret `Es…` address.
 * @throws {StowageError} `INVALID_KEY`.
 */
export function parseSecretAddress(text: string): Uint8Array<ArrayBuffer> {
  return parse('Es', text, 'INVALID_KEY');
}

/**
 * Returns the Ed25519 seed of a key in any form that `createSigner` takes.
 * @throws {StowageError} `INVALID_KEY`.
 */
export function parseSeed(key: string | Uint8Array): Uint8Array<ArrayBuffer> {
  if (typeof key !== 'string') return parseSecretKey(key);
  const text = extractKeyText(key);
  if (/^(0x)?[0-9a-f]+$/i.test(text)) return parseSecretKey(text);
  // `factom-cli exportaddresses` lists each secret address beside its public one, factoid addresses too.
  const secrets = new Set(text.match(/\bEs\w{50}\b/g));
  if (secrets.size <= 1) return parseSecretAddress([...secrets][0] ?? text);
  throw new StowageError(
    'INVALID_KEY',
    `expected one Es… address, got ${secrets.size}; keep only the one that is to pay`,
  );
}

function format(kind: Kind, key: Uint8Array): string {
  const body = concatBytes([Uint8Array.from(PREFIXES[kind]), key]);
  let text = '';
  // No prefix starts with a zero byte, which base58 would write apart.
  for (let rest = BigInt(`0x${formatHex(body)}${formatHex(checksumOf(body))}`); rest > 0n; rest /= 58n) {
    text = BASE58.charAt(Number(rest % 58n)) + text;
  }
  return text;
}

function checksumOf(body: Uint8Array): Uint8Array {
  return sha256(sha256(body)).subarray(0, 4);
}

/** No message quotes the text: a secret may have been given in place of an address. */
function parse(kind: Kind, saved: string, code: string): Uint8Array<ArrayBuffer> {
  const refusal = (found: string): StowageError =>
    new StowageError(code, `expected an entry credit address that starts with ${kind}, got ${found}`);
  if (typeof saved !== 'string') throw refusal('no text');
  const text = decodeText(saved);
  if (text.length !== 52) throw refusal(`${text.length} characters instead of 52`);
  if (/^F[As]/.test(text)) throw refusal('a factoid address, which cannot pay for entries');
  if (/[^1-9A-HJ-NP-Za-km-z]/.test(text)) throw refusal('a character that base58 does not have');
  if (kind === 'Es' && text.startsWith('EC')) throw refusal('a public address, which cannot sign');
  if (kind === 'EC' && text.startsWith('Es')) throw refusal('a secret address, which starts with Es');
  const number = [...text].reduce((high, digit) => 58n * high + BigInt(BASE58.indexOf(digit)), 0n);
  // 52 digits can need one byte more than an address has.
  const bytes = parseHex(number.toString(16).padStart(2 * (ADDRESS_SIZE + 1), '0'));
  const body = bytes.subarray(bytes[0] === 0 ? 1 : 0, -4);
  if (!equalBytes(checksumOf(body), bytes.subarray(-4)))
    throw refusal('a wrong checksum; look for a typing mistake');
  if (!equalBytes(body.subarray(0, -32), Uint8Array.from(PREFIXES[kind]))) throw refusal('another prefix');
  return body.slice(2);
}
