import { parseHex } from './bytes.ts';
import { isBytes } from './checks.ts';
import { StowageError } from './error.ts';
import { decodeText } from './text.ts';

/**
 * Reads a 32-byte secret key from its bytes or from hex as people paste it, into a copy.
 * @throws {StowageError} `INVALID_KEY`, which never quotes the key, not even in a cause.
 */
export function parseSecretKey(key: Uint8Array | string): Uint8Array {
  if (isBytes(key) && key.length === 32) return new Uint8Array(key);
  const text = typeof key === 'string' ? decodeText(key) : '';
  if (/^(0x)?[0-9a-f]{64}$/i.test(text)) return parseHex(text);
  throw new StowageError('INVALID_KEY', 'a secret key must be 32 bytes, or 64 hex digits');
}
