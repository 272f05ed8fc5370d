import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { hex, rangeHandler, serve } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import { ALICE, AS_OWNER, DATA, OWNER, workspace } from './support/blob.ts';

/** Starts `blob serve` in a process of its own, and returns the URL that it prints. */
async function startServer({ text }, command) {
  let child: ChildProcess;
  const ended = text(`serve ${command}`, { onSpawn: (spawned) => (child = spawned) });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [url] = await Promise.race([
    once(createInterface({ input: child.stdout }), 'line'),
    ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  return { url, stop: (signal) => child.kill(signal) && ended };
}

test('an author pushes to a server and a reader pulls from it, each in its own process, also after a kill', async () => {
  const space = workspace();
  const { cwd, json, text, failure } = space;
  const [relay] = await Promise.all([
    startServer(space, `relay --accept-updates --public-key ${OWNER}`),
    json(`put author data ${AS_OWNER} --timestamp 1700000000`),
  ]);
  expect(relay.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(await json(`sync author ${relay.url}`, { ownProcess: true })).toMatchObject({
    blobs: [{ name: 'demo', status: 'updated' }],
  });
  expect(await json(`sync ${relay.url} reader --public-key ${OWNER}`, { ownProcess: true })).toMatchObject({
    blobs: [{ changed: [0, 1, 2, 3] }],
  });
  await json(`put author note --append ${AS_OWNER}`);
  expect((await json(`sync author ${relay.url}`)).sectorBytes).toBe(8);
  expect((await relay.stop('SIGKILL')).stderr).toContain('updated demo: 1 sector changed');

  const readOnly = await startServer(space, 'relay');
  expect((await json(`sync ${readOnly.url} reader`)).bytesReceived).toBeLessThan(2000);
  const { stdoutBytes } = await text(`get ${readOnly.url} --public-key ${OWNER} -o -`);
  expect(Buffer.compare(stdoutBytes, Buffer.concat([DATA, Buffer.from('note')]))).toBe(0);
  await json(`put author note ${AS_OWNER}`);
  expect(await failure(`sync author ${readOnly.url}`)).toMatch(/^3 READ_ONLY.*--accept-updates/);
  expect((await readOnly.stop('SIGINT')).status).toBe(130);
  expect(existsSync(join(cwd, 'http:'))).toBe(false);
});

test('neither a lying server nor a kill in the middle of a download changes the mirror', async () => {
  const space = workspace();
  const { cwd, json, text, failure } = space;
  await space.putDirectly('mirror', 'old', { timestamp: 1_600_000_000 });
  await space.putDirectly('source', DATA);
  let behave = (bytes, _) => bytes;
  const { url } = await serve((request, response, body) => {
    const bytes = readFileSync(join(cwd, 'source', request.url));
    const isData = request.url.endsWith('.blob') && !request.headers.range?.startsWith('bytes=0-');
    const sent = isData ? behave(bytes, response) : bytes;
    return sent && rangeHandler(sent)(request, response, body);
  });
  const visible = () => readdirSync(join(cwd, 'mirror')).filter((file) => !file.startsWith('.'));
  const snapshot = () => visible().map((file) => readFileSync(join(cwd, 'mirror', file), 'hex'));
  const before = snapshot();

  behave = (bytes) => bytes.fill(0x55, 100_000, 100_010);
  expect(await failure(`sync ${url} mirror`)).toMatch(/^1 INVALID_STORE.*server's file.*root/);
  const onSpawn = (child) => {
    behave = (bytes, response) =>
      void response.writeHead(206).write(bytes.subarray(0, 9), () => child.kill('SIGKILL'));
  };
  expect((await text(`sync ${url} mirror`, { onSpawn })).signal).toBe('SIGKILL');
  expect(snapshot()).toEqual(before);

  behave = (bytes) => bytes;
  expect((await json(`sync ${url} mirror`)).blobs[0].status).toBe('updated');
  expect(readdirSync(join(cwd, 'mirror'))).toEqual(visible());
});

test('a server asks the chain again for each push, and so notices a new owner', async () => {
  let key = OWNER;
  const { url: rpc } = await serve((_, response) => {
    const data = `0006014a${hex(Buffer.from(`DDRPKEY:${key}`))}`;
    response.end(
      JSON.stringify({ result: { info: { name: 'demo', state: 'CLOSED', registered: true, data } } }),
    );
  });
  const space = workspace();
  const relay = await startServer(space, `relay --accept-updates --no-rate-limit --rpc ${rpc}`);
  await space.putDirectly('author', 'first');
  expect((await space.json(`sync author ${relay.url}`)).blobs[0].status).toBe('updated');
  key = ALICE;
  await space.putDirectly('author', 'after the sale');
  expect(await space.failure(`sync author ${relay.url}`)).toMatch(/^1 INVALID_SEAL/);
});
