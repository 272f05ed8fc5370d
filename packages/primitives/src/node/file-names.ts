/**
 * File names that are not UTF-8. On Linux a name is any bytes, and Node's strings cannot hold those.
 * As Python does, we write each such byte as a lone surrogate, U+DC80 to U+DCFF, so that nothing is lost.
 * @module
 */
import { decodeUtf8 } from '../text.ts';

const ESCAPED_BYTE = /([\udc80-\udcff])/u;

/** Decodes a name that `readdir` gave as Latin-1, which has one character for each byte. */
export function decodeFileName(latin1: string): string {
  if (!/[\x80-\xff]/.test(latin1)) return latin1;
  return (
    decodeUtf8(Buffer.from(latin1, 'latin1')) ??
    latin1.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0)))
  );
}

/** The inverse of {@link toSystemPath}: turns a path's bytes into the string that `listFiles` would give for it. */
export function fromSystemPath(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('latin1').split('/').map(decodeFileName).join('/');
}

/** Converts a path from `listFiles` for `node:fs`. It changes only paths with a name that is not UTF-8. */
export function toSystemPath(path: string): string | Buffer {
  if (typeof path !== 'string' || process.platform === 'win32' || !ESCAPED_BYTE.test(path)) return path;
  const parts = path.split(ESCAPED_BYTE);
  return Buffer.concat(
    parts.map((part, i) => (i % 2 === 0 ? Buffer.from(part) : Buffer.of(part.charCodeAt(0) - 0xdc00))),
  );
}
