import { coded, seededBytes } from '@x/testing';
import { expect, test, vi } from 'vitest';
import { createLedger } from '../src/adapters/ledger/index.ts';
import { planPublish } from '../src/index.ts';
import { balance, memoryJournal, read, SMALL, same } from './support/chain.ts';

const content = seededBytes(9000);

test('planning spends nothing, the quote is what is paid, and a second run pays nothing', async () => {
  const ledger = createLedger();
  const funds = () => balance(ledger, ledger.signer.lock);
  const before = await funds();
  const plan = await planPublish(ledger, [{ name: 'a.bin', content }], SMALL);
  expect(await funds()).toBe(before);
  await expect(plan.publish({ confirm: () => false })).rejects.toThrow(coded('NOT_CONFIRMED'));
  expect(await funds()).toBe(before);

  const { files, fee, locked } = await plan.publish();
  expect(plan.quote.costs).toEqual([
    { kind: 'fee', amount: fee, unit: 'shannon' },
    { kind: 'locked', amount: locked, unit: 'shannon' },
  ]);
  expect(await plan.publish()).toMatchObject({ files, fee: 0n, locked: 0n });
  expect([files[0].filename, await funds()]).toEqual(['a.bin', before - plan.quote.total]);
});

test.each([
  ['a stream', { size: content.length }, () => new Blob([content]).stream()],
  ['a Response', { size: content.length }, () => new Response(content)],
  ['chunks of unknown size', {}, () => [content]],
])('a plan of %s resumes after a failure, and confirms only what is left', async (_, size, make) => {
  const ledger = createLedger();
  const send = vi
    .fn(ledger.send)
    .mockImplementationOnce(ledger.send)
    .mockRejectedValueOnce(new Error('down'));
  const plan = await planPublish({ ...ledger, send }, [{ content: make(), ...size }], SMALL);
  await expect(plan.publish()).rejects.toThrow('down');
  const confirm = vi.fn();
  const { files, resumed } = await plan.publish({ confirm });
  expect([resumed, confirm.mock.lastCall[0].transactions]).toEqual([1, plan.quote.transactions.slice(1)]);
  expect(same((await read(ledger, files[0].uri)).bytes, content)).toBe(true);
});

test('a new plan resumes from the journal of an earlier one', async () => {
  const ledger = createLedger();
  const journal = memoryJournal();
  const publish = async () => (await planPublish(ledger, [{ content: 'x' }])).publish({ journal });
  const { files } = await publish();
  expect(await publish()).toMatchObject({ files, resumed: 1, fee: 0n });
});
