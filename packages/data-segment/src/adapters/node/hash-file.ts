/** Hashes a task's range of a file. Its reads block, so it is for worker threads. @module */
import { concatBytes } from '@x/primitives';
import { readFullySync } from '@x/primitives/node';
import { capacityAt, heightFor, type Kernel, NODE_SIZE, READ_OFFSET } from '../../hashing/kernel.ts';
import { type HashResult, type HashTask, START_LENGTH } from '../../operations/pool/runtime.ts';

/** Reading 256 KiB at a time keeps the bytes in the core's own cache until they are hashed. */
const SLICE_HEIGHT = 13;
const scratch = new Uint8Array(READ_OFFSET + capacityAt(SLICE_HEIGHT)).subarray(READ_OFFSET);

/** Fills the task's `bytes` too, if it has any. */
export function hashFileRange(
  kernel: Kernel,
  { fd, position }: NonNullable<HashTask['file']>,
  { lengths, bytes }: HashTask,
): HashResult {
  let firstBytes = new Uint8Array(0);
  const total = lengths.reduce((sum, length) => sum + length);
  let [slice, sliceStart]: [Uint8Array, number] = [scratch.subarray(0, 0), 0];

  function read(start: number, end: number): Uint8Array {
    if (end > sliceStart + slice.length) {
      const length = Math.min(scratch.length, total - start);
      [slice, sliceStart] = [bytes?.subarray(start, start + length) ?? scratch.subarray(0, length), start];
      if (!readFullySync(fd, slice, position + start)) throw new Error('the file has become shorter');
      if (start === 0) firstBytes = slice.slice(0, START_LENGTH);
    }
    return slice.subarray(start - sliceStart, end - sliceStart);
  }

  function rootOf(start: number, end: number, height: number): Uint8Array {
    if (height <= SLICE_HEIGHT || start === end) return kernel.hashSubtree(read(start, end), height);
    const middle = Math.min(end, start + capacityAt(height - 1));
    const root = new Uint8Array(NODE_SIZE);
    kernel.hashPairs(concatBytes([rootOf(start, middle, height - 1), rootOf(middle, end, height - 1)]), root);
    return root;
  }

  const roots = new Uint8Array(lengths.length * NODE_SIZE);
  let start = 0;
  for (const [i, length] of lengths.entries()) {
    roots.set(rootOf(start, start + length, heightFor(length)), i * NODE_SIZE);
    start += length;
  }
  return { roots, start: firstBytes };
}
