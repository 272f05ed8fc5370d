/** WebAssembly with SIMD, for browsers. Its source is in kernels/. @module */
import { sha256Constants } from '@x/merkle/sha256';
import { instantiateKernel } from '@x/primitives';
import { PIECE_KERNEL } from '../gen/piece-kernel.ts';
import type { LayerSteps } from './layered.ts';
import { LEAVES, SPARE, TABLES } from './scratch.ts';

interface PieceKernel {
  readonly memory: WebAssembly.Memory;
  pad(from: number, to: number, blocks: number): void;
  truncate(at: number, count: number): void;
  hashPairs(from: number, to: number, count: number): void;
}

export function loadWasmSteps(): LayerSteps {
  const kernel = instantiateKernel<PieceKernel>(PIECE_KERNEL);
  const memory = new Uint8Array(kernel.memory.buffer);
  const view = new DataView(memory.buffer);
  for (const [name, words] of Object.entries(sha256Constants())) {
    const table = TABLES[name as keyof typeof TABLES];
    // Each constant fills all four lanes of a vector.
    for (let i = 0; i < 4 * words.length; i++) view.setInt32(table + 4 * i, words[i >> 2], true);
  }

  function pad(payload: Uint8Array): void {
    const blocks = Math.ceil(payload.length / 127);
    memory.set(payload, SPARE);
    memory.fill(0, SPARE + payload.length, SPARE + blocks * 127);
    kernel.pad(SPARE, LEAVES, blocks);
  }

  return { memory, pad, hashLayer: kernel.hashPairs, truncate: kernel.truncate };
}
