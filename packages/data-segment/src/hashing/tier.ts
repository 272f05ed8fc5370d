/** Hashing of pairs and of whole batches, the same on every engine. @module */
import { type TreeHasher, zeroRoot } from '@x/merkle';
import { type Backend, backendPicker, checkBytes, isZero, StowageError } from '@x/primitives';
import { NODE_SIZE } from '../format/piece.ts';
import { BATCH_HEIGHT, BATCH_SIZE, type Engine, LEAVES, SPARE } from './engine.ts';
import { loadJsEngine } from './js.ts';
import { loadNativeEngine } from './native.ts';
import { loadWasmEngine } from './wasm.ts';

/** No call leaves anything in the scratch memory that a later one needs, so all hashers share a tier. */
export interface Tier extends TreeHasher {
  /** The root at `height`, from 2 to `BATCH_HEIGHT`, over a payload that fits under it. */
  hashBatch(payload: Uint8Array, height: number): Uint8Array;
}

export const pickTier: (wanted?: Backend) => Tier & { readonly backend: Backend } =
  /* @__PURE__ */ backendPicker({
    native: () => createTier(loadNativeEngine()),
    wasm: () => createTier(loadWasmEngine()),
    js: () => createTier(loadJsEngine()),
  });

function createTier(engine: Engine): Tier {
  const { memory } = engine;

  function hashPairs(pairs: Uint8Array, parents: Uint8Array): void {
    if (checkBytes('pairs', pairs).length % (2 * NODE_SIZE) !== 0) {
      const message = `pairs must be a multiple of ${2 * NODE_SIZE} bytes, got ${pairs.length}`;
      throw new StowageError('INVALID_ARGUMENT', message);
    }
    checkBytes('parents', parents, pairs.length / 2);
    for (let start = 0; start < pairs.length; start += BATCH_SIZE) {
      // A view of a very small array would make V8 move it off its heap, which costs more than a hash.
      const batch = pairs.length <= BATCH_SIZE ? pairs : pairs.subarray(start, start + BATCH_SIZE);
      memory.set(batch, LEAVES);
      engine.hashLayer(LEAVES, SPARE, batch.length / (2 * NODE_SIZE));
      parents.set(memory.subarray(SPARE, SPARE + batch.length / 2), start / 2);
    }
  }

  const hasher = { nodeSize: NODE_SIZE, hashPairs };
  // Made now: in the middle of a batch, hashing them would overwrite the scratch memory.
  const zeroRoots = Array.from({ length: BATCH_HEIGHT + 1 }, (_, level) => zeroRoot(hasher, level));

  function hashBatch(payload: Uint8Array, height: number): Uint8Array {
    if (isZero(payload)) return (zeroRoots[height] as Uint8Array).slice();
    engine.pad(payload);
    let count = 4 * Math.ceil(payload.length / 127);
    let layer = LEAVES;
    for (let level = 0; level < height; level++) {
      if (count % 2 === 1) memory.set(zeroRoots[level] as Uint8Array, layer + count * NODE_SIZE);
      const parents = layer === LEAVES ? SPARE : LEAVES;
      count = Math.ceil(count / 2);
      engine.hashLayer(layer, parents, count);
      layer = parents;
    }
    return memory.slice(layer, layer + NODE_SIZE);
  }

  return { ...hasher, hashBatch };
}
