/** Many files may share one transaction, which should be fetched once for all of them. @module */
import { SharedCache } from '@x/primitives/files';
import type { FileLookup, FoundTransaction } from '../chain.ts';

const MAX_CACHE_SIZE = 16 * 2 ** 20;
/** Roughly the memory of an input, or of an output without its data. */
const CELL_SIZE = 500;

/** Returns the same lookup, with a cache of the transactions that are in blocks, and a way to empty that. */
export function cachedLookup(lookup: FileLookup): FileLookup & { clear(): void } {
  let cache = new SharedCache(MAX_CACHE_SIZE, memoryOf);
  const { history, proof } = lookup;
  return {
    network: (options) => lookup.network(options),
    findCell: (types, options) => lookup.findCell(types, options),
    transaction: (txHash, options) =>
      cache.get(txHash, () => lookup.transaction(txHash, options), options?.signal),
    ...(history && { history: history.bind(lookup) }),
    ...(proof && { proof: proof.bind(lookup) }),
    clear() {
      cache = new SharedCache(MAX_CACHE_SIZE, memoryOf);
    },
  };
}

/** A transaction that is unknown or pending may be in a block soon, so it is made too large to keep. */
function memoryOf(found: FoundTransaction | undefined): number {
  if (!found?.committed) return Number.POSITIVE_INFINITY;
  const { inputs, outputs, outputsData, witnesses } = found.transaction;
  const cells = CELL_SIZE * (inputs.length + outputs.length);
  return [...outputsData, ...witnesses].reduce((sum, hex) => sum + hex.length, cells);
}
