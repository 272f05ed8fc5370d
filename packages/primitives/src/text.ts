import { StowageError } from './error.ts';

/** @throws {StowageError} `INVALID_TEXT` for a lone surrogate, which would be stored as U+FFFD. */
export function encodeUtf8(text: string, name = 'the text'): Uint8Array<ArrayBuffer> {
  const at = text.search(/\p{Cs}/u);
  if (at >= 0) throw new StowageError('INVALID_TEXT', `${name} has a lone surrogate at character ${at}`);
  return new TextEncoder().encode(text);
}

let strictUtf8: TextDecoder | undefined;

/** For text inside a wire format: exact, so a leading U+FEFF stays. Malformed bytes give `undefined`. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  strictUtf8 ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * For text that people saved or pasted: UTF-8 or UTF-16, with or without a byte-order mark.
 * Line ends become `\n` and outer white space goes.
 * @throws {StowageError} `INVALID_TEXT` for any other encoding.
 */
export function decodeText(saved: Uint8Array | string, name = 'the text'): string {
  const text = typeof saved === 'string' ? saved : decodeSavedText(saved, name);
  // `trim` takes U+FEFF too. DOS tools end a file with Ctrl-Z.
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
  // Without a mark, UTF-16 shows by the zero half of its first ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}
