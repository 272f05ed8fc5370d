import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rangeHandler, scratchDirectory, seededBytes, serve, sha256Hex } from '@x/testing';
import { expect, test, vi } from 'vitest';
import { stowage } from './support/command.ts';

function setUp(files) {
  const cwd = scratchDirectory(files);
  const deal = (line: string, options = {}) => stowage(['deal', ...line.split(' ')], { cwd, ...options });
  return { cwd, deal, at: (path) => join(cwd, path) };
}

test('a lost deal is found by an audit, and costs only the file in it', async () => {
  const { deal, at } = setUp({ 'in/a': seededBytes(7000, 1), 'in/b': seededBytes(7000, 2) });
  const { deals } = (await deal('build in --car --split 16KiB -o set --json')).json;
  const [names, listed, sound] = await Promise.all(
    ['list set --names --json', 'list set --json', 'audit set --sample 50%'].map((line) => deal(line)),
  );
  expect(names.json.entries.map(({ deals }) => deals)).toEqual([[deals[0].cid], [deals[1].cid]]);
  expect(names.json.versions).toMatchObject([{ number: 1, rootCid: names.json.rootCid }]);
  expect(listed.json.deals).toMatchObject(deals.map(({ cid }) => ({ cid, status: 'ok' })));
  expect(sound).toMatchObject({ status: 0, stdout: expect.stringContaining('can miss') });

  rmSync(at(`set/1-of-${deals.length}.deal`));
  const [audit, stopped, kept] = await Promise.all(
    ['audit set --json', 'restore set -o none', 'restore set -o out --keep-going --json'].map((line) =>
      deal(line),
    ),
  );
  expect([audit.status, stopped.status, kept.status]).toEqual([1, 1, 1]);
  expect(audit.json.deals[0]).toMatchObject({ cid: deals[0].cid, status: 'missing', files: ['a'] });
  expect(stopped.stderr).toMatch(/cannot read "a": deal 1 of .*--keep-going/);
  expect(kept.json).toMatchObject({
    failed: [{ name: 'a', code: 'MISSING_DEAL' }],
    error: { code: 'FILES_LOST' },
  });
  expect(readdirSync(at('out'))).toEqual(['b']);
});

test('a deal with a damaged label is restored under its CID, with a warning', async () => {
  const { deal, at } = setUp({ 'in/a': 'text' });
  const { cid } = (await deal('build in --car -o one.deal --json')).json;
  writeFileSync(at('one.deal'), readFileSync(at('one.deal')).fill(0, 100, 101).subarray(0, -100));
  const restored = await deal(`restore one.deal -o out --deal ${cid}`);
  expect(restored).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('one.deal has a damaged label'),
  });
  expect(readFileSync(at('out/a'), 'utf8')).toBe('text');
});

test('a killed restore resumes, and leaves nothing hidden', async () => {
  const big = seededBytes(13 * 2 ** 20);
  const { cwd, deal, at } = setUp({ 'in/a': 'first', 'in/big': big });
  await deal('build in --car -o one.deal');
  const bytes = readFileSync(at('one.deal'));
  const withheld = bytes.indexOf(big.subarray(-2 * 2 ** 20, -2 * 2 ** 20 + 64));
  // The server never answers for a late block, so the restore cannot end before it is killed.
  const { url } = await serve((request, response, body) => {
    const [first = 0, last = 0] = request.headers.range?.match(/\d+/g).map(Number) ?? [];
    if (withheld < first || last < withheld) rangeHandler(bytes)(request, response, body);
  });
  const hidden = () => readdirSync(cwd).filter((name) => name.startsWith('.'));
  const children = [];
  const killed = deal(`restore ${url}/one.deal -o out`, { onOutput: (child) => children.push(child) });
  const stagedSize = () => statSync(at(`${hidden()[0]}/new/out/big`)).size;
  await vi.waitFor(() => expect(stagedSize()).toBeGreaterThanOrEqual(2 ** 20), { timeout: 60_000 });
  children[0].kill('SIGKILL');
  await killed;
  expect(hidden()).toHaveLength(1);

  expect((await deal('restore one.deal -o out --json')).json).toMatchObject({ resumed: 2, fileCount: 2 });
  expect([hidden(), sha256Hex(readFileSync(at('out/big')))]).toEqual([[], sha256Hex(big)]);
}, 90_000);
