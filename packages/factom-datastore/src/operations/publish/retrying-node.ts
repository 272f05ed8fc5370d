/** A node whose requests are repeated after temporary failures, so that those do not end a paid upload. @module */
import { type AbortOptions, isStowageError } from '@x/primitives';
import {
  createRetrier,
  isTemporaryFailure,
  type Retrier,
  type RetryOptions,
  retryTemporary,
} from '@x/primitives/http';
import type { CallOptions, EntryReceipt, FactomNode } from './factom-node.ts';
import { ackTimeoutOf, type PublishOptions } from './publish-options.ts';

/** The calls that publishing makes. `commit` and `reveal` are sent once, so run them through `retry`. */
export interface RetryingNode extends Omit<FactomNode, 'getStatus' | 'getReceipt'> {
  /** Whether receipts name the commit that was charged. */
  readonly namesCommits: boolean;
  getReceipt(entryHash: Uint8Array, chainId: Uint8Array, options?: RetryOptions): Promise<EntryReceipt>;
  retry<T>(call: (options: CallOptions) => T | Promise<T>, options?: RetryOptions): Promise<T>;
}

/** Repeats each request for up to `ackTimeout`. A client's `retries` limits that only until the node has answered. */
export function withRetries(
  node: FactomNode & Pick<RetryOptions, 'retries'>,
  options: PublishOptions,
): RetryingNode {
  const policy = { timeout: ackTimeoutOf(options), onRetry: options.onRetry };
  const retrier = createRetrier({ ...policy, retries: node?.retries });
  const isLoading = (error: unknown): boolean => isStowageError(error, 'NODE_SYNCING');
  let hasAnswered = false;
  const retry: RetryingNode['retry'] = async (call, given = {}) => {
    const { signal } = given;
    // Our client repeats each request of a call by itself. Once that has given up, the call is not repeated.
    let hasGivenUp = false;
    const retryRequest: Retrier = (task) =>
      retrier(task, given).catch((error) => {
        hasGivenUp = isTemporaryFailure(error);
        throw error;
      });
    const isTemporary = (error: unknown): boolean => !hasGivenUp && isTemporaryFailure(error);
    const send = () => retrier(async () => call({ signal, retry: retryRequest }), { ...given, isTemporary });
    // Paid commits lapse within an hour, so a publish outlasts an outage even if its client gives up sooner.
    const outlastsClient = node?.retries !== undefined && given.retries === undefined;
    const isOutage = (error: unknown): boolean =>
      isTemporaryFailure(error) && (hasAnswered || !isStowageError(error, 'NETWORK_ERROR'));
    const isWaitedFor = (error: unknown): boolean => isLoading(error) || (outlastsClient && isOutage(error));
    const result = await retryTemporary(send, { ...policy, signal, isTemporary: isWaitedFor });
    hasAnswered = true;
    return result;
  };
  const getReceipt = node?.getReceipt?.bind(node) ?? receiptsFromStatus(node);
  return {
    namesCommits: node?.getReceipt !== undefined,
    retry,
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
  options: AbortOptions = {},
): Promise<Uint8Array | 'pending' | undefined> {
  try {
    return await node.findFirstEntry(chainId, options);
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
