import { StowageError } from './error.ts';

/** V8 keeps an array of up to this many bytes in its heap. TextEncoder puts it outside, which is far slower. */
const SHORT_TEXT = 64;

/**
 * Encodes text as UTF-8.
 * @throws {StowageError} `INVALID_TEXT` for a lone surrogate, which TextEncoder would silently change to U+FFFD.
 */
export function encodeUtf8(text: string, name = 'the text'): Uint8Array<ArrayBuffer> {
  if (text.length <= SHORT_TEXT && !/[\x80-\uffff]/.test(text)) {
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes;
  }
  const at = text.search(/\p{Cs}/u);
  if (at >= 0) throw new StowageError('INVALID_TEXT', `${name} has a lone surrogate at character ${at}`);
  return new TextEncoder().encode(text);
}

let strictUtf8: TextDecoder | undefined;

/** Decodes UTF-8 exactly, for text inside a binary format: a leading U+FEFF is kept. Returns `undefined` for malformed bytes. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  strictUtf8 ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Decodes text that people saved or pasted: UTF-8 or UTF-16, with or without a byte-order mark.
 * Line ends become `\n`, and outer white space is removed.
 * @throws {StowageError} `INVALID_TEXT` for any other encoding.
 * @example
 * ```js
 * import { decodeText } from '@x/primitives';
 *
 * console.log(decodeText(Uint8Array.of(0xff, 0xfe, 104, 0, 105, 0, 13, 0, 10, 0))); // hi
 * ```
 */
export function decodeText(saved: Uint8Array | string, name = 'the text'): string {
  const text = typeof saved === 'string' ? saved : decodeSavedText(saved, name);
  // `trim` also removes a byte-order mark. DOS tools end a file with Ctrl-Z.
  const trimmed = text
    .replace(/\r+\n?/g, (run) => (run.endsWith('\n') ? '\n' : '\n'.repeat(run.length)))
    .trim();
  return trimmed.endsWith('\x1a') ? trimmed.slice(0, -1).trimEnd() : trimmed;
}

/** The first step of {@link decodeText}, which leaves white space as it is. */
export function decodeSavedText(bytes: Uint8Array, name: string): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const message = `${name} is not valid ${encoding.toUpperCase()}; save it as UTF-8`;
    throw new StowageError('INVALID_TEXT', message, { cause });
  }
}

function detectEncoding([first, second]: Uint8Array): string {
  // Without a byte-order mark, UTF-16 is recognised by the zero byte in its first ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}
