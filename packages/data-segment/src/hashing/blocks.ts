/** Plain SHA-256 of many blocks. The addon hashes several at once, which is up to three times as fast. @module */
import { equalBytes, sha256 } from '@x/primitives';
import { type Kernel, NODE_SIZE } from './kernel.ts';

const verdicts = new WeakMap<Kernel, boolean>();

/** Returns the digests, end to end. `ranges` has an offset and a length for each block. */
export function digestBlocks(kernel: Kernel, bytes: Uint8Array, ranges: Uint32Array): Uint8Array {
  if (!verdicts.has(kernel)) verdicts.set(kernel, passesSelfTest(kernel));
  return digestsBy(verdicts.get(kernel) ? kernel.hashBlocks : undefined, bytes, ranges);
}

function digestsBy(hashBlocks: Kernel['hashBlocks'], bytes: Uint8Array, ranges: Uint32Array): Uint8Array {
  const digests = new Uint8Array((ranges.length / 2) * NODE_SIZE);
  if (hashBlocks !== undefined) hashBlocks(bytes, ranges, digests);
  for (let i = 0; hashBlocks === undefined && i < ranges.length; i += 2) {
    const [offset, length] = [ranges[i] as number, ranges[i + 1] as number];
    digests.set(sha256(bytes.subarray(offset, offset + length)), (i / 2) * NODE_SIZE);
  }
  return digests;
}

/** Sixteen blocks that end one after another, so that each number of lanes is tried. */
function passesSelfTest({ hashBlocks }: Kernel): boolean {
  const bytes = new Uint8Array(2048).map((_, i) => i % 251);
  const ranges = new Uint32Array(32).map((_, i) => (i % 2 === 0 ? i : 200 + 33 * i));
  return equalBytes(digestsBy(hashBlocks, bytes, ranges), digestsBy(undefined, bytes, ranges));
}
