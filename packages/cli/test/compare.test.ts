import { readdirSync } from 'node:fs';
import { Aggregate, Piece } from '@web3-storage/data-segment';
import { scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { expect, test } from 'vitest';
import { stowage } from './support/command.ts';

const compare = (stdin, flags = ['--json']) => stowage(['compare', '-', ...flags], { stdin });

test('each row has the figures that the standards give, and that the protocol’s own command gives', async () => {
  const file = seededBytes(100_000);
  const [cwd, temporary] = [scratchDirectory({ 'photo.jpg': file }), scratchDirectory()];
  const json = async (line) =>
    (await stowage([...line.split(' '), '--json'], { cwd, env: { TMPDIR: temporary } })).json;
  const { size, sha256, protocols } = await json('compare photo.jpg');
  expect([size, sha256, readdirSync(cwd), readdirSync(temporary)]).toEqual([
    100_000,
    sha256Hex(file),
    ['photo.jpg'],
    [],
  ]);

  const aggregate = Aggregate.build({ pieces: [Piece.fromPayload(file)], size: 262_144n });
  const bundle = await json('bundle pack photo.jpg -o bundle');
  const { checksums } = await json('bundle checksums bundle');
  const ckb = await json('ckbfs quote photo.jpg');
  const { chainId } = await json('factom quote photo.jpg');
  const { root } = await json('blob root photo.jpg');
  expect(protocols).toMatchObject([
    {
      protocol: 'data-segment',
      id: `${aggregate.link}`,
      parts: 1,
      storedSize: 262_144,
      overhead: 162_144,
      cost: null,
    },
    { protocol: 'gf-bundle', id: checksums[0], parts: 1, storedSize: bundle.size, cost: null },
    // At the default rate, a byte of transaction costs a shannon.
    {
      protocol: 'ckbfs',
      parts: 1,
      storedSize: Number(ckb.fee),
      cost: { amount: ckb.total, unit: 'shannon' },
    },
    // Nine full blocks at 10 credits, one at 8, the index at 1, and the first entry at 11.
    { protocol: 'factom-datastore', id: chainId, parts: 12, cost: { amount: '110', unit: 'entry credit' } },
    { protocol: 'ddrp-blob', id: root, parts: 2, storedSize: 131_072, cost: null },
  ]);
  expect(protocols.map(({ verified }) => verified)).toEqual(Array(5).fill(true));
});

test('an empty file is held wherever it can be, and the other rows say why not', async () => {
  const { status, json } = await compare('');
  expect([status, json.protocols.map(({ verified, reason }) => verified || reason.code)]).toEqual([
    0,
    [true, 'EMPTY_CONTENT', true, 'EMPTY_CONTENT', true],
  ]);
});

test('the table shows a reason in its row', async () => {
  const { stdout } = await compare('', []);
  expect(stdout).toMatch(/^Factom .* cannot hold it: .+$/m);
  expect(stdout).toContain('from 3 of 5 layouts');
});

test('a full disk is a failure, not a limit of some protocol', async () => {
  const cwd = scratchDirectory({ file: seededBytes(9000) });
  const { status, json } = await stowage(['compare', 'file', '--json'], { cwd, fileBlocks: 4 });
  expect([status, json.error.code]).toEqual([3, 'NO_SPACE']);
});
