/** The WebAssembly and JavaScript backends. There is no native one, as no runtime has BLAKE2b-256. @module */
import { blake2b } from '@noble/hashes/blake2.js';
import { type Backend, backendPicker, instantiateKernel, unshared } from '@x/primitives';
import { BLAKE2B_KERNEL } from '../gen/blake2b-kernel.ts';
import { type Engine, type HashRows, MEMORY_SIZE } from './engine.ts';

/** Unkeyed BLAKE2b with a 32-byte digest, which differs from the first 32 bytes of BLAKE2b-512. */
export function blake2b256(message: Uint8Array): Uint8Array<ArrayBuffer> {
  return unshared(blake2b(message, { dkLen: 32 }));
}

function loadWasmEngine(): Engine {
  const kernel = instantiateKernel<{ memory: WebAssembly.Memory; hashRows: HashRows }>(BLAKE2B_KERNEL);
  return { memory: new Uint8Array(kernel.memory.buffer), hashRows: kernel.hashRows };
}

function loadJsEngine(): Engine {
  const memory = new Uint8Array(MEMORY_SIZE);
  const hashRows: HashRows = (length, count, fromA, fromB, fromStep, toA, toB, toStep) => {
    const runLane = (from: number, to: number): void => {
      for (let row = 0; row < count; row++) {
        const start = from + row * fromStep;
        memory.set(blake2b256(memory.subarray(start, start + length)), to + row * toStep);
      }
    };
    runLane(fromA, toA);
    if (toB !== toA) runLane(fromB, toB);
  };
  return { memory, hashRows };
}

export const pickEngine: (wanted?: Backend) => Engine & { readonly backend: Backend } =
  /* @__PURE__ */ backendPicker({ wasm: loadWasmEngine, js: loadJsEngine });

/**
 * The backend that does the hashing: `wanted`, or else the fastest one that this runtime has.
 * @throws {StowageError} `BACKEND_UNAVAILABLE` when a forced backend cannot run here.
 */
export function activeBackend(wanted?: Backend): Backend {
  return pickEngine(wanted).backend;
}
