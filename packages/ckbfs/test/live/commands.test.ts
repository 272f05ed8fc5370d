import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hex, scratchDirectory, seededBytes, stowage } from '@x/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { formatAddress } from '../../src/index.ts';
import { alice, bob, same } from '../support/chain.ts';
import { FUNDS, NODE, startDevChain, WHY_SKIPPED } from './dev-chain.ts';

describe.skipIf(!NODE)(`"stowage ckbfs" on a real node ${WHY_SKIPPED}`, () => {
  let chain: Awaited<ReturnType<typeof startDevChain>>;
  let scripts: string;
  beforeAll(async () => {
    chain = await startDevChain({ funded: [alice.lock, bob.lock] });
  });
  afterAll(() => chain?.close());

  function workspace(files = {}) {
    const keys = Object.fromEntries(['alice', 'bob'].map((name) => [name, hex(seededBytes(32, name))]));
    const cwd = scratchDirectory({ ...keys, ...files });
    const start = (args, options = {}) =>
      stowage(['ckbfs', ...args, '--json'], { cwd, env: { XDG_STATE_HOME: join(cwd, 'state') }, ...options });
    const json = async (...args) => {
      const result = await start(args);
      expect(result.status, result.stdout).toBe(0);
      return result.json;
    };
    const paying = (key) => [
      '--rpc',
      chain.url,
      '--key-file',
      key,
      '--yes',
      ...(scripts ? ['--own-scripts', scripts] : []),
    ];
    return {
      start,
      json,
      paying,
      /** Runs a command that spends, and holds what it reports against the node's own balance. */
      async spend(args, key = 'alice') {
        const { lock } = key === 'alice' ? alice : bob;
        const before = await chain.balance(lock);
        const report = await chain.whileMining(json(...args, ...paying(key)));
        expect(before - (await chain.balance(lock))).toBe(BigInt(report.fee) + BigInt(report.locked));
        return report;
      },
      async get(uri) {
        const report = await json(
          'get',
          uri,
          '-o',
          'out',
          '--force',
          '--rpc',
          chain.url,
          '--headers-rpc',
          chain.url,
        );
        expect(report.verified).toBe('witness-proofs');
        return readFileSync(join(cwd, 'out'));
      },
    };
  }
  const price = ({ fee, locked, transactions }) => [fee, locked, transactions.length];

  test('a dev chain needs deploy first, and takes it', async () => {
    const { start, json, spend, paying } = workspace({ a: 'a' });
    expect((await json('address', '--key-file', 'alice')).testnet).toBe(formatAddress(alice.lock, 'ckt'));
    expect((await start(['publish', 'a', ...paying('alice')])).json.error.message).toMatch(
      /ckbfs deploy.*--own-scripts/,
    );
    expect(await chain.balance(alice.lock)).toBe(FUNDS);
    scripts = (await spend(['deploy'])).txHash;
  });

  test('a folder with an empty file, and a file of 20 MB, cost their quote and read back under witness proofs', async () => {
    const files = {
      'site/big': seededBytes(20_000_000),
      'site/empty': '',
      'site/small': seededBytes(32_763),
    };
    const { json, spend, get } = workspace(files);
    const quote = await json('quote', 'site', '--rpc', chain.url, '--own-scripts', scripts);
    const report = await spend(['publish', 'site']);
    expect(price(report)).toEqual(price(quote));
    for (const { uri, filename } of report.files)
      expect(same(await get(uri), Buffer.from(files[`site/${filename}`]))).toBe(true);
  });

  test('append, transfer, fork and info', async () => {
    const { json, spend, get } = workspace({ one: 'one ', two: 'two ' });
    const { uri } = await spend(['publish', 'one']);
    const quote = await json('quote', 'two', '--append', uri, '--rpc', chain.url, '--own-scripts', scripts);
    expect(price(await spend(['append', uri, 'two']))).toEqual(price(quote));
    await spend(['transfer', uri, formatAddress(bob.lock, 'ckt')]);
    const fork = await spend(['fork', uri, 'one'], 'bob');
    expect(`${await get(fork.uri)}`).toBe('one two one ');
    expect(await json('info', uri, '--rpc', chain.url, '--prove')).toMatchObject({
      size: 8,
      owner: formatAddress(bob.lock, 'ckt'),
      verified: 'witness-proofs',
    });
  });

  test('a rerun at five times the fee rate replaces the pending transactions, and says what it waits for', async () => {
    const content = seededBytes(1_100_000);
    const { start, paying, get } = workspace({ content });
    const before = await chain.balance(alice.lock);
    let child: { kill(signal: string): void };
    const first = start(['publish', 'content', ...paying('alice')], {
      onSpawn: (spawned) => (child = spawned),
    });
    await chain.untilPending(3);
    child.kill('SIGKILL');
    await first;
    const stuck = await chain.pending();

    const second = start(['publish', 'content', '--fee-rate', '5000', ...paying('alice')]);
    const replacements = async () => (await chain.pending()).filter((hash) => !stuck.includes(hash));
    await expect.poll(replacements, { timeout: 60_000 }).toHaveLength(3);
    const { json, stderr } = await chain.whileMining(second);
    expect(stderr).toMatch(
      new RegExp(`recent blocks paid a median of \\d+.*waiting for transaction ${json.transactions[0]}`, 's'),
    );
    expect(before - (await chain.balance(alice.lock))).toBe(BigInt(json.fee) + BigInt(json.locked));
    expect(same(await get(json.uri), content)).toBe(true);
  });
});
