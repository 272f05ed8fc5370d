/** The inner loop of Reed-Solomon coding, in WebAssembly and in JavaScript. @module */
import { type Backend, backendPicker, instantiateKernel } from '@x/primitives';
import { PARITY_KERNEL } from '../gen/parity-kernel.ts';
import { multiply } from './galois.ts';
import { INPUT, MEMORY_SIZE, TABLE_SIZE } from './memory.ts';

export interface Engine {
  readonly memory: Uint8Array;
  /** Adds `weight` times the block at `INPUT` to the one at `sum`. `length` may be rounded up to a multiple of 16. */
  addProduct(weight: number, sum: number, length: number): void;
}

interface ParityKernel {
  readonly memory: WebAssembly.Memory;
  addProduct(table: number, from: number, to: number, length: number): void;
}

export const pickEngine: (wanted?: Backend) => Engine & { readonly backend: Backend } =
  /* @__PURE__ */ backendPicker({ wasm: loadWasmEngine, js: loadJsEngine });

/** Names the backend that computes checksums: `wasm`, or `js` where WebAssembly is forbidden. */
export function activeBackend(wanted?: Backend): Backend {
  return pickEngine(wanted).backend;
}

function loadWasmEngine(): Engine {
  const kernel = instantiateKernel<ParityKernel>(PARITY_KERNEL);
  const memory = new Uint8Array(kernel.memory.buffer);
  for (let weight = 0; weight < 256; weight++) {
    for (let half = 0; half < 16; half++) {
      memory[weight * TABLE_SIZE + half] = multiply(weight, half);
      memory[weight * TABLE_SIZE + 16 + half] = multiply(weight, half << 4);
    }
  }
  return {
    memory,
    addProduct: (weight, sum, length) => kernel.addProduct(weight * TABLE_SIZE, INPUT, sum, length),
  };
}

function loadJsEngine(): Engine {
  const memory = new Uint8Array(MEMORY_SIZE);
  const words = new Int32Array(memory.buffer);
  const tables: Uint8Array[] = [];

  function addProduct(weight: number, sum: number, length: number): void {
    tables[weight] ??= Uint8Array.from({ length: 256 }, (_, byte) => multiply(weight, byte));
    const products = tables[weight];
    for (let from = INPUT >> 2, to = sum >> 2, left = length; left > 0; from++, to++, left -= 4) {
      const word = words[from] as number;
      words[to] =
        (words[to] as number) ^
        (products[word & 0xff] as number) ^
        ((products[(word >> 8) & 0xff] as number) << 8) ^
        ((products[(word >> 16) & 0xff] as number) << 16) ^
        ((products[word >>> 24] as number) << 24);
    }
  }

  return { memory, addProduct };
}
