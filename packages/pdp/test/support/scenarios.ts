/** What must hold on the real contracts and on the mock alike. The live run of these is what gets recorded. @module */
import { coded } from '@x/testing';
import { expect } from 'vitest';
import { checkPublication, planPublish, planRemove } from '../../src/index.ts';
import * as act from './actions.ts';
import { addressOf, CONTRACTS, callData, PAYER, PROVING_PERIOD, START_BALANCE, USDFC } from './evm.ts';

const DAY = 2880;
const MONTH = 86_400n;
const idsOf = ({ copies }) => copies.map(({ provider }) => provider.id).sort();
const statusesOf = ({ copies }) => copies.map(({ status }) => status);
const daysUntil = (date) => (date - Date.now()) / 86_400_000;

/** Publishes, and checks each figure of the quote against the payer's money before and after. */
async function publishAsQuoted(network, plan) {
  const before = await network.money();
  const result = await plan.publish();
  const after = await network.money();
  const { fees, rentPerMonth, locked, deposit } = plan.quote;
  const added = after.locked - before.locked;
  expect({
    deposit: before.wallet - after.wallet,
    fees: before.wallet + before.funds - after.wallet - after.funds,
    rentPerMonth: (after.rate - before.rate) * MONTH,
    locked: added > 0n ? added : 0n,
  }).toEqual({ deposit, fees, rentPerMonth, locked });
  const days = (after.fundedUntil - (await network.chain.height())) / DAY;
  expect(daysUntil(plan.quote.paidUntil)).toBeCloseTo(days, 0.5);
  expect(daysUntil(result.paidUntil)).toBeCloseTo(days, 0.5);
  return { ...result, days, after };
}

export const SCENARIOS = {
  async 'a split folder costs what was quoted, with no allowance to spare, and comes back'(network) {
    const plan = await act.planFolder(network, { days: 45 });
    expect(network.uploadCount).toBe(0);
    expect((await network.money()).wallet).toBe(START_BALANCE);
    // From the published price list: 0.025 for each set, and 0.0008 for each deal.
    expect(plan.quote).toMatchObject({ dealCount: 4, fees: (2n * 282n * USDFC) / 10_000n });
    expect(plan.quote.warnings.join()).toContain('public');

    const { identifier, copies, days, after } = await publishAsQuoted(network, plan);
    expect(new Set(idsOf({ copies })).size).toBe(2);
    expect(days).toBeCloseTo(45, 1);
    expect([after.rateAllowance, after.lockupAllowance]).toEqual([after.rate, after.locked]);
    expect(await act.readBack(network, identifier)).toEqual(act.sortedFiles());
    expect([...network.providers.values()].map(({ offences }) => offences)).toEqual([0, 0, 0, 0]);
  },

  async 'so many deals that the reserve is filled again cost what was quoted'(network) {
    network.providers.get(4).isSlow = false;
    const deals = await act.smallDeals(103);
    const plan = await planPublish(deals, { ...network.paying, providers: [4], days: 1 });
    const { identifier } = await publishAsQuoted(network, plan);
    expect((await checkPublication(identifier, network.options)).deals).toHaveLength(103);
  },

  async 'publishing again pays nothing, and more days deposit only the shortfall'(network) {
    const first = await act.publishFolder(network);
    await network.chain.mine(29);
    const [money, height] = [await network.money(), await network.chain.height()];
    const again = await act.publishFolder(network, { days: 30 });
    expect([again.identifier, again.copies]).toEqual([first.identifier, first.copies]);
    expect([await network.money(), await network.chain.height(), network.uploadCount]).toEqual([
      money,
      height,
      8,
    ]);

    const plan = await act.planFolder(network, { days: 40 });
    expect(plan.quote.fees).toBe(0n);
    expect(Number(plan.quote.deposit) / Number(money.rate) / DAY).toBeCloseTo(10, 1);
    await plan.publish();
    expect((await network.money()).fundedUntil - height).toBe(40 * DAY);
  },

  async 'an account that has the money needs only a higher allowance'(network) {
    await act.publishFolder(network, { days: 3000, copies: 1 });
    const plan = await planPublish(await act.smallDeals(1), { ...network.paying, copies: 1 });
    expect(plan.quote.deposit).toBe(0n);
    await plan.publish();
    const money = await network.money();
    expect([money.rateAllowance, money.lockupAllowance]).toEqual([money.rate, money.locked]);
  },

  async 'an account in arrears is reported, and brought up to date by the next deposit'(network) {
    const { identifier } = await act.publishFolder(network, { copies: 1 });
    const { rate, fundedUntil } = await network.money();
    const spare = rate * BigInt(fundedUntil - (await network.chain.height()) - 5);
    await network.chain.send(
      PAYER,
      CONTRACTS.payments,
      callData('withdraw(address,uint256)', CONTRACTS.token, spare),
    );
    await network.chain.mine(20);
    // Without `days`, a publication that is whole is left alone.
    expect((await act.planFolder(network)).quote).toMatchObject({ deposit: 0n, fees: 0n });
    const check = await checkPublication(identifier, network.options);
    expect(check.freeFunds).toBeLessThan(0n);
    expect(check.problems.at(-1)).toMatch(/^the money ended on/);
    const plan = await planPublish(await act.smallDeals(1), { ...network.paying, copies: 1, days: 2 });
    await plan.publish();
    expect((await network.money()).fundedUntil - (await network.chain.height())).toBeCloseTo(2 * DAY, -1);
  },

  async 'a lost copy is restored at another provider, and nothing else is paid for'(network) {
    const first = await act.publishFolder(network);
    await act.providerTerminates(network, first.copies[0]);
    const check = await checkPublication(first.identifier, network.options);
    expect(statusesOf(check)).toEqual(['pending', 'terminated']);
    expect(check.problems[0]).toBe('1 of 2 copies are stored and served');

    const plan = await act.planFolder(network);
    expect(plan.quote.copies.map(({ missingDeals }) => missingDeals)).toEqual([0, 4]);
    const restored = await publishAsQuoted(network, plan);
    expect(idsOf(restored)).not.toContain(first.copies[0].provider.id);
    expect([restored.identifier, network.uploadCount]).toEqual([first.identifier, 12]);
    expect((await checkPublication(first.identifier, network.options)).problems).toEqual([]);
  },

  async 'a provider that refuses its first commit is replaced, at the quoted price'(network) {
    const plan = await act.planFolder(network);
    const [bad] = idsOf(plan.quote);
    act.fail(network, bad, /create-and-add/, 403);
    const result = await publishAsQuoted(network, plan);
    expect(idsOf(result)).toEqual([1, 2, 3].filter((id) => id !== bad));
    expect(result.failures).toEqual([{ provider: bad, message: expect.stringContaining('HTTP 403') }]);
  },

  async 'a provider that fails halfway is named, and the rest costs what is then quoted'(network) {
    act.fail(network, 2, /POST .*\/pieces$/, 409);
    const error = await act
      .publishFolder(network, { providers: [1, 2, 3], copies: 2 })
      .catch((thrown) => thrown);
    expect(error).toEqual(coded('PUBLISH_FAILED', /^1 of 2 copies are stored; provider 2 \(sp2\) failed/));
    expect(statusesOf(await checkPublication(error.details.identifier, network.options)).sort()).toEqual([
      'incomplete',
      'pending',
    ]);

    act.mend(network);
    const plan = await act.planFolder(network);
    expect(plan.quote).toMatchObject({ deposit: 0n, gas: 0n, fees: (24n * USDFC) / 10_000n });
    expect(idsOf(await publishAsQuoted(network, plan))).toEqual([1, 2]);
  },

  async 'status follows a copy from pending through its proof to stale, and a stale copy is replaced'(
    network,
  ) {
    const { identifier, root, copies } = await act.publishFolder(network, { copies: 1 });
    const [copy] = copies;
    const check = () => checkPublication(identifier, network.options);
    expect(await check()).toMatchObject({
      root,
      problems: [],
      warnings: [],
      copies: [{ status: 'pending', isRootServed: true }],
    });

    const challenge = await act.startProving(network, copy);
    expect((await check()).copies).toMatchObject([{ status: 'active', lastProofAt: undefined }]);
    await network.chain.mine(PROVING_PERIOD - 8);
    await act.prove(network, copy, challenge);
    await network.chain.mine(2 * PROVING_PERIOD);
    expect((await check()).copies).toMatchObject([{ status: 'active', lastProofAt: expect.any(Date) }]);
    await network.chain.mine(1);
    expect((await check()).problems.at(-1)).toMatch(/is stale$/);

    const plan = await act.planFolder(network);
    expect(plan.quote.warnings.join()).toMatch(
      /the stale copy at provider \d .* costs rent until it is removed/,
    );
    expect(idsOf(await plan.publish())).not.toContain(copy.provider.id);
  },

  async 'a deal that another program removes makes its copy damaged'(network) {
    const { identifier, copies } = await act.publishFolder(network, { copies: 1 });
    await act.scheduleDeletion(network, copies[0], 1n);
    const [copy] = (await checkPublication(identifier, network.options)).copies;
    expect([copy.status, ...copy.deals.map(({ status }) => status)]).toEqual([
      'damaged',
      'pending',
      'removing',
      'pending',
      'pending',
    ]);
  },

  async 'removal ends one copy at once, and one whose provider is down after the locked month'(network) {
    const { identifier } = await act.publishFolder(network, { providers: [1, 2] });
    const before = await network.money();
    act.fail(network, 2);
    const plan = await planRemove(identifier, network.paying);
    expect(plan.quote.rentPerMonth).toBe(before.rate * MONTH);
    const { copies } = await plan.publish();
    const endOf = (id) => daysUntil(copies.find(({ provider }) => provider.id === id).endsAt);
    expect(endOf(1)).toBeCloseTo(0, 0.5);
    expect(endOf(2)).toBeCloseTo(30, 0.5);
    const after = await network.money();
    expect([after.rate, before.funds - after.funds]).toEqual([0n, plan.quote.fees / 2n]);
    expect((await plan.publish()).copies).toEqual([]);

    act.mend(network);
    const again = await act.publishFolder(network, { providers: [1, 2] });
    expect([again.identifier, ...again.copies.map(({ dataSet }) => dataSet).sort()]).toEqual([
      identifier,
      3n,
      4n,
    ]);
  },

  async 'too little money, an unknown provider and a taken name are refused before anything is paid or sent'(
    network,
  ) {
    const [a, b, c] = await act.smallDeals(3);
    await act.publishDeals(network, [a, c], { copies: 1 });
    const [money, uploads] = [await network.money(), network.uploadCount];
    await expect(act.publishDeals(network, [b, c])).rejects.toEqual(
      coded('NAME_TAKEN', /deal 1 of data set 1/),
    );
    await expect(act.planFolder(network, { providers: [9] })).rejects.toEqual(
      coded('INVALID_ARGUMENT', /no provider 9/),
    );
    expect([await network.money(), network.uploadCount]).toEqual([money, uploads]);

    const spent = callData('transfer(address,uint256)', addressOf(1), money.wallet - USDFC / 10n);
    await network.chain.rpc('anvil_setBalance', PAYER, '0x1');
    await expect(act.planFolder(network)).rejects.toEqual(
      coded('INSUFFICIENT_FUNDS', /FIL, and needs about 0\.\d+ for the gas/),
    );
    await network.chain.rpc('anvil_setBalance', PAYER, `0x${USDFC.toString(16)}`);
    await network.chain.send(PAYER, CONTRACTS.token, spent);
    await expect(act.planFolder(network)).rejects.toEqual(
      coded('INSUFFICIENT_FUNDS', /has 0\.1 USDFC, and needs 0\.296\d* for the deposit/),
    );
    expect(network.uploadCount).toBe(uploads);
  },
};
