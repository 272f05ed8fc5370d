/**
 * Fr32 padding. Filecoin stores 254 data bits in each 32-byte word, so that every word is a field
 * element. A block of 127 bytes, read as one little-endian number, is cut into four such words.
 * @module
 */
import { checkBytes, StowageError, viewOf } from '@x/primitives';
import { DATA_BLOCK, PADDED_BLOCK, paddedSize, unpaddedSize } from './sizes.ts';

const WORD_SIZE = 32;
const WORD_BITS = 254;
/** The largest value of a word's last byte. */
const TOP_BYTE = 0x3f;

/**
 * Applies Fr32 padding, which turns every 127 bytes into 128. A short last block is first filled with zeros.
 * @example
 * ```js
 * import { pad } from '@x/fr32';
 *
 * const padded = pad(new Uint8Array(127).fill(0xff));
 * console.log(padded.length, padded[31]); // 128 63
 * ```
 */
export function pad(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const padded = new Uint8Array(paddedSize(checkBytes('the data', bytes).length));
  if (padded.length === 0) return padded;
  const [source, target] = [viewOf(bytes), viewOf(padded)];
  const last = padded.length / PADDED_BLOCK - 1;
  for (let block = 0; block < last; block++)
    padBlock(source, block * DATA_BLOCK, target, block * PADDED_BLOCK);
  // Copy the last block into a zeroed buffer, with room for the extra byte that `padBlock` reads.
  const tail = new Uint8Array(DATA_BLOCK + 1);
  tail.set(bytes.subarray(last * DATA_BLOCK));
  padBlock(viewOf(tail), 0, target, last * PADDED_BLOCK);
  return padded;
}

/**
 * Removes Fr32 padding. The result includes any zeros with which {@link pad} filled the last block.
 * @throws {StowageError} `INVALID_SIZE` for a partial block; `INVALID_PADDING` for a word over 254 bits.
 * @example
 * ```js
 * import { pad, unpad } from '@x/fr32';
 *
 * const data = unpad(pad(Uint8Array.of(7, 9)));
 * console.log(data.length, data[1]); // 127 9
 * ```
 */
export function unpad(padded: Uint8Array): Uint8Array<ArrayBuffer> {
  return unpadAt(checkBytes('the padded data', padded), 0);
}

/** {@link unpad} for a part of a stream. `offset` is where the part starts, so that errors give the true position. */
export function unpadAt(padded: Uint8Array, offset: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(unpaddedSize(padded.length));
  for (let at = WORD_SIZE - 1; at < padded.length; at += WORD_SIZE) {
    const top = padded[at] as number;
    if (top > TOP_BYTE) {
      const message = `padded byte ${offset + at} must have its top two bits clear, got 0x${top.toString(16)}`;
      throw new StowageError('INVALID_PADDING', message, { details: { offset: offset + at } });
    }
  }
  const [source, target] = [viewOf(padded), viewOf(bytes)];
  for (let block = 0; block < padded.length / PADDED_BLOCK; block++) {
    unpadBlock(source, block * PADDED_BLOCK, target, block * DATA_BLOCK);
  }
  return bytes;
}

/** Reads one byte past the end of the block. The bits that come from that byte are masked off. */
function padBlock(source: DataView, from: number, target: DataView, to: number): void {
  for (let word = 0; word < 4; word++) {
    const start = from + ((word * WORD_BITS) >> 3);
    const shift = (word * WORD_BITS) & 7;
    const out = to + word * WORD_SIZE;
    for (let i = 0; i < WORD_SIZE; i += 4) {
      // Shift in two steps, because JavaScript treats a shift by 32 as a shift by 0.
      const high = (source.getUint8(start + i + 4) << 24) << (8 - shift);
      target.setInt32(out + i, (source.getInt32(start + i, true) >>> shift) | high, true);
    }
    target.setUint8(out + WORD_SIZE - 1, target.getUint8(out + WORD_SIZE - 1) & TOP_BYTE);
  }
}

function unpadBlock(source: DataView, from: number, target: DataView, to: number): void {
  for (let i = 0; i < WORD_SIZE; i += 4) target.setInt32(to + i, source.getInt32(from + i, true), true);
  // Each later word starts inside the byte in which the one before it ends.
  let carry = source.getUint8(from + WORD_SIZE - 1);
  for (let word = 1; word < 4; word++) {
    const start = to + ((word * WORD_BITS) >> 3);
    const shift = (word * WORD_BITS) & 7;
    for (let i = 0; i < WORD_SIZE; i += 4) {
      const bits = source.getInt32(from + word * WORD_SIZE + i, true);
      target.setInt32(start + i, (bits << shift) | carry, true);
      carry = bits >>> (32 - shift);
    }
  }
}
