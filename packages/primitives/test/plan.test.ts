import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { coded, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { sleep } from '../src/index.ts';
import { fileJournal, journalPath, listFiles } from '../src/node/index.ts';
import { createPlan, JournalLog } from '../src/publish/index.ts';

const quoteOf = (amount) => ({ costs: [{ kind: 'fee', amount, unit: 'cent' }] });

/** A network that charges for each of three steps, and fails after as many as `failAfter` says. */
function createNetwork() {
  const network = { paid: 0, price: 1n, failAfter: Number.POSITIVE_INFINITY, plan };
  function plan() {
    return createPlan(quoteOf(3n), async ({ journal, confirm }) => {
      const log = new JournalLog(journal, 'steps', 1);
      let done = (await log.load())?.get('done').integer() ?? 0;
      if (done < 3) await confirm(quoteOf(BigInt(3 - done) * network.price));
      while (done < 3) {
        if (network.failAfter-- === 0) throw new Error('cut');
        await log.save({ done: ++done });
        network.paid++;
      }
    });
  }
  return network;
}

const newJournal = () => fileJournal(join(scratchDirectory(), 'new folder', 'journal.json'));

test('a plan pays once, however often and with whichever journals it is run', async () => {
  const network = createNetwork();
  const plan = network.plan();
  const journal = newJournal();
  for (const options of [{ journal }, {}]) {
    network.failAfter = 1;
    await expect(plan.publish(options)).rejects.toThrow('cut');
  }
  await Promise.all([plan.publish({ journal }), plan.publish(), plan.publish({ journal: newJournal() })]);
  await journal.remove();
  await plan.publish({ journal });
  expect(network.paid).toBe(3);
});

test('another plan resumes from the journal, and asks only about the rest', async () => {
  const network = createNetwork();
  const [first, second] = [network.plan(), network.plan()];
  const journal = newJournal();
  network.failAfter = 2;
  await expect(first.publish({ journal })).rejects.toThrow('cut');
  const asked = [];
  await second.publish({ journal, confirm: (quote) => asked.push(quote) });
  await first.publish({ journal });
  expect([asked, network.paid]).toEqual([[quoteOf(1n)], 3]);
});

test('nothing is paid after a refusal, an abort while asking, or a rise in price that nobody confirmed', async () => {
  const network = createNetwork();
  const plan = network.plan();
  await expect(plan.publish({ confirm: async () => false })).rejects.toThrow(coded('NOT_CONFIRMED'));
  const waiting = { confirm: () => new Promise(() => {}), signal: AbortSignal.timeout(5) };
  await expect(plan.publish(waiting)).rejects.toThrow(coded('ABORTED'));
  network.price = 2n;
  await expect(plan.publish()).rejects.toThrow(coded('NOT_CONFIRMED', /from 3 to 6/));
  expect(network.paid).toBe(0);
});

test.each([
  ['', 'INVALID_JOURNAL'],
  ['{"format":"other","version":1}', 'INVALID_JOURNAL'],
  ['{"format":"steps","version":2}', 'UNSUPPORTED_VERSION'],
])('the journal %j is refused, not taken for a first run', async (text, code) => {
  await expect(new JournalLog({ load: () => text }, 'steps', 1).load()).rejects.toThrow(coded(code));
});

test('a rise in one unit is not hidden by a fall in another', async () => {
  const priced = (cents, bytes) => ({
    costs: [...quoteOf(cents).costs, { kind: 'rent', amount: bytes, unit: 'byte' }],
  });
  const plan = createPlan(priced(1n, 100n), ({ confirm }) => confirm(priced(2n, 5n)));
  await expect(plan.publish()).rejects.toThrow(coded('NOT_CONFIRMED', /cent/));
});

test('a slow save is not overtaken by a later one', async () => {
  const saved = [];
  const save = (text) => sleep(text.includes('slow') ? 20 : 0).then(() => saved.push(JSON.parse(text).step));
  const log = new JournalLog({ save }, 'steps', 1);
  await Promise.all([log.save({ step: 'slow' }), log.save({ step: 'quick' })]);
  expect(saved).toEqual(['slow', 'quick']);
});

test('a journal in its usual place is never listed as input', async () => {
  const directory = scratchDirectory();
  const name = { family: 'any', network: 'ab'.repeat(32), account: 'cd'.repeat(20), write: 'ef'.repeat(32) };
  const path = journalPath(name, directory);
  await fileJournal(path).save('{}');
  expect([existsSync(path), await listFiles(directory)]).toEqual([true, []]);
});
