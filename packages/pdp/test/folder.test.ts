import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { writeFolderDeals } from '@x/car-deal';
import { listFolder } from '@x/car-deal/node';
import { writeDeal } from '@x/data-segment';
import { collectBytes, createMemorySink } from '@x/primitives';
import { coded, scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planDealsPublish } from '../src/folder.ts';
import { recordDeal } from '../src/operations/write/folder-deal.ts';
import { FILES, planFolder, publishFolder, readBack, SPLIT, sortedFiles } from './support/actions.ts';
import { KEY, START_BALANCE } from './support/evm.ts';
import { quickNetwork } from './support/network.ts';

const MiB = 2 ** 20;

async function buildDeals(files, split = SPLIT) {
  const sinks = [];
  function save({ writeTo }) {
    sinks.push(createMemorySink());
    return writeTo(sinks.at(-1));
  }
  await writeFolderDeals(files, save, { split });
  return Promise.all(sinks.map((sink) => collectBytes(sink.blob())));
}

async function expectSameDeals(files, split) {
  const byName = new Map(files.map((file) => [file.name, file]));
  const recorded = [];
  await writeFolderDeals(files, async (deal) => recorded.push(await recordDeal(deal, byName, true)), {
    split,
    reuseBuffers: true,
  });
  const hashes = [];
  for (const { content } of recorded) hashes.push(sha256Hex(await collectBytes(content)));
  expect(hashes).toEqual((await buildDeals(files, split)).map(sha256Hex));
  return recorded;
}

describe('a deal that is put together again has the bytes that writeFolderDeals writes', () => {
  test('for any small files, of zeros too, as bytes or Blobs', async () => {
    const file = fc.record({ size: fc.nat(3000), isZero: fc.boolean() });
    const property = fc.asyncProperty(
      fc.array(file, { minLength: 1, maxLength: 30 }),
      fc.boolean(),
      (shapes, asBlobs) => {
        const files = shapes.map(({ size, isZero }, i) => {
          const bytes = isZero ? new Uint8Array(size) : seededBytes(size, i);
          return { name: `${i % 3}/${i}`, size, content: asBlobs ? new Blob([bytes]) : bytes };
        });
        return expectSameDeals(files, 2 ** 14).then(() => {});
      },
    );
    await fc.assert(property, { numRuns: 15 });
  });

  test('for files on disk that span deals, among more small files than one array of headers holds', async () => {
    const small = Object.fromEntries(Array.from({ length: 1100 }, (_, i) => [`small/${i}`, `${i}`]));
    const large = { a: seededBytes(5 * MiB + 1), b: new Uint8Array(2 * MiB), c: '', z: seededBytes(MiB, 1) };
    const deals = await expectSameDeals(await listFolder(scratchDirectory({ ...small, ...large })), 8 * MiB);
    expect(deals.length).toBeGreaterThan(1);
  });

  test('and is itself a Blob if the files are, so that a browser can send it', async () => {
    const [{ content }] = await expectSameDeals(
      [{ name: 'a', size: 5, content: new Blob(['hello']) }],
      SPLIT,
    );
    expect(content).toBeInstanceOf(Blob);
  });
});

test('DOM Files, strings, ArrayBuffers and Responses are published', async () => {
  const network = quickNetwork();
  const bytes = (text) => new TextEncoder().encode(text);
  const files = [
    new File(['one'], 'a'),
    { name: 'b', content: 'two' },
    { name: 'c', content: bytes('three').buffer },
    { name: 'd', content: new Response('four') },
  ];
  const { identifier } = await publishFolder(network, { copies: 1 }, files);
  expect((await readBack(network, identifier)).map(({ content }) => content)).toEqual(
    ['one', 'two', 'three', 'four'].map(bytes),
  );
});

test.each([
  ['no files', [], {}, 'INVALID_ARGUMENT'],
  ['a stream', [{ name: 'a', size: 1, content: Readable.from([]) }], {}, 'INVALID_ARGUMENT'],
  ['a split that no provider takes', FILES, { split: 2 ** 31 }, 'INVALID_ARGUMENT'],
  ['the key in a file', [{ name: '.env', content: `KEY=${KEY}` }], {}, 'KEY_IN_CONTENT'],
  ['the key in a name', [{ name: KEY, content: '' }], {}, 'KEY_IN_CONTENT'],
])('%s is refused', async (_, files, options, code) => {
  await expect(planFolder(quickNetwork(), options, files)).rejects.toEqual(coded(code));
});

test('the key is found across the chunks of a large file on disk, which is named by its path', async () => {
  const bytes = Buffer.from(seededBytes(3 * MiB));
  bytes.write(KEY, 2 * MiB - 30);
  const files = await listFolder(scratchDirectory({ 'big.bin': bytes }));
  await expect(planFolder(quickNetwork(), {}, files)).rejects.toEqual(coded('KEY_IN_CONTENT', /.\/big\.bin/));
});

test('a file that grows after planning stops the upload, and no provider is blamed', async () => {
  const network = quickNetwork();
  const folder = scratchDirectory({ a: 'hello' });
  const plan = await planFolder(network, {}, await listFolder(folder));
  writeFileSync(join(folder, 'a'), 'hello again');
  await expect(plan.publish()).rejects.toEqual(coded('SOURCE_CHANGED'));
  const { wallet, funds } = await network.money();
  expect(wallet + funds).toBe(START_BALANCE);
});

describe('finished deals', () => {
  const plan = (deals, network = quickNetwork()) => planDealsPublish(deals, { ...network.paying, copies: 1 });

  test('in any order get the identifier and the root of their folder', async () => {
    const network = quickNetwork();
    const [first, second, spare, last] = await buildDeals(FILES);
    const { identifier, root } = await (await plan([last, second, first, spare], network)).publish();
    expect((await planFolder(network, { copies: 1 })).quote).toMatchObject({ identifier, root, fees: 0n });
    expect(await readBack(network, identifier)).toEqual(sortedFiles());
  });

  test('must be all there, whole and undamaged', async () => {
    const [first, second, spare, last] = await buildDeals(FILES);
    await expect(plan([first, spare, last])).rejects.toEqual(coded('MISSING_DEAL', /deal 2 /));
    await expect(plan([first, second, spare])).rejects.toEqual(coded('MISSING_DEAL', /deal 4 /));
    await expect(plan([first, second.subarray(0, -1), spare, last])).rejects.toEqual(coded('TRUNCATED'));
    await expect(plan([first, second.with(5000, second[5000] ^ 1), spare, last])).rejects.toEqual(
      coded('DEAL_MISMATCH', /deal 2 /),
    );
  });

  test('are refused for damage that a restore would work around, and for two copies of one deal', async () => {
    const [deal] = await buildDeals([{ name: 'a', content: seededBytes(1000) }]);
    const damagedAt = (at) => deal.with(at, deal[at] ^ 1);
    await expect(plan([damagedAt(100)])).rejects.toEqual(coded('BLOCK_MISMATCH', /label/));
    await expect(plan([deal, damagedAt(500)])).rejects.toEqual(coded('MIXED_DEALS', /copies/));
  });

  test('of bare pieces have no root', async () => {
    const sink = createMemorySink();
    await writeDeal(['one', 'two'], sink);
    expect((await plan([sink.blob()])).quote).toMatchObject({ root: undefined, dealCount: 1, size: 508 });
  });

  test.each([
    ['.env', KEY],
    ['backup.gz', gzipSync(`${KEY}\n`.repeat(9))],
  ])('with the key in %s are refused', async (name, content) => {
    await expect(plan(await buildDeals([{ name, content }]))).rejects.toEqual(coded('KEY_IN_CONTENT'));
  });
});
