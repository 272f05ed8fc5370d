/** A mock node with a client, and a small store to publish to it. */
import { coded, seededBytes } from '@x/testing';
import { expect } from 'vitest';
import { createFactomdClient } from '../../src/adapters/factomd.ts';
import { createSigner, publishStore, readStore } from '../../src/index.ts';
import { MockNode } from './mock-node.ts';
import { BLOCK, gather, handmadeStore, KEY, same, sha256d } from './stores.ts';
import { inSimulatedTime } from './time.ts';

export const signer = createSigner(KEY.es);
/** Five entries: 11 + 1 + 10 + 10 + 1 credits. */
export const data = seededBytes(2 * BLOCK + 1);
export const store = handmadeStore(data);

export function start(balance = 1000, clientOptions = {}) {
  const node = new MockNode(balance);
  const fetch = (url, init) => node.answer(new Request(url, init));
  const client = createFactomdClient('http://127.0.0.1:1', { ...clientOptions, fetch });
  return {
    node,
    client,
    spent: () => balance - node.balance,
    publish: (content = data, options = {}) =>
      inSimulatedTime(() => publishStore(client, content, signer, { now: node.now, ...options })),
    async holds(content) {
      node.closeBlock();
      return same(
        (await gather((sink) => readStore(client, { dataHash: sha256d(content) }, sink))).bytes,
        content,
      );
    },
    /** Publishes until the node sees a request that `isLast` picks, and drops that one. */
    async interrupt(isLast, content = data) {
      const stop = new AbortController();
      node.intercept = (method) => {
        if (!stop.signal.aborted && isLast(method)) stop.abort();
        return stop.signal.aborted ? 'drop' : undefined;
      };
      const options = { now: node.now, signal: stop.signal, concurrency: 1 };
      await expect(publishStore(client, content, signer, options)).rejects.toThrow(coded('ABORTED'));
      node.intercept = () => undefined;
    },
  };
}
