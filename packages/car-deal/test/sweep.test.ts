/** Loses or damages each deal and each kind of block in turn, and checks exactly which files come back. */
import { pieceCid } from '@x/data-segment';
import { readJson, seededBytes } from '@x/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { auditDeals } from '../src/audit.ts';
import { openBase } from '../src/base.ts';
import { openFolder } from '../src/index.ts';
import { flipped, mapSet, survivors } from './support/damage.ts';
import { filesOfSizes, ipfsCarBlocks, MiB, manyFiles, pack } from './support/folders.ts';

/** With STOWAGE_SWEEP=N, the sweep takes another seed and damages N places of each kind in each deal. */
const ROUNDS = Number(process.env.STOWAGE_SWEEP ?? 1);

const FIRST = filesOfSizes({
  'a/one': 3000,
  'a/two': 5000,
  'a/deep/three': 2500,
  empty: 0,
  'z/four': 6000,
  'z/five': 900,
});
/** Only for first versions: the index of a later one keeps a single entry for a block that one deal holds twice. */
const REPEATING = { ...FIRST, 'z/same': FIRST['a/one'] };
const SECOND = { ...FIRST, ...filesOfSizes({ 'a/new': 4000, 'new/six': 7000 }) };
const THIRD = { ...SECOND, 'z/five': seededBytes(1200, 'changed') };

/** Builds each version on the ones before it. */
async function history(versions, options, first = { bytes: [], roots: [] }) {
  const set = { ...first, files: versions.at(-1) };
  for (const files of versions) {
    const packed = await pack(files, {
      ...options,
      base: set.bytes.length > 0 ? await openBase(set.bytes) : undefined,
    });
    set.bytes = [...set.bytes, ...packed.bytes];
    set.roots = [...set.roots, packed.root];
    set.last = pieceCid(packed.deals.at(-1)).toString();
  }
  return set;
}

async function frozen() {
  const fixture = readJson(new URL('fixtures/car-deal-v1.json', import.meta.url));
  const files = filesOfSizes(fixture.fileSizes);
  const bytes = fixture.deals.map((text) => new Uint8Array(Buffer.from(text, 'base64')));
  const inFolder = Object.entries(files).map(([name, bytes]) => [name.slice('2024/'.length), bytes]);
  const root = (await ipfsCarBlocks(Object.fromEntries(inFolder))).at(-1).cid;
  return { bytes, roots: [root], last: fixture.lastDeal, files, prefix: '2024/' };
}

const SETS = {
  'one small deal': () => history([REPEATING], {}),
  'one deal of several segments': () => history([{ ...FIRST, ...filesOfSizes({ big: MiB + 9 }) }], {}),
  'a frozen set of format 1': frozen,
  'a set of format 2': () => history([REPEATING], { split: 2 ** 14 }),
  'a sharded folder with two index pages': () =>
    history([{ ...manyFiles(1100, 'many/'), ...FIRST }], { split: 2 ** 18 }),
  'three versions': () => history([FIRST, SECOND, THIRD], { split: 2 ** 15 }),
  'a version on a base of format 1': async () =>
    history([SECOND], { split: 2 ** 15 }, await history([FIRST], {})),
};

/** The large set is slow, and adds only these kinds to what the others cover. */
const ONLY = { 'a sharded folder with two index pages': /^(node|index page)/ };

/** The files that come back with the right bytes, and the names that are reported as lost. */
async function restore(deals, files, options = {}) {
  const folder = await openFolder(deals.filter(Boolean), options);
  const whole = [];
  const failed = [];
  await folder.readFiles(
    await folder.list({ keepGoing: true }),
    async ({ name }, copyTo) => {
      const chunks = [];
      await copyTo((chunk) => chunks.push(Buffer.from(chunk)));
      expect(Buffer.concat(chunks).equals(files[name]), name).toBe(true);
      whole.push(name);
    },
    { onFailure: ({ name }) => failed.push(name) },
  );
  return { whole, failed, verifiedAgainst: folder.verifiedAgainst };
}

describe.each(Object.keys(SETS))('%s', (title) => {
  let set: Awaited<ReturnType<typeof history>>;
  let map: Awaited<ReturnType<typeof mapSet>>;
  const cases = [];

  beforeAll(async () => {
    set = await SETS[title]();
    map = await mapSet(set.bytes, set.roots);
    const numbers = new Uint32Array(seededBytes(2 ** 18, `${title} ${ROUNDS}`).buffer).values();
    const below = (limit) => numbers.next().value % limit;
    for (const [deal, bytes] of set.bytes.entries()) {
      const add = (kind, damaged) =>
        (ONLY[title] ?? /./).test(kind) && cases.push({ kind, deal, deals: set.bytes.with(deal, damaged) });
      add('lost', undefined);
      add('emptied', new Uint8Array(0));
      add('100 final bytes cut', bytes.subarray(0, -100));
      add('zeros at the start', new Uint8Array(bytes).fill(0, 0, 145));
      const regions = map.regions.filter((region) => region.deal === deal);
      for (let round = 0; round < ROUNDS; round++) {
        add('cut', bytes.subarray(0, 145 + below(bytes.length - 145)));
        const used = regions.filter(({ cid }) => cid !== undefined);
        const sector = 512 * Math.floor(used[below(used.length)].start / 512);
        add(`zeros in the sector at ${sector}`, new Uint8Array(bytes).fill(0, sector, sector + 512));
        for (const kind of new Set(regions.map(({ kind }) => kind))) {
          const alike = regions.filter((region) => region.kind === kind);
          const { start, end } = alike[below(alike.length)];
          const at = start + below(end - start);
          add(`${kind}, byte ${at}`, flipped(bytes, at, 1 + below(255)));
        }
      }
    }
  });

  function expected(deals) {
    const { whole, named } = survivors(map, map.trees.at(-1), set.bytes, deals);
    const inFolder = (names) => names.map((name) => (set.prefix ?? '') + name);
    return { whole: inFolder(whole), named: inFolder(named) };
  }

  test('has every kind of block, and comes back whole', async () => {
    const kinds = new Set(map.regions.map(({ kind }) => kind));
    expect([...kinds]).toEqual(
      expect.arrayContaining(['label', 'content', 'node', 'index page', 'root', 'manifest']),
    );
    expect(expected(set.bytes).whole).toEqual(Object.keys(set.files).sort());
    expect((await restore(set.bytes, set.files)).whole).toEqual(Object.keys(set.files).sort());
  });

  test.each(['self', 'deal'])(
    'gives exactly the files whose blocks are left, verified against %s',
    async (trust) => {
      for (const { kind, deal, deals } of cases) {
        const what = `deal ${deal + 1}: ${kind}`;
        const { whole, named } = expected(deals);
        const nothing = (error) => {
          if (error.name !== 'StowageError') throw error;
          return { whole: [], failed: [], error };
        };
        let got = await restore(deals, set.files, {
          expected: trust === 'deal' ? set.last : undefined,
        }).catch(nothing);
        if (got.error?.details.namedRoot !== undefined) {
          // The advice must lead to the files, and be needed only where the last deal's bytes cannot be put back.
          expect(`${trust} ${what}`).toMatch(
            /^deal deal \d: (content|node|root|index page|manifest|head of (?!label|manifest)|cut|zeros)/,
          );
          got = await restore(deals, set.files, { root: got.error.details.namedRoot }).catch(nothing);
        } else if (got.error === undefined) expect(got.verifiedAgainst, what).toBe(trust);
        expect.soft(got.whole, `${what}: ${got.error?.message}`).toEqual(whole);
        expect.soft(got.failed, what).toEqual(expect.arrayContaining(got.error ? [] : named));
      }
    },
  );

  test('gives every file if a good copy comes after the damaged one', async () => {
    for (const { kind, deal, deals } of cases) {
      const got = await restore([...deals, set.bytes[deal]], set.files, { expected: set.last }).catch(
        (error) => ({ error }),
      );
      expect
        .soft(got.whole, `deal ${deal + 1}: ${kind}: ${got.error?.message}`)
        .toEqual(Object.keys(set.files).sort());
    }
  });

  test('passes a full audit only while it is whole, and the audit blames the right deal', async () => {
    expect(await auditDeals(set.bytes, { sample: 1, expected: set.last })).toMatchObject({
      passed: true,
      verifiedAgainst: 'deal',
    });
    for (const { kind, deal, deals } of cases) {
      const what = `deal ${deal + 1}: ${kind}`;
      const audit = await auditDeals(deals.filter(Boolean), { sample: 1 }).catch((error) => {
        // Only format 1 can lose its one manifest.
        expect
          .soft(`${error.name} ${deal + 1 === set.bytes.length}`, `${what}: ${error.message}`)
          .toBe('StowageError true');
      });
      const blamed = audit?.deals.filter(({ status }) => status !== 'ok').map(({ number }) => number);
      if (audit !== undefined) expect.soft([audit.passed, blamed], what).toEqual([false, [deal + 1]]);
    }
  });
});
