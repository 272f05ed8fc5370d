import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { flipByteOf, scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { expect, test } from 'vitest';
import { stowage } from './support/command.ts';
import { startServer } from './support/serve.ts';

const VIDEO = seededBytes(3_000_000);

async function setUp() {
  const cwd = scratchDirectory({ 'site/a.mp4': VIDEO, 'site/b.txt': 'hello' });
  const run = (line) => stowage(line.split(' '), { cwd });
  return { cwd, run, built: (await run('deal build site --car -o site.deal --json')).json };
}

test('"serve" is a provider that "deal restore" can read from', async () => {
  const { cwd, run, built } = await setUp();
  const url = await startServer(['site.deal'], cwd);
  expect((await run(`deal restore ${url}/piece/${built.cid} -o out --json`)).json.verifiedAgainst).toBe(
    'deal',
  );
  expect(sha256Hex(readFileSync(join(cwd, 'out/a.mp4')))).toBe(sha256Hex(VIDEO));
});

test('"deal export" writes a plain CAR, which "serve" gives out under /ipfs', async () => {
  const { cwd, run, built } = await setUp();
  const { json } = await run(`deal export site.deal -o site.car --deal ${built.cid} --json`);
  expect(json).toMatchObject({ rootCid: built.rootCid, verifiedAgainst: 'deal', blockCount: 6 });
  const url = await startServer(['site.car'], cwd);
  const served = await (await fetch(`${url}/ipfs/${built.rootCid}?format=car`)).arrayBuffer();
  expect(sha256Hex(new Uint8Array(served))).toBe(sha256Hex(readFileSync(join(cwd, 'site.car'))));
});

test('"deal export" leaves no output if the deal is damaged, and never replaces the deal', async () => {
  const { cwd, run } = await setUp();
  expect((await run('deal export site.deal -o site.deal --force')).status).not.toBe(0);
  const deal = readFileSync(join(cwd, 'site.deal'));
  flipByteOf(VIDEO, deal);
  writeFileSync(join(cwd, 'site.deal'), deal);
  expect((await run('deal export site.deal -o site.car')).stderr).toContain('BLOCK_MISMATCH');
  expect(existsSync(join(cwd, 'site.car'))).toBe(false);
});
