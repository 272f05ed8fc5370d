/** Plain JavaScript, which runs everywhere. The other kernels are tested against it. @module */
import { pad } from '@x/fr32';
import { createPairHasher } from '@x/merkle/sha256';
import { NODE_SIZE } from './kernel.ts';
import type { LayerSteps } from './layered.ts';
import { LEAVES, MEMORY_SIZE } from './scratch.ts';

export function loadJsSteps(): LayerSteps {
  const memory = new Uint8Array(MEMORY_SIZE);
  const hashPair = createPairHasher(new DataView(memory.buffer));

  function truncate(at: number, count: number): void {
    for (let top = at + NODE_SIZE - 1; top < at + count * NODE_SIZE; top += NODE_SIZE) {
      memory[top] = (memory[top] as number) & 0x3f;
    }
  }

  function hashLayer(from: number, to: number, count: number): void {
    for (let i = 0; i < count; i++) hashPair(from + 2 * i * NODE_SIZE, to + i * NODE_SIZE);
    truncate(to, count);
  }

  return { memory, pad: (payload) => memory.set(pad(payload), LEAVES), hashLayer, truncate };
}
