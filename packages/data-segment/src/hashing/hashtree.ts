/** The optional @chainsafe/hashtree, for CPUs and platforms that our addon has no kernel for. @module */
import { requireNative } from './addon.ts';
import { loadJsSteps } from './js.ts';
import { NODE_SIZE } from './kernel.ts';
import type { LayerSteps } from './layered.ts';
import { loadWasmSteps } from './wasm.ts';

interface Hashtree {
  hashInto(pairs: Uint8Array, parents: Uint8Array): void;
}

/** hashtree does only SHA-256. The scratch memory, Fr32 and the cut to 254 bits come from another kernel. */
export function loadHashtreeSteps(): LayerSteps {
  const { hashInto } = requireNative<Hashtree>('@chainsafe/hashtree');
  const others = loadOtherSteps();
  const { buffer } = others.memory;

  function hashLayer(from: number, to: number, count: number): void {
    const pairs = new Uint8Array(buffer, from, 2 * count * NODE_SIZE);
    hashInto(pairs, new Uint8Array(buffer, to, count * NODE_SIZE));
    others.truncate(to, count);
  }

  return { ...others, hashLayer };
}

function loadOtherSteps(): LayerSteps {
  try {
    return loadWasmSteps();
  } catch {
    return loadJsSteps();
  }
}
