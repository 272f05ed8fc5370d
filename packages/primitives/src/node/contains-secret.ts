/** Looking for a secret key in content that is about to become public. @module */
import { formatHex, parseHex } from '../bytes.ts';
import { type Content, chunksOf } from '../content.ts';
import { StowageError } from '../error.ts';
import type { WorkOptions } from '../work.ts';

/** A test key such as 32 equal bytes turns up in ordinary binary data, so it is looked for only as text. */
const MIN_DISTINCT_BYTES = 8;
const MIN_LENGTH = 16;

/**
 * Whether `content` holds one of the secrets. A key given as bytes or hex is found as hex in either case
 * (UTF-8 or UTF-16), as base64 and as raw bytes; any other text is found as UTF-8 or UTF-16.
 * It cannot see into compressed or encrypted content.
 * @example
 * ```js
 * import { containsSecret } from '@x/primitives/node';
 *
 * const key = 'a1'.repeat(32);
 * console.log(await containsSecret(`KEY=0x${key.toUpperCase()}`, [key])); // true
 * ```
 */
export async function containsSecret(
  content: Content,
  secrets: readonly (Uint8Array | string)[],
  options: WorkOptions = {},
): Promise<boolean> {
  const { pattern, overlap } = compileSecrets(secrets);
  let tail = '';
  for await (const chunk of chunksOf(content, options)) {
    // Latin-1 gives one character for each byte.
    const text = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString('latin1');
    const seam = tail + text.slice(0, overlap);
    if (pattern.test(text) || pattern.test(seam)) return true;
    tail = (text.length < overlap ? seam : text).slice(-overlap);
  }
  return false;
}

interface Search {
  readonly pattern: RegExp;
  /** The length of the longest form, which is how far one can reach across the end of a chunk. */
  readonly overlap: number;
}

function compileSecrets(secrets: readonly (Uint8Array | string)[]): Search {
  if (
    !Array.isArray(secrets) ||
    secrets.length === 0 ||
    secrets.some(({ length }) => !(length >= MIN_LENGTH))
  ) {
    throw new StowageError('INVALID_ARGUMENT', `give a list of secrets, each at least ${MIN_LENGTH} long`);
  }
  const forms = secrets.flatMap(formsOf);
  const escaped = forms.map((form) => form.toString('hex').replace(/../g, '\\x$&'));
  return {
    pattern: new RegExp(escaped.join('|'), 'i'),
    overlap: Math.max(...forms.map(({ length }) => length)),
  };
}

function formsOf(secret: Uint8Array | string): Buffer[] {
  if (typeof secret === 'string' && !/^(0x)?([0-9a-f]{2})+$/i.test(secret)) return textForms(secret);
  const bytes = Buffer.from(typeof secret === 'string' ? parseHex(secret) : secret);
  if (new Set(bytes).size < MIN_DISTINCT_BYTES) return textForms(formatHex(bytes));
  return [...textForms(formatHex(bytes)), bytes, ...base64Forms(bytes)];
}

/** Without its last zero byte, UTF-16LE is also found in UTF-16BE. */
function textForms(text: string): Buffer[] {
  return [Buffer.from(text), Buffer.from(text, 'utf16le').subarray(0, -1)];
}

/** Base64 depends on where the bytes start within a group of three, so there are three forms. */
function base64Forms(bytes: Buffer): Buffer[] {
  return [0, 1, 2].map((skip) => {
    const groups = bytes.subarray(skip, bytes.length - ((bytes.length - skip) % 3));
    return Buffer.from(groups.toString('base64'));
  });
}
