/** The fastest tier: the optional @chainsafe/hashtree hashes the layers in another engine's memory. @module */
import { NODE_SIZE } from '../format/piece.ts';
import type { Engine } from './engine.ts';
import { loadJsEngine } from './js.ts';
import { loadWasmEngine } from './wasm.ts';

interface Hashtree {
  hashInto(pairs: Uint8Array, parents: Uint8Array): void;
}

export function loadNativeEngine(): Engine {
  // Not an import, so that bundlers for browsers have nothing to resolve.
  const modules = globalThis.process?.getBuiltinModule?.('node:module');
  if (modules === undefined) throw new Error('this runtime cannot load native addons');
  const { hashInto }: Hashtree = modules.createRequire(import.meta.url)('@chainsafe/hashtree');
  const host = loadHost();
  const { buffer } = host.memory;

  function hashLayer(from: number, to: number, count: number): void {
    hashInto(
      new Uint8Array(buffer, from, 2 * count * NODE_SIZE),
      new Uint8Array(buffer, to, count * NODE_SIZE),
    );
    host.truncate(to, count);
  }

  return { ...host, hashLayer };
}

function loadHost(): Engine {
  try {
    return loadWasmEngine();
  } catch {
    return loadJsEngine();
  }
}
