/** Padding and unpadding of streams, in constant memory. Progress counts the bytes read. @module */
import { type Content, chunksOf, concatBytes, type WorkOptions } from '@x/primitives';
import { pad, unpadAt } from './padding.ts';
import { DATA_BLOCK, PADDED_BLOCK, unpaddedSize } from './sizes.ts';

/**
 * Pads content of any length. It yields what {@link pad} would return, in chunks that the caller may keep.
 * @example
 * ```js
 * import { padStream } from '@x/fr32';
 *
 * let length = 0;
 * for await (const chunk of padStream(new Blob([new Uint8Array(2032)]))) length += chunk.length;
 * console.log(length); // 2048
 * ```
 */
export async function* padStream(
  content: Content,
  options: WorkOptions = {},
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  for await (const blocks of inBlocks(content, DATA_BLOCK, options)) yield pad(blocks);
}

/**
 * The inverse of {@link padStream}. If the input has a fault, earlier chunks may already have been yielded.
 * @throws {StowageError} `INVALID_SIZE` for a partial block; `INVALID_PADDING` for a word over 254 bits.
 * @example
 * ```js
 * import { padStream, unpadStream } from '@x/fr32';
 *
 * for await (const chunk of unpadStream(padStream('hello'))) {
 *   console.log(new TextDecoder().decode(chunk.subarray(0, 5))); // hello
 * }
 * ```
 */
export async function* unpadStream(
  content: Content,
  options: WorkOptions = {},
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let offset = 0;
  for await (const blocks of inBlocks(content, PADDED_BLOCK, options)) {
    // Refuses a partial last block, and names the length of the whole stream.
    unpaddedSize(offset + blocks.length);
    yield unpadAt(blocks, offset);
    offset += blocks.length;
  }
}

/** Yields runs of whole blocks, and at the end whatever is left over. */
async function* inBlocks(
  content: Content,
  blockSize: number,
  options: WorkOptions,
): AsyncGenerator<Uint8Array> {
  let rest = new Uint8Array(0);
  for await (const chunk of chunksOf(content, options)) {
    const bytes = rest.length === 0 ? chunk : concatBytes([rest, chunk]);
    const whole = bytes.length - (bytes.length % blockSize);
    rest = new Uint8Array(bytes.subarray(whole));
    if (whole > 0) yield bytes.subarray(0, whole);
  }
  if (rest.length > 0) yield rest;
}
