import { expect, test } from 'vitest';
import { MockNode } from './support/mock-node.ts';
import { vectors } from './support/stores.ts';

const NEVER_CALLED = ['entry-credit-rate', 'properties', 'entry', 'entry-block', 'pending-entries'];
const withoutDates = (reply) =>
  JSON.parse(JSON.stringify(reply, (key, value) => (key.includes('date') ? undefined : value)));

test('the mock gives the replies that a real factomd gave, dates apart', async () => {
  const node = await MockNode.start();
  node.now = () => 1_797_847_300_000;
  const [second, first] = vectors.entryBlocks.cases.map(({ height, bytes }) => ({
    height,
    minute: Number.parseInt(bytes.hex.slice(-2), 16),
  }));
  const blockClosesBefore = {
    'ack of a commit in a block whose entry was never revealed': first,
    'chain-head, just after a block': second,
    'chain-head': {},
    'its ack (follows: its reveal (follows: commit-chain for a chain that exists))': {},
  };
  const exchanges = vectors.rpc.cases.filter(({ request }) => !NEVER_CALLED.includes(request.method));
  expect(exchanges).toHaveLength(50);
  for (const { name, request, httpStatus, response } of exchanges) {
    if (name in blockClosesBefore) node.closeBlock(blockClosesBefore[name]);
    const reply = await fetch(`${node.url}/v2`, { method: 'POST', body: JSON.stringify(request) });
    expect([reply.status, await reply.json()], name).toEqual([httpStatus, withoutDates(response)]);
  }
});
