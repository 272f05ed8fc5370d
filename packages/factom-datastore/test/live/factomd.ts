/** Starts and stops a real factomd: a leader and a follower on a LOCAL network, in one process. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { networkInterfaces, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import factom from 'factom';

const PORT = 38088;
/** The genesis block of every LOCAL network funds this test key, which factomd's README publishes. */
const GENESIS_KEY = 'Fs3E9gV6DXsYzf7Fqx1fVBQPQXV695eP3k5XbmHEZVRLkMdD9qCK';

/** Why the live tests cannot run here, or undefined if they can. */
export function reasonToSkip() {
  if (!process.env.STOWAGE_TEST_FACTOMD) return 'STOWAGE_TEST_FACTOMD does not name a factomd binary';
  const addresses = Object.values(networkInterfaces()).flat();
  if (addresses.length === 0 || addresses.some(({ internal }) => !internal)) {
    return 'factomd listens on every interface, so it needs a network namespace with only loopback';
  }
  return undefined;
}

export async function until(what, check) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await sleep(50)) {
    const result = await check().catch(() => undefined);
    if (result) return result;
  }
  throw new Error(`gave up waiting for ${what}`);
}

export class Factomd {
  url = `http://127.0.0.1:${PORT}`;
  #home = mkdtempSync(join(tmpdir(), 'stowage-factomd-'));
  #blockTime;
  #child;
  #killOnExit = () => this.#child.kill('SIGKILL');

  /** @param blockTime in seconds. */
  constructor(blockTime = 4) {
    this.#blockTime = blockTime;
  }

  /** Returns as soon as the API answers, which is before the node has loaded its database. */
  async launch() {
    const reason = reasonToSkip();
    if (reason) throw new Error(reason);
    const flags = [
      ...['-network=LOCAL', '-enablenet=false', '-count=2', '-db=LDB', '-clonedb=LDB', `-port=${PORT}`],
      ...[`-blktime=${this.#blockTime}`, '-startdelay=0', '-sim_stdin=false'],
      ...['-controlpanelsetting=disabled', '-wrproc=false'],
    ];
    this.#child = spawn(process.env.STOWAGE_TEST_FACTOMD, flags, {
      cwd: this.#home,
      env: { HOME: this.#home, FACTOM_HOME: this.#home },
      stdio: 'ignore',
    });
    await once(this.#child, 'spawn');
    process.once('exit', this.#killOnExit);
    await until('the API', () => this.call('heights'));
    return this;
  }

  /** Kills the process and keeps its database, so whatever is in no block yet is lost. */
  async kill() {
    process.off('exit', this.#killOnExit);
    if (this.#child?.kill('SIGKILL')) await once(this.#child, 'exit');
  }

  async remove() {
    await this.kill();
    rmSync(this.#home, { recursive: true, force: true });
  }

  /** The whole JSON-RPC reply. */
  async exchange(method, params?, path = '/v2') {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    return (await fetch(this.url + path, { method: 'POST', body })).json();
  }

  async call(method, params?, path?) {
    const { result, error } = await this.exchange(method, params, path);
    if (error) throw new Error(`${method}: ${JSON.stringify(error)}`);
    return result;
  }

  /** Points the API at the "Leader" or the "Follower". */
  async answerAs(role) {
    const commands = [role === 'Leader' ? '0' : '1', 'w'];
    await until(`the ${role}`, async () => {
      await this.call('sim-ctrl', { commands }, '/debug');
      return (await this.call('diagnostics')).role === role;
    });
  }

  async nextBlock() {
    const height = async () => (await this.call('heights')).directoryblockheight;
    const start = await height();
    await until('a block', async () => (await height()) > start);
  }

  async balance(address) {
    return (await this.call('entry-credit-balance', { address })).balance;
  }

  async buyCredits(address, credits) {
    const before = await this.balance(address);
    const { rate } = await this.call('entry-credit-rate');
    const fee = 20 * rate;
    const transaction = factom.Transaction.builder()
      .input(GENESIS_KEY, credits * rate + fee)
      .output(address, credits * rate)
      .build();
    await this.call('factoid-submit', { transaction: transaction.marshalBinary().toString('hex') });
    await until('the credits', async () => (await this.balance(address)) !== before);
  }
}
