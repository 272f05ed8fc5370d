import { strictEqual } from 'node:assert';
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { GiB, MiB, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import type { Row } from '../report.ts';
import { compareSpeed } from '../speed.ts';

const STOWAGE = fileURLToPath(new URL('../../../../packages/cli/bin/stowage.js', import.meta.url));
/** The one account that has money on the mock chain. */
const KEY = '7c852118294e51e653712a81e05800f419141751be58f605c371e15141b007a6';
const SIZE = 4 * GiB;

export default async function* pdp(directory: string): AsyncGenerator<Row> {
  const folder = join(directory, 'folder');
  const deals = join(directory, 'deals');
  const keyFile = join(directory, 'key');
  mkdirSync(folder);
  await randomFile(folder, SIZE);
  writeFileSync(keyFile, KEY);
  const server = fork(new URL('../peers/pdp-network.js', import.meta.url));
  const [url] = await once(server, 'message');
  const publish = ['deal', 'publish', folder, '--rpc', `${url}/rpc`, '--key-file', keyFile, '--yes'];

  /** Returns the bytes that the server has received since the last call. */
  async function reset(): Promise<string> {
    return (await fetch(`${url}/reset`, { method: 'POST', headers: { connection: 'close' } })).text();
  }

  function ours(): Promise<string> {
    runStowage(...publish, '--copies', '1');
    return reset();
  }

  async function buildAndCopy(): Promise<string> {
    rmSync(deals, { recursive: true, force: true });
    runStowage('deal', 'build', '--car', '--split', '1GiB', folder, '-o', deals);
    for (const name of readdirSync(deals)) {
      const upload = request(`${url}/copy`, { method: 'PUT', agent: false });
      const file = createReadStream(join(deals, name), { highWaterMark: MiB });
      const [[response]] = await Promise.all([once(upload, 'response'), pipeline(file, upload)]);
      response.resume();
    }
    return reset();
  }

  try {
    const label = `${SIZE / GiB} GiB`;
    yield measureMemory(`memory of \`deal publish\`, two copies of ${label}`, publish);
    await reset();
    yield await compareSpeed({
      work: `\`deal publish\` on loopback, one copy of ${label}`,
      ours: { bytes: SIZE, run: ours },
      peer: { name: '`deal build --car`, then a plain upload', bytes: SIZE, run: buildAndCopy },
      // It may take 1.5 times as long.
      target: 0.67,
      check: async () => strictEqual(await ours(), await buildAndCopy()),
    });
  } finally {
    server.kill();
  }
}

function runStowage(...args: string[]): void {
  execFileSync(process.execPath, [STOWAGE, ...args], { stdio: 'pipe' });
}
