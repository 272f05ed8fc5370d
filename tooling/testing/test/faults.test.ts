import { expect, test } from 'vitest';
import { StowageError } from '../../../packages/primitives/src/error.ts';
import { createRpcCaller, retryTemporary } from '../../../packages/primitives/src/http/index.ts';
import { checkFaults } from '../src/index.ts';

/** Charges for each `pay`, unless an earlier one had the same id. */
function startShop() {
  const payments = [];
  return {
    payments,
    accepted: () => payments,
    async answer(request) {
      const { method, params } = await request.json();
      const isNew = params.id === undefined || !payments.some(({ id }) => id === params.id);
      if (method === 'pay' && isNew) payments.push(params);
      return Response.json({ result: payments.some(({ item }) => item === params.item) });
    },
  };
}

/** Buys two items. Each option plants one fault in the client. */
function buyer({ withoutIds = false, repeatsPayments = false, givesUp = false, isVague = false } = {}) {
  return {
    start: startShop,
    async run({ url, fetch, signal }) {
      const call = createRpcCaller(url, { fetch });
      const bought = [];
      try {
        for (const item of ['a', 'b']) {
          const has = () => call('has', { item }, { signal });
          if ((await (givesUp ? has() : retryTemporary(has, { timeout: 60_000, signal }))).value) continue;
          await call(
            'pay',
            { item, id: withoutIds ? undefined : item },
            { signal, repeatable: repeatsPayments },
          );
          bought.push(item);
        }
      } catch (error) {
        throw new StowageError(error.code, error.message, { details: isVague ? {} : { bought } });
      }
    },
    outcome: (shop) => shop.payments.map(({ item }) => item),
    checkError: (error) => expect(error.details).toHaveProperty('bought'),
  };
}

test('a careful client passes, and is resumed from each state that it can be left in', async () => {
  expect(await checkFaults(buyer())).toMatchObject({ requests: 4, interruptions: 3 });
});

test('a client that gives up on a slow read only when it resumes fails', async () => {
  const run = (client, shop) => buyer({ givesUp: shop.payments.length > 0 }).run(client);
  await expect(checkFaults({ ...buyer(), run })).rejects.toThrow(/a read stopped.*at every read/s);
});

test.each([
  ['repeats a payment', { withoutIds: true, repeatsPayments: true }, /a lost reply at request 1 \(pay\)/],
  ['believes a lagging backend in its resume', { withoutIds: true }, /a backend that lacks the last write/],
  ['gives up on a slow read', { givesUp: true }, /a temporary failure of a read stopped/],
  ['does not say what it paid', { isVague: true }, /bought/],
])('a client that %s fails', async (_, faults, message) => {
  await expect(checkFaults(buyer(faults))).rejects.toThrow(message);
});
