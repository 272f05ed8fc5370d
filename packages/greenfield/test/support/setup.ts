/** What the everyday tests share. */
import { serve } from '@x/testing';
import { vi } from 'vitest';
import { MockNetwork } from './mock-network.ts';
import { addressOf, keyOf, tellStory, USERS } from './story.ts';

const BALANCES = Object.fromEntries(Object.entries(USERS).map(([name, wei]) => [addressOf(name), wei]));
export const [ALICE, BOB] = Object.keys(BALANCES);

/** A network on mainnet's id, whose small segments make a large object of a few kilobytes. */
export function createNetwork() {
  const network = new MockNetwork(BALANCES);
  Object.assign(network.chain, { chainId: 'greenfield_1017-1', segmentSize: 4096 });
  return network;
}

export function optionsFor({ fetch }, more = {}) {
  return {
    rpc: 'http://127.0.0.1:1',
    fetch,
    bucket: 'demo',
    createBucket: true,
    key: keyOf('alice'),
    ...more,
  };
}

/** Serves a network on loopback until the test ends. */
export async function serveNetwork(network = createNetwork()) {
  const { url } = await serve(async (request, response, body) => {
    const { method, headers } = request;
    const reply = await network.fetch(url + request.url, {
      method,
      headers,
      body: body.length > 0 ? body : null,
    });
    response
      .writeHead(reply.status, Object.fromEntries(reply.headers))
      .end(Buffer.from(await reply.arrayBuffer()));
  });
  return { url, network };
}

/** Runs `task` on a clock that skips every pause. */
export async function skippingPauses(task) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
  let isOver = false;
  const result = task().finally(() => {
    isOver = true;
  });
  result.catch(() => {});
  try {
    while (!isOver) {
      await new Promise(setImmediate);
      vi.advanceTimersByTime(250);
    }
  } finally {
    vi.useRealTimers();
  }
  return result;
}

/** The story's network, as the live test starts it. */
export async function tellToMock() {
  const network = new MockNetwork(BALANCES);
  network.endpoints = { 1: 'http://127.0.0.1:9031', 2: 'http://127.0.0.1:9032' };
  const { chainId } = network.chain;
  return skippingPauses(() => tellStory({ rpc: 'http://127.0.0.1:1317', chainId, fetch: network.fetch }));
}
