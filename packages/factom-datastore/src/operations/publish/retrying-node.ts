/** A node whose reads are repeated after temporary failures, so that they do not end a paid upload. @module */
import { type AbortOptions, isStowageError } from '@x/primitives';
import { isTemporaryFailure, retryTemporary } from '@x/primitives/http';
import type { EntryReceipt, FactomNode } from './factom-node.ts';

/** The calls that publishing makes. */
export type RetryingNode = Omit<Required<FactomNode>, 'getStatus'> & {
  /** Whether receipts name the commit that was charged. */
  readonly namesCommits: boolean;
};

/**
 * Wraps `node`. Commits and reveals pass through unchanged, because `deliver` repeats those.
 * @param timeout for how many milliseconds each read is repeated.
 */
export function withRetries(node: FactomNode, timeout: number): RetryingNode {
  let hasAnswered = false;

  function isTemporary(error: unknown): boolean {
    // A node that has never been reached most likely has a mistyped URL, so that is reported at once.
    if (isStowageError(error, 'NETWORK_ERROR')) return hasAnswered;
    return isTemporaryFailure(error) || isStowageError(error, 'NODE_SYNCING');
  }

  async function retry<T>(read: () => T | Promise<T>, { signal }: AbortOptions = {}): Promise<T> {
    const result = await retryTemporary(async () => read(), { timeout, signal, isTemporary });
    hasAnswered = true;
    return result;
  }

  const getReceipt = node?.getReceipt?.bind(node) ?? receiptsFromStatus(node);
  return {
    namesCommits: node?.getReceipt !== undefined,
    getEntry: (hash, options) => retry(() => node.getEntry(hash, options), options),
    findFirstEntry: (chainId, options) => retry(() => node.findFirstEntry(chainId, options), options),
    getBalance: (address, options) => retry(() => node.getBalance(address, options), options),
    getReceipt: (hash, chainId, options) => retry(() => getReceipt(hash, chainId, options), options),
    commit: (message, options) => node.commit(message, options),
    reveal: (entry, options) => node.reveal(entry, options),
  };
}

/** Like `findFirstEntry`, but returns `pending` for a chain that has been revealed and is in no block yet. */
export async function findFirstEntryOrPending(
  node: Pick<FactomNode, 'findFirstEntry'>,
  chainId: Uint8Array,
  { signal }: AbortOptions = {},
): Promise<Uint8Array | 'pending' | undefined> {
  try {
    return await node.findFirstEntry(chainId, { signal });
  } catch (error) {
    if (isStowageError(error, 'CHAIN_PENDING')) return 'pending';
    throw error;
  }
}

/** For a node without `getReceipt`, where a chain's first block is the only sign of confirmation. */
function receiptsFromStatus(node: FactomNode): RetryingNode['getReceipt'] {
  const chainsWithBlocks = new WeakSet<Uint8Array>();
  return async (hash, chainId, options): Promise<EntryReceipt> => {
    const status = await node.getStatus(hash, chainId, options);
    if (status === 'revealed' && !chainsWithBlocks.has(chainId)) {
      const first = await findFirstEntryOrPending(node, chainId, options);
      if (first !== undefined && first !== 'pending') chainsWithBlocks.add(chainId);
    }
    return { status, confirmed: status === 'revealed' && chainsWithBlocks.has(chainId) };
  };
}
