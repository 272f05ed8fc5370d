import { strictEqual } from 'node:assert';
import { execFileSync, fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createSigner } from '@x/greenfield';
import { GiB, MiB, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import type { Row } from '../report.ts';
import { compareSpeed } from '../speed.ts';

const STOWAGE = fileURLToPath(new URL('../../../../packages/cli/bin/stowage.js', import.meta.url));
const SIZE = 4 * GiB;

export default async function* greenfield(directory: string): AsyncGenerator<Row> {
  const [folder, bundle, keyFile] = [
    join(directory, 'files'),
    join(directory, 'copy'),
    join(directory, 'key'),
  ];
  const key = randomBytes(32).toString('hex');
  writeFileSync(keyFile, key);
  mkdirSync(folder);
  await randomFile(folder, SIZE);
  const server = fork(new URL('../peers/greenfield-server.js', import.meta.url), [createSigner(key).address]);
  const [url] = await once(server, 'message');

  let runs = 0;
  function publishing(): string[] {
    const flags = ['--rpc', url, '--bucket', `bench-${runs++}`, '--create-bucket', '--key-file', keyFile];
    return ['bundle', 'publish', folder, ...flags, '--yes', '--json'];
  }

  /** No object can be created without its checksums, so building includes them. Returns the bundle's size. */
  async function buildAndCopy(): Promise<number> {
    stowage(['bundle', 'pack', folder, '-o', bundle, '--checksums']);
    const { size } = statSync(bundle);
    const upload = request(`${url}/copies/${runs++}`, { method: 'PUT', headers: { 'content-length': size } });
    const answered = once(upload, 'response');
    await pipeline(createReadStream(bundle, { highWaterMark: MiB }), upload);
    (await answered)[0].resume();
    rmSync(bundle);
    return size;
  }

  try {
    yield compareSpeed({
      work: `\`bundle publish\` of ${SIZE / GiB} GiB on loopback`,
      ours: { bytes: SIZE, run: () => stowage(publishing()) },
      peer: { name: '`bundle pack --checksums`, then a PUT', bytes: SIZE, run: buildAndCopy },
      // At most 1.5 times as long.
      target: 0.67,
      check: async () => strictEqual(JSON.parse(stowage(publishing())).objects[0].size, await buildAndCopy()),
    });
    yield measureMemory(`memory of \`bundle publish\`, ${SIZE / GiB} GiB`, publishing());
  } finally {
    server.kill();
  }
}

function stowage(args: readonly string[]): string {
  return execFileSync(process.execPath, [STOWAGE, ...args], { encoding: 'utf8', stdio: 'pipe' });
}
