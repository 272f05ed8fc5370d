/** A node whose reads are repeated after temporary failures, so that they do not end a paid upload. @module */
import { type AbortOptions, isStowageError, type StowageError } from '@x/primitives';
import { isTemporaryFailure, retryTemporary } from '@x/primitives/http';
import { ackTimeoutOf, type DeliveryOptions } from './deliver.ts';
import type { EntryReceipt, FactomNode, NodeReadOptions } from './factom-node.ts';

/** The calls that publishing makes. */
export type RetryingNode = Omit<Required<FactomNode>, 'getStatus'> & {
  /** Whether receipts name the commit that was charged. */
  readonly namesCommits: boolean;
};

export interface RetryOptions extends DeliveryOptions {
  /** Called with each temporary failure of a read, before the read is repeated. */
  readonly onRetry?: ((error: StowageError) => void) | undefined;
}

/**
 * Wraps `node` so that each read is repeated for up to `ackTimeout`. Commits and reveals pass through
 * unchanged, because `deliver` repeats those.
 */
export function withRetries(node: FactomNode, options: RetryOptions): RetryingNode {
  const timeout = ackTimeoutOf(options);
  let hasAnswered = false;

  function isTemporary(error: unknown): boolean {
    // A node that has never been reached most likely has a mistyped URL, so that is reported at once.
    if (isStowageError(error, 'NETWORK_ERROR') && !hasAnswered) return false;
    if (!isTemporaryFailure(error) && !isStowageError(error, 'NODE_SYNCING')) return false;
    hasAnswered ||= isStowageError(error, 'NODE_SYNCING') || isStowageError(error, 'RPC_ERROR');
    options.onRetry?.(error as StowageError);
    return true;
  }

  async function retry<T>(
    read: (options: NodeReadOptions) => T | Promise<T>,
    { signal }: AbortOptions = {},
  ): Promise<T> {
    const task = async (): Promise<T> => read({ signal, callerRetries: true });
    const result = await retryTemporary(task, { timeout, signal, isTemporary });
    hasAnswered = true;
    return result;
  }

  const getReceipt = node?.getReceipt?.bind(node) ?? receiptsFromStatus(node);
  return {
    namesCommits: node?.getReceipt !== undefined,
    getEntry: (hash, given) => retry((call) => node.getEntry(hash, call), given),
    findFirstEntry: (chainId, given) => retry((call) => node.findFirstEntry(chainId, call), given),
    getBalance: (address, given) => retry((call) => node.getBalance(address, call), given),
    getReceipt: (hash, chainId, given) => retry((call) => getReceipt(hash, chainId, call), given),
    commit: (message, given) => node.commit(message, given),
    reveal: (entry, given) => node.reveal(entry, given),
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
