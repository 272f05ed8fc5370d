import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPiecePool } from '@x/data-segment/node';
import { listFiles } from '@x/primitives/node';
import { coded, scratchDirectory, seededBytes, unhex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import {
  findProofFiles,
  planFiles,
  planList,
  writeFiles,
  writeProofFiles,
} from '../src/adapters/node/build.ts';
import { createBlock, RAW } from '../src/format/block.ts';
import { encodeHeader, encodeSectionHead } from '../src/format/car.ts';

const filesOf = (...names) => names.map((name) => ({ name, content: name, size: name.length }));
const [deal] = await planFiles(filesOf('a', 'b'));
const [other] = await planFiles(filesOf('c'));

test('planning opens a file a second time only if it may be a CAR', async () => {
  const block = createBlock(RAW, seededBytes(100_000));
  // With two roots, the header is longer than the first bytes that hashing hands over.
  const car = Buffer.concat([encodeHeader(block.cid, block.cid), encodeSectionHead(block), block.bytes]);
  const listed = await listFiles(scratchDirectory({ 'a.car': car, 'b.txt': 'text '.repeat(20_000) }));
  const opened = [];
  const files = listed.map(({ name, size, content }) => ({
    name,
    size,
    content: { open: () => opened.push(name) && content.open() },
  }));
  const [{ pieces }] = await planFiles(files, { pool: createPiecePool({ threads: 1 }) });
  expect(pieces.map(({ format }) => `${format.kind} ${format.blocks}`)).toEqual(['car-v1 1', 'other 0']);
  expect(opened).toEqual(['a.car', 'b.txt', 'a.car']);
});

test('a list that names its deal must give it, unless another layout is asked for', () => {
  const list = { pieces: deal.pieces.toReversed(), deal };
  expect(() => planList(list)).toThrow(coded('DEAL_MISMATCH'));
  expect(planList(list, { size: 4096 }).size).toBe(4096);
});

test.each([
  [['a'], /2 pieces, but the paths hold 1 file: b is missing$/],
  [['a', 'b', 'c'], /c is not in the plan$/],
  [['x', 'y', 'z'], /hold 3 files$/],
])('the files %j are not those of a plan', async (names, message) => {
  const list = { pieces: deal.pieces, deal, names: ['a', 'b'] };
  await expect(writeFiles(filesOf(...names), () => {}, { list })).rejects.toThrow(
    coded('INVALID_ARGUMENT', message),
  );
});

test('neither a service’s reply nor a proof in a folder of the user’s is taken for an older proof', async () => {
  const reply = readFileSync(
    new URL('../../data-segment/test/fixtures/proof-storacha-cli.ndjson', import.meta.url),
  );
  const directory = scratchDirectory({ '7.json': reply });
  await writeProofFiles(directory, (writeProofs) => writeProofs(deal));
  cpSync(join(directory, '1.cbor'), join(directory, 'saved/1.cbor'));
  expect(await findProofFiles(directory)).toEqual(['0.cbor', '1.cbor'].map((name) => join(directory, name)));
  await writeProofFiles(directory, (writeProofs) => writeProofs(other), { overwrite: true });
  expect(readdirSync(directory, { recursive: true }).sort()).toEqual([
    '0.cbor',
    '7.json',
    'saved',
    join('saved', '1.cbor'),
  ]);
});

describe('for a provider, the blocks of a CAR are checked', () => {
  const blocks = [1, 2].map((seed) => createBlock(RAW, seededBytes(200, seed)));
  const sections = blocks.flatMap((block) => [encodeSectionHead(block), block.bytes]);
  const v1 = Buffer.concat([encodeHeader(blocks[0].cid), ...sections]);
  const v2 = Buffer.concat([unhex('0aa16776657273696f6e02'), Buffer.alloc(40), v1, Buffer.from('an index')]);
  v2.writeBigUInt64LE(51n, 27);
  v2.writeBigUInt64LE(BigInt(v1.length), 35);

  test.each([
    ['CARv1', v1],
    ['CARv1 with zeros after it', Buffer.concat([v1, Buffer.alloc(100)])],
    ['CARv2', v2],
  ])('a %s passes, unless its last block is damaged', async (_, car) => {
    const at = car.indexOf(blocks[1].bytes) + 199;
    const [sound, damaged] = [car, car.with(at, car[at] ^ 1)].map((content) => [
      { name: 'a.car', content, size: content.length },
    ]);
    const options = { provider: 'boost' };
    await expect(planFiles(sound, options)).resolves.toHaveLength(1);
    const refusal = coded('UNFIT_FOR_PROVIDER', /does not match its CID/);
    await expect(planFiles(damaged, options)).rejects.toThrow(refusal);
    await expect(writeFiles(damaged, () => {}, options)).rejects.toThrow(refusal);
  });
});
