/** The fastest kernel of each backend, loaded on first use. @module */
import type { TreeHasher } from '@x/merkle';
import { type Backend, backendPicker, checkBytes, StowageError } from '@x/primitives';
import { loadJsSteps } from './js.ts';
import { type Kernel, NODE_SIZE } from './kernel.ts';
import { layeredKernel } from './layered.ts';
import { loadNativeKernel } from './native.ts';
import { loadWasmSteps } from './wasm.ts';

/** A kernel that can be handed to @x/merkle and to users, because `hashPairs` checks its arguments. */
export type Tier = Kernel & TreeHasher & { readonly backend: Backend };

export const pickTier: (wanted?: Backend) => Tier = /* @__PURE__ */ backendPicker({
  native: () => withChecks(loadNativeKernel()),
  wasm: () => withChecks(layeredKernel('wasm', loadWasmSteps())),
  js: () => withChecks(layeredKernel('js', loadJsSteps())),
});

function withChecks(kernel: Kernel): Kernel & TreeHasher {
  function hashPairs(pairs: Uint8Array, parents: Uint8Array): void {
    if (checkBytes('pairs', pairs).length % (2 * NODE_SIZE) !== 0) {
      const message = `pairs must be a multiple of ${2 * NODE_SIZE} bytes, got ${pairs.length}`;
      throw new StowageError('INVALID_ARGUMENT', message);
    }
    kernel.hashPairs(pairs, checkBytes('parents', parents, pairs.length / 2));
  }

  return { ...kernel, nodeSize: NODE_SIZE, hashPairs };
}
