/** Makes a kernel out of code that hashes one layer of the tree at a time. @module */
import { isZero } from '@x/primitives';
import { capacityAt, type Kernel, type KernelName, NODE_SIZE } from './kernel.ts';
import { BATCH_HEIGHT, BATCH_SIZE, LEAVES, SPARE } from './scratch.ts';

/** The steps of hashing, which work on addresses in one scratch memory. */
export interface LayerSteps {
  readonly memory: Uint8Array<ArrayBuffer>;
  /** Writes the Fr32 form of at most one batch of payload at `LEAVES`. */
  pad(payload: Uint8Array): void;
  /** Hashes `count` pairs from one area into the other. It may overwrite that area past the parents. */
  hashLayer(from: number, to: number, count: number): void;
  /** Cuts `count` hashes to 254 bits in place, which `hashLayer` has already done for its own. */
  truncate(at: number, count: number): void;
}

export function layeredKernel(name: KernelName, steps: LayerSteps): Kernel {
  const { memory } = steps;

  function hashPairs(pairs: Uint8Array, parents: Uint8Array): void {
    for (let start = 0; start < pairs.length; start += BATCH_SIZE) {
      // A view of a very small array would make V8 move it off its heap, which costs more than a hash.
      const batch = pairs.length <= BATCH_SIZE ? pairs : pairs.subarray(start, start + BATCH_SIZE);
      memory.set(batch, LEAVES);
      steps.hashLayer(LEAVES, SPARE, batch.length / (2 * NODE_SIZE));
      parents.set(memory.subarray(SPARE, SPARE + batch.length / 2), start / 2);
    }
  }

  function hashPair(left: Uint8Array, right: Uint8Array): Uint8Array<ArrayBuffer> {
    memory.set(left, LEAVES);
    memory.set(right, LEAVES + NODE_SIZE);
    steps.hashLayer(LEAVES, SPARE, 1);
    return memory.slice(SPARE, SPARE + NODE_SIZE);
  }

  // Computed now, because doing so in the middle of a batch would overwrite the scratch memory.
  const zeroRoots: Uint8Array[] = [];
  for (let root = new Uint8Array(NODE_SIZE); zeroRoots.length <= BATCH_HEIGHT; root = hashPair(root, root)) {
    zeroRoots.push(root);
  }

  function hashBatch(payload: Uint8Array, height: number): Uint8Array<ArrayBuffer> {
    if (isZero(payload)) return (zeroRoots[height] as Uint8Array).slice();
    steps.pad(payload);
    let count = 4 * Math.ceil(payload.length / 127);
    let layer = LEAVES;
    for (let level = 0; level < height; level++) {
      if (count % 2 === 1) memory.set(zeroRoots[level] as Uint8Array, layer + count * NODE_SIZE);
      const parents = layer === LEAVES ? SPARE : LEAVES;
      count = Math.ceil(count / 2);
      steps.hashLayer(layer, parents, count);
      layer = parents;
    }
    return memory.slice(layer, layer + NODE_SIZE);
  }

  function hashSubtree(payload: Uint8Array, height: number): Uint8Array<ArrayBuffer> {
    if (height <= BATCH_HEIGHT) return hashBatch(payload, height);
    const half = capacityAt(height - 1);
    return hashPair(
      hashSubtree(payload.subarray(0, half), height - 1),
      hashSubtree(payload.subarray(half), height - 1),
    );
  }

  return { name, hashPairs, hashSubtree };
}
