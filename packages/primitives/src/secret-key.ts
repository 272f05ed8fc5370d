/** Secret keys as people save them. No message here quotes a key. @module */
import { parseHex } from './bytes.ts';
import { isBytes } from './checks.ts';
import { StowageError } from './error.ts';
import { decodeText } from './text.ts';

const HEX_KEY = /^(0x)?[0-9a-f]{64}$/i;
/** A Factom entry credit secret. */
const BASE58_KEY = /^Es\w{50}$/;
/** `NAME=value` in a .env file, with an optional `export`, quotes and a comment after it. */
const ASSIGNMENT = /^(?:export\s+)?([a-z_][\w.-]{0,99})\s*=\s*(["'`]?)([^\s"'`#]+)\2\s*(?:#.*)?$/i;

/**
 * Reads a 32-byte secret key from its bytes, or from text that {@link extractKeyText} understands. Returns a copy.
 * @throws {StowageError} `INVALID_KEY`, which never quotes the key, not even in a cause.
 * @example
 * ```js
 * import { parseSecretKey } from '@x/primitives';
 *
 * console.log(parseSecretKey(`STOWAGE_KEY=0x${'11'.repeat(32)}`).length); // 32
 * ```
 */
export function parseSecretKey(key: Uint8Array | string): Uint8Array<ArrayBuffer> {
  if (isBytes(key) && key.length === 32) return new Uint8Array(key);
  const text = typeof key === 'string' ? extractKeyText(key) : '';
  if (HEX_KEY.test(text)) return parseHex(text);
  throw new StowageError('INVALID_KEY', 'a secret key must be 32 bytes, or 64 hex digits');
}

/**
 * Finds the key in a key file: the key alone, the export of `ckb-cli` (the key, then a chain code), or a
 * .env file. In a .env file it takes `STOWAGE_KEY`, or else the one key whose name has `KEY` or `SECRET` in it.
 * Other text is returned as it is, for the signer to accept or refuse.
 * @throws {StowageError} `INVALID_KEY` for a .env file with no key or with several.
 */
export function extractKeyText(saved: Uint8Array | string): string {
  const lines = decodeLeniently(saved)
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
  if (lines.length === 2 && lines.every((line) => HEX_KEY.test(line))) return lines[0] as string;
  const variables = new Map<string, string>();
  for (const line of lines) {
    const [, name, , value = ''] = ASSIGNMENT.exec(line) ?? [];
    // Base64 ends in "=", so a line such as "abc==" may be a key of another kind, not a variable.
    if (name !== undefined && /[^=]/.test(value)) variables.set(name, value);
  }
  return variables.size === 0 ? lines.join('\n') : chooseVariable(variables);
}

/** Keys are ASCII, so a comment in some legacy encoding does no harm. */
function decodeLeniently(saved: Uint8Array | string): string {
  try {
    return decodeText(saved);
  } catch {
    return decodeText(new TextDecoder().decode(saved as Uint8Array));
  }
}

function chooseVariable(variables: ReadonlyMap<string, string>): string {
  const named = variables.get('STOWAGE_KEY');
  if (named !== undefined) return named;
  const keys = [...variables].filter(
    ([name, value]) =>
      /key|secret/i.test(name) && !/pub|api/i.test(name) && (HEX_KEY.test(value) || BASE58_KEY.test(value)),
  );
  if (keys.length === 1) return keys[0]?.[1] as string;
  const found =
    keys.length === 0 ? 'no secret key' : `${keys.length} keys (${keys.map(([name]) => name).join(', ')})`;
  throw new StowageError(
    'INVALID_KEY',
    `the .env file has ${found}; set STOWAGE_KEY in it to the key to use`,
  );
}
