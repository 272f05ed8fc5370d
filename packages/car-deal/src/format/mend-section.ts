/** Reads our own small blocks, which no other block names, in spite of a damaged byte. @module */
import { equalBytes, sha256 } from '@x/primitives';
import { DIGEST_SIZE } from './block.ts';
import { blockByLength } from './car.ts';

/** Trying every value of every byte takes under a second up to this length. */
const MAX_MENDED_SIZE = 1024;
/** No two blocks' digests agree in so many bytes, so a digest this close was damaged, and its block was not. */
const MIN_EQUAL_BYTES = 24;

/** The block in a whole section of ours, if only the section's head is damaged, or one byte of a small block. */
export function mendSection(section: Uint8Array): Uint8Array | undefined {
  const block = new Uint8Array(blockByLength(section));
  const headSize = section.length - block.length;
  const digest = section.subarray(headSize - DIGEST_SIZE, headSize);
  if (countEqualBytes(sha256(block), digest) >= MIN_EQUAL_BYTES) return block;
  if (block.length > MAX_MENDED_SIZE) return undefined;
  for (const [at, stored] of block.entries()) {
    for (let value = 0; value < 256; value++) {
      block[at] = value;
      if (equalBytes(sha256(block), digest)) return block;
    }
    block[at] = stored;
  }
  return undefined;
}

export function countEqualBytes(a: Uint8Array, b: Uint8Array): number {
  return a.filter((byte, i) => byte === b[i]).length;
}
