import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory, seededBytes } from '@x/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openHttpPeer } from '../../src/adapters/http/index.ts';
import { openStore } from '../../src/adapters/node/index.ts';
import { createMemoryReplica, getFile, pushBlobs, putFile, syncBlobs } from '../../src/index.ts';
import { NAME, owner, same } from '../support/index.ts';
import { freePorts } from './ports.ts';

function nginxArguments(root, port) {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${root}/tmp;`,
  );
  const site = `server { listen 127.0.0.1:${port}; root ${root}; }`;
  const http = `access_log off; gzip on; gzip_types *; ${temporary.join(' ')} ${site}`;
  const config = join(root, 'nginx.conf');
  // In a user namespace the tests are root, and there is no other user to switch to. Others ignore `user`.
  writeFileSync(
    config,
    `user root; daemon off; master_process off; pid ${root}/pid; events {} http { ${http} }`,
  );
  return ['-e', 'stderr', '-c', config];
}

const HOSTS = [
  { program: 'nginx', version: '-v', argumentsFor: nginxArguments, hasRanges: true },
  {
    program: 'python3',
    version: '--version',
    argumentsFor: (root, port) => ['-m', 'http.server', String(port), '--bind', '127.0.0.1', '-d', root],
    hasRanges: false,
  },
];

for (const { program, version, argumentsFor, hasRanges } of HOSTS) {
  describe.skipIf(spawnSync(program, [version]).error)(
    `a store served by ${program} (if it is on the PATH)`,
    () => {
      test('is synced, synced again after an append, and takes no push', async () => {
        const root = scratchDirectory();
        const [port] = await freePorts(1);
        const server = spawn(program, argumentsFor(root, port), { stdio: 'ignore' });
        const ended = once(server, 'exit');
        onTestFinished(async () => {
          server.kill('SIGKILL');
          await ended;
        });
        const store = await openStore(join(root, 'blobs'));
        const [data, more] = [seededBytes(2 ** 24 - 200), seededBytes(100)];
        await putFile(store, NAME, data, { signer: owner });
        const url = `http://127.0.0.1:${port}/blobs`;
        const peer = await Promise.race([
          vi.waitFor(() => openHttpPeer(url, { retries: 0 }), { timeout: 60_000 }),
          ended.then(([status]) => Promise.reject(new Error(`${program} ended with status ${status}`))),
        ]);

        const mirror = createMemoryReplica();
        const trust = { owner: owner.publicKey, rateLimit: false };
        const sync = async () => (await syncBlobs(peer, mirror, await peer.names(), trust))[0];
        expect((await sync()).status).toBe('updated');
        await putFile(store, NAME, more, { signer: owner, append: true });
        const { status, bytesReceived } = await sync();
        expect(status).toBe('updated');
        if (hasRanges) expect(bytesReceived).toBeLessThan(2000);
        expect(same((await getFile(mirror, NAME, trust)).content, Buffer.concat([data, more]))).toBe(true);
        expect(await sync()).toMatchObject({ status: 'unchanged', bytesReceived: 320 });

        await putFile(mirror, NAME, 'x', { signer: owner });
        expect((await pushBlobs(mirror, peer, [NAME]))[0].error.code).toBe('READ_ONLY');
      });
    },
  );
}
