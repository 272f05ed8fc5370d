import { run, scratchDirectory } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { openBase } from '../../src/base.ts';
import { filesOfSizes, ipfsCarBlocks, MiB, manyFiles, pack } from '../support/folders.ts';
import { dealOf } from '../support/foreign-cars.ts';

const READERS = process.env.STOWAGE_TEST_GO_READERS;
const indexCars = (deal) => run(READERS, ['index-cars', 'deal'], { cwd: scratchDirectory({ deal }) });

describe.skipIf(!READERS)('go-car, called as Boost and Curio call it (run by "pnpm test:live go")', () => {
  test.each([
    ['no files', {}, {}],
    ['one empty file, in two segments', filesOfSizes({ a: 0 }), { provider: 'mk20' }],
    [
      'a split folder',
      { ...filesOfSizes({ video: 20 * MiB + 1 }), ...manyFiles(1100, 'many/') },
      { split: 8 * MiB },
    ],
  ])(
    '%s: every segment opens, ends where its PieceCID says, and all blocks are there',
    async (_, files, options) => {
      const { root, deals, bytes } = await pack(files, options);
      const segments = [];
      for (const deal of bytes) segments.push(...(await indexCars(deal)).json);
      const payloadSizes = deals.flatMap(({ pieces }) => pieces.map(({ payloadSize }) => payloadSize));
      expect(segments).toMatchObject(payloadSizes.map((end) => ({ version: 1, end })));
      expect(segments.at(-1).roots).toEqual([`${root}`]);
      const indexed = new Set(segments.flatMap(({ blocks }) => blocks));
      expect((await ipfsCarBlocks(files)).filter(({ cid }) => !indexed.has(`${cid}`))).toEqual([]);
    },
  );

  test('the deals of a later version open too, and hold what its base lacks', async () => {
    const first = await pack(manyFiles(30, 'a/'));
    const files = { ...manyFiles(30, 'a/'), ...filesOfSizes({ 'b/new': 5000 }) };
    const next = await pack(files, { split: MiB, base: await openBase(first.bytes), provider: 'mk20' });
    const indexed = new Set();
    for (const deal of [...first.bytes, ...next.bytes])
      for (const { blocks } of (await indexCars(deal)).json) for (const cid of blocks) indexed.add(cid);
    expect((await ipfsCarBlocks(files)).filter(({ cid }) => !indexed.has(`${cid}`))).toEqual([]);
  });

  test('a deal of plain files does not open', async () => {
    const { bytes } = await dealOf(['x'.repeat(300)]);
    expect(await indexCars(bytes)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/invalid header/),
    });
  });
});
