/** The tier for browsers: the SIMD kernel whose source is in kernels/. @module */
import { instantiateKernel } from '@x/primitives';
import { PIECE_KERNEL } from '../gen/piece-kernel.ts';
import { type Engine, LEAVES, SPARE } from './engine.ts';

interface PieceKernel {
  readonly memory: WebAssembly.Memory;
  pad(from: number, to: number, blocks: number): void;
  truncate(at: number, count: number): void;
  hashPairs(from: number, to: number, count: number): void;
}

export function loadWasmEngine(): Engine {
  const kernel = instantiateKernel<PieceKernel>(PIECE_KERNEL);
  const memory = new Uint8Array(kernel.memory.buffer);

  function pad(payload: Uint8Array): void {
    const blocks = Math.ceil(payload.length / 127);
    memory.set(payload, SPARE);
    memory.fill(0, SPARE + payload.length, SPARE + blocks * 127);
    kernel.pad(SPARE, LEAVES, blocks);
  }

  return { memory, pad, hashLayer: kernel.hashPairs, truncate: kernel.truncate };
}
