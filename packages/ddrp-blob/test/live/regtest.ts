/** A real hsd in regtest: in memory, on loopback, with no seeds or DNS, and no peers but the test's own. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createRpcCaller } from '@x/primitives/http';
import { scratchDirectory } from '@x/testing';
import { expect, onTestFinished, vi } from 'vitest';
import { freePorts } from './ports.ts';

/** The directory of the installed `hsd` package. `pnpm test:live hsd` sets it. */
export const HSD = process.env.STOWAGE_TEST_HSD;
export const API_KEY = 'regtest';

export const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 50 });

function callerAt(port) {
  const headers = { authorization: `Basic ${btoa(`x:${API_KEY}`)}` };
  const call = createRpcCaller(`http://127.0.0.1:${port}`, { headers, retries: 0, timeout: 120_000 });
  return async (method, ...params) => (await call(method, params)).value;
}

/** Starts a full node, or with `fullNode` an SPV node that connects to that one alone. */
export async function startHsd({ fullNode } = {}) {
  const program = fullNode ? 'spvnode' : 'node';
  const [port, walletPort, peerPort, encryptedPort] = await freePorts(4);
  const peering = fullNode
    ? { only: `127.0.0.1:${fullNode.peerPort}` }
    : { listen: true, bip37: true, host: '127.0.0.1', port: peerPort, 'brontide-port': encryptedPort };
  const flags = {
    network: 'regtest',
    memory: true,
    prefix: scratchDirectory(),
    'no-dns': true,
    ...peering,
    upnp: false,
    workers: false,
    'log-file': false,
    'log-console': false,
    'http-host': '127.0.0.1',
    'http-port': port,
    'api-key': API_KEY,
    'wallet-http-host': '127.0.0.1',
    'wallet-http-port': walletPort,
    'wallet-api-key': API_KEY,
  };
  const args = Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`);
  // An empty environment, because hsd reads settings from it too.
  const child = spawn(process.execPath, [join(HSD, 'bin', program), ...args], {
    env: {},
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const ended = once(child, 'exit');
  async function stop() {
    child.kill('SIGKILL');
    await ended;
  }
  onTestFinished(stop);
  const [node, wallet] = [port, walletPort].map(callerAt);
  const address = await Promise.race([
    eventually(async () => (await node('getblockcount')) >= 0 && wallet('getnewaddress')),
    ended.then(([status]) => Promise.reject(new Error(`hsd ended with status ${status}`))),
  ]);

  async function mine(blocks, to = address) {
    await node('generatetoaddress', blocks, to);
    const height = await node('getblockcount');
    await eventually(async () => expect((await wallet('getwalletinfo')).height).toBe(height));
  }

  async function send(method, params, blocks) {
    const { hash } = await wallet(method, ...params);
    await eventually(async () => expect(await node('getrawmempool')).toContain(hash));
    await mine(blocks);
  }

  return { url: `http://127.0.0.1:${port}`, peerPort, node, mine, send, stop };
}
