import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import {
  findProofFiles,
  planFiles,
  planList,
  writeFiles,
  writeProofFiles,
} from '../src/adapters/node/build.ts';

const filesOf = (...names) => names.map((name) => ({ name, content: name, size: name.length }));
const [deal] = await planFiles(filesOf('a', 'b'));
const [other] = await planFiles(filesOf('c'));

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
  const reply = readFileSync(new URL('fixtures/proof-storacha-cli.ndjson', import.meta.url));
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
