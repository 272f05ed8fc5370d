/** Starts and stops a real CKB node on a dev chain of its own. @module */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text as readText } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { run } from '@x/testing';
import { expect, vi } from 'vitest';
import { createRpcClient } from '../../src/adapters/rpc/index.ts';
import { toWire } from '../../src/adapters/rpc/wire.ts';
import { CKB } from '../support/chain.ts';
import { rpc } from '../support/proxy.ts';

export const NODE = process.env.STOWAGE_TEST_CKB;
export const WHY_SKIPPED = '(run by "pnpm test:live ckb")';
export const FUNDS = 5_000_000n * CKB;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const until = (check) => vi.waitFor(check, { timeout: 120_000, interval: 100 });

function edit(path, change) {
  writeFileSync(path, change(readFileSync(path, 'utf8')));
}

/**
 * Each lock in `funded` starts with one cell of five million CKB. Blocks come only from `mine` and `whileMining`.
 * @param indexer lines for the node's `[indexer_v2]` settings.
 * @param maturity the epochs before a reward can be spent, in the node's packed form.
 */
export async function startDevChain({
  funded,
  miner = `0x${'00'.repeat(20)}`,
  indexer = '',
  maturity = '0',
}) {
  const directory = mkdtempSync(join(tmpdir(), 'stowage-ckb-'));
  const [rpcPort, p2pPort] = [await freePort(), await freePort()];
  const flags = [
    '--ba-arg',
    miner,
    '--rpc-port',
    rpcPort,
    '--p2p-port',
    p2pPort,
    '--genesis-message',
    'stowage',
  ];
  const init = await run(NODE, ['init', '-C', directory, '-c', 'dev', ...flags.map(String)]);
  expect(init.status, init.stderr).toBe(0);
  edit(join(directory, 'ckb.toml'), (text) => {
    const settings = text
      .replaceAll('0.0.0.0', '127.0.0.1')
      .replace(/^modules = \[/m, '$&"Indexer", "IntegrationTest", ');
    return `${settings}\n[indexer_v2]\n${indexer}\n`;
  });
  const cells = funded.map(
    ({ codeHash, hashType, args }) =>
      `[[genesis.issued_cells]]\ncapacity = ${FUNDS}\nlock = { code_hash = "${codeHash}", hash_type = "${hashType}", args = "${args}" }\n`,
  );
  edit(join(directory, 'specs/dev.toml'), (text) =>
    text
      .replace('[params]', `${cells.join('\n')}\n$&`)
      .replace('cellbase_maturity = 0', `cellbase_maturity = ${maturity}`),
  );

  const url = `http://127.0.0.1:${rpcPort}`;
  let node: ReturnType<typeof spawn>;
  const chain = {
    url,
    client: (options = {}) => createRpcClient(url, { pollInterval: 50, ...options }),
    async call(method, ...params) {
      const { result, error } = await rpc(url, method, ...params.map(toWire));
      expect(error).toBeUndefined();
      return result;
    },
    async start() {
      node = spawn(NODE, ['run', '-C', directory], { stdio: ['ignore', 'ignore', 'pipe'] });
      const complaint = readText(node.stderr);
      await until(
        async () => node.exitCode !== null || expect(await chain.call('get_indexer_tip')).toBeTruthy(),
      );
      if (node.exitCode !== null) throw new Error(`the node did not start: ${await complaint}`);
    },
    /** A killed node loses its pool. */
    async kill() {
      if (node.exitCode === null && node.signalCode === null && node.kill('SIGKILL'))
        await once(node, 'exit');
    },
    async close() {
      await chain.kill();
      rmSync(directory, { recursive: true, force: true });
    },
    async mine(count) {
      const tip = async () => Number(await chain.call('get_tip_block_number'));
      // A busy node can build on a stale template, and such a block does not move the tip.
      for (const goal = (await tip()) + count; (await tip()) < goal; ) await chain.call('generate_block');
    },
    /** Makes a block every 200 ms until `work` has settled. */
    async whileMining(work) {
      let isOver = false;
      const settled = Promise.allSettled([work]).then(() => {
        isOver = true;
      });
      while (!isOver) {
        await chain.mine(1);
        await Promise.race([sleep(200), settled]);
      }
      return work;
    },
    async pending() {
      const { pending, proposed } = await chain.call('get_raw_tx_pool');
      return [...pending, ...proposed].sort();
    },
    untilPending: (count) => until(async () => expect(await chain.pending()).toHaveLength(count)),
    /** The plain cells of a lock, by the node's own sum, once its indexer is at the tip. */
    async balance(script) {
      const tip = await chain.call('get_tip_block_number');
      const key = {
        script,
        scriptType: 'lock',
        filter: { scriptLenRange: ['0x0', '0x1'], outputDataLenRange: ['0x0', '0x1'] },
      };
      const indexed = async () => Number((await chain.call('get_indexer_tip')).block_number);
      await until(async () => expect(await indexed()).toBeGreaterThanOrEqual(Number(tip)));
      return BigInt((await chain.call('get_cells_capacity', key)).capacity);
    },
  };
  await chain.start().catch(async (error) => {
    await chain.close();
    throw error;
  });
  return chain;
}
