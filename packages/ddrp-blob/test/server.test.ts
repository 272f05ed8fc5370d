import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { coded, scratchDirectory, seededBytes } from '@x/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createBlobHandler, openHttpPeer } from '../src/adapters/http/index.ts';
import { openStore, serveStore } from '../src/adapters/node/index.ts';
import { encodePushedUpdate } from '../src/format/store/pushed-update.ts';
import { fileOf } from '../src/format/store/store-files.ts';
import { createMemoryReplica, putFile, syncBlob } from '../src/index.ts';
import { startServer } from './support/hosts.ts';
import { fixture, NAME, owner } from './support/index.ts';

const BLOB_FILE = fileOf(NAME, 'blob');
const get = (path) => `GET ${path} HTTP/1.1\r\nHost: x\r\n\r\n`;

async function pull(url, name = NAME) {
  const peer = await openHttpPeer(url, { retries: 0 });
  return syncBlob(peer, createMemoryReplica(peer), name, { owner: owner.publicKey });
}

async function storeWith(content) {
  const directory = join(scratchDirectory({ 'outside.key': 'secret' }), 'store');
  const store = await openStore(directory);
  await putFile(store, NAME, content, { signer: owner });
  return { directory, store };
}

/** A plain connection, because `fetch` would tidy up the requests. */
async function dial(url) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return socket;
}

test('listens on loopback, and serves nothing but the files of the store', async () => {
  const { directory, store } = await storeWith('x');
  const unlisted = fileOf('other', 'index');
  for (const file of ['owner.key', unlisted]) writeFileSync(join(directory, file), 'secret');
  const url = await startServer(store);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  for (const path of ['owner.key', unlisted, '../outside.key', '..%2foutside.key', '/outside.key', '%00']) {
    const socket = await dial(url);
    socket.write(get(`/${path}`));
    const [reply] = await once(socket, 'data');
    expect(String(reply), path).toMatch(/^HTTP\/1.1 404/);
  }
});

test('sends the files of a directory as they are, without loading a blob', async () => {
  const { directory, store } = await storeWith(seededBytes(200_000));
  const load = vi.fn(store.load);
  const url = await startServer({ ...store, load });
  expect((await pull(url)).status).toBe('updated');
  expect(load).not.toHaveBeenCalled();

  const path = join(directory, BLOB_FILE);
  writeFileSync(path, readFileSync(path).fill(0x55, 1000, 1010));
  await expect(pull(url)).rejects.toThrow(coded('INVALID_STORE', /^the server's file/));
});

test('makes the list and the index that a store of the first release lacks', async () => {
  const url = await startServer(await openStore(fileURLToPath(fixture('store-v1'))));
  expect(await (await openHttpPeer(url)).names()).toEqual(['frozen']);
  expect((await fetch(`${url}/${fileOf('frozen', 'index')}`, { method: 'HEAD' })).status).toBe(200);
  expect((await pull(url, 'frozen')).status).toBe('updated');
});

test('tells its log why it failed, and not the client', async () => {
  const { directory, store } = await storeWith('x');
  const errors = [];
  const openFile = () => Promise.reject(new Error(directory));
  const url = await startServer({ ...store, openFile }, { onError: ({ message }) => errors.push(message) });
  const failure = await pull(url).catch((error) => error);
  expect([failure.code, failure.message.includes(directory), errors]).toEqual([
    'HTTP_ERROR',
    false,
    [directory],
  ]);
});

test('keeps one file open for each connection, and closes it however the request ends', async () => {
  const { store } = await storeWith('x');
  const open = new Set();
  let mostOpen = 0;
  async function openFile() {
    // Far more than the sockets can buffer.
    const file = { size: 2 ** 30, read: async (_, length) => new Uint8Array(length) };
    mostOpen = Math.max(mostOpen, open.add(file).size);
    return { ...file, close: async () => void open.delete(file) };
  }
  const url = await startServer({ ...store, openFile });
  const allClosed = () => vi.waitFor(() => expect(open.size).toBe(0), { timeout: 20_000 });

  const requests = [
    [{ method: 'HEAD' }, 200],
    [{ headers: { range: 'bytes=5-9' } }, 206],
    [{ headers: { range: `bytes=${2 ** 30}-` } }, 416],
  ];
  for (const [init, status] of requests) {
    expect((await fetch(`${url}/${BLOB_FILE}`, init)).status).toBe(status);
    await allClosed();
  }
  const socket = await dial(url);
  socket.write(get(`/${BLOB_FILE}`).repeat(20));
  await once(socket, 'data');
  socket.destroy();
  await allClosed();
  expect(mostOpen).toBe(1);
});

test.each([
  ['bytes=2-4', 2, 5],
  ['bytes=2-', 2, undefined],
  ['bytes=2-999999', 2, undefined],
])('the range %s ends where the file does at the latest', async (range, start, end) => {
  const { directory, store } = await storeWith('x');
  const file = readFileSync(join(directory, BLOB_FILE));
  const expected = file.subarray(start, end);
  const response = await fetch(`${await startServer(store)}/${BLOB_FILE}`, { headers: { range } });
  expect(response.headers.get('content-range')).toBe(`bytes 2-${expected.length + 1}/${file.length}`);
  expect(Buffer.from(await response.arrayBuffer())).toEqual(expected);
});

test('closes the file of a response that is cancelled unread', async () => {
  const close = vi.fn();
  const openFile = async () => ({ size: 1, read: async () => Uint8Array.of(1), close });
  const handle = createBlobHandler({ ...(await storeWith('x')).store, openFile });
  await (await handle(new Request(`http://localhost/${BLOB_FILE}`))).body.cancel();
  expect(close).toHaveBeenCalledOnce();
});

test('disconnects a client that goes on sending after a refusal', async () => {
  const socket = await dial(await startServer(createMemoryReplica()));
  socket.write(`POST /updates HTTP/1.1\r\nHost: x\r\nContent-Length: ${2 ** 40}\r\n\r\n`);
  const chunk = Buffer.alloc(2 ** 20);
  let sent = 0;
  while (sent < 100 && !(await new Promise((resolve) => socket.write(chunk, resolve)))) sent++;
  expect(sent).toBeGreaterThan(15);
  expect(sent).toBeLessThan(100);
});

test('handles eight pushes at a time, and tells the ninth to try again', async () => {
  const { header } = await putFile(createMemoryReplica(), NAME, 'x', { signer: owner });
  const update = encodePushedUpdate({ header, patches: [{ id: 0, keep: 0, data: seededBytes(1000) }] });
  const handle = createBlobHandler(createMemoryReplica(), { acceptUpdates: true, owner: owner.publicKey });
  const post = (body) =>
    handle(new Request('http://localhost/updates', { method: 'POST', body, duplex: 'half' }));
  const uploads = [];
  const start = (upload) => {
    upload.enqueue(update.slice(0, 500));
    uploads.push(upload);
  };
  const replies = Array.from({ length: 9 }, () => post(new ReadableStream({ start })));
  const refused = await Promise.race(replies);
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  for (const upload of uploads) upload.error(new Error('hung up'));
  await Promise.all(replies);
  expect((await (await post(update)).json()).error.code).toBe('ROOT_MISMATCH');
});

test('limits the rate of requests and the number of connections', async () => {
  const limited = await startServer(createMemoryReplica(), { maxRate: 2 });
  const replies = await Promise.all(Array.from({ length: 12 }, () => fetch(`${limited}/store.json`)));
  expect(new Set(replies.map(({ status }) => status))).toEqual(new Set([200, 429]));

  const url = await startServer(createMemoryReplica(), { maxConnections: 1 });
  await dial(url);
  await expect(openHttpPeer(url, { retries: 0 })).rejects.toThrow(coded('NETWORK_ERROR'));
  await expect(serveStore(createMemoryReplica(), { port: Number(new URL(url).port) })).rejects.toThrow(
    coded('IO_ERROR', /in use/),
  );
});
