import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sleep } from '@x/primitives';
import { coded, NETWORK_FAULTS, scratchDirectory, seededBytes, serve } from '@x/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createHsdClient } from '../src/adapters/hsd.ts';
import { createBlobHandler, openHttpPeer } from '../src/adapters/http/index.ts';
import { openStore } from '../src/adapters/node/index.ts';
import { encodePushedUpdate } from '../src/format/store/pushed-update.ts';
import {
  createMemoryReplica,
  delegatePartitions,
  getFile,
  PROFILES,
  pushBlobs,
  putFile,
  readBlob,
  syncBlob,
  syncBlobs,
  writeBlob,
} from '../src/index.ts';
import { startServer, staticHost } from './support/hosts.ts';
import { alice, fixture, NAME, NOW, owner, same, utf8 } from './support/index.ts';

const trust = { owner: owner.publicKey, rateLimit: false };
const accepting = { acceptUpdates: true, ...trust };
const put = (replica, content, options?) => putFile(replica, NAME, content, { signer: owner, ...options });
const pull = async (url, mirror, name = NAME) =>
  syncBlob(await openHttpPeer(url, { retries: 0 }), mirror, name, trust);
const push = async (replica, url, name = NAME) =>
  (await pushBlobs(replica, await openHttpPeer(url, { retries: 0 }), [name]))[0];
const fileEnding = (directory, end) =>
  join(
    directory,
    readdirSync(directory).find((file) => file.endsWith(end)),
  );

/** A TCP proxy that counts every byte in both directions, HTTP headers included. */
async function metered(url) {
  const meter = { bytes: 0, url: '' };
  const sockets = [];
  const proxy = createServer((client) => {
    const server = connect(Number(new URL(url).port), '127.0.0.1');
    for (const socket of [client, server]) {
      sockets.push(socket.on('data', (chunk) => (meter.bytes += chunk.length)).on('error', () => {}));
    }
    client.pipe(server).pipe(client);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    proxy.close();
  });
  return Object.assign(meter, { url: `http://127.0.0.1:${proxy.address().port}` });
}

test('appending 100 bytes to a full blob moves under 10 kB on the wire, by every route', async () => {
  const directory = scratchDirectory();
  const store = await openStore(directory);
  const [data, more] = [seededBytes(2 ** 24 - 13 - 104), seededBytes(100, 1)];
  const first = await put(store, data);
  const copyOfFirst = async () => {
    const replica = createMemoryReplica();
    await replica.update(NAME, async () => first);
    return replica;
  };
  await put(store, more, { append: true });

  for (const source of [await startServer(store), (await staticHost(directory)).url, undefined]) {
    const replica = await copyOfFirst();
    const meter = await metered(source ?? (await startServer(replica, accepting)));
    const peer = await openHttpPeer(meter.url);
    const [outcome] = await (source
      ? syncBlobs(peer, replica, await peer.names(), trust)
      : pushBlobs(store, peer, [NAME]));
    expect(outcome).toMatchObject({ status: 'updated', changed: [255] });
    expect(meter.bytes).toBeLessThan(10_000);
    expect(meter.bytes).toBeGreaterThan(outcome.bytesSent + outcome.bytesReceived);
    expect(same((await getFile(replica, NAME, trust)).content, Buffer.concat([data, more]))).toBe(true);
  }
});

test.each(PROFILES)('edits of every kind reach a %s mirror through a push and a pull', async (profile) => {
  const [source, relay, mirror] = [0, 1, 2].map(() => createMemoryReplica({ profile }));
  const url = await startServer(relay, accepting);
  const edits = [
    (blob) => blob.write(0, seededBytes(20.5 * blob.sectorSize)),
    (blob) => blob.write(blob.usedSize, seededBytes(blob.sectorSize, 1)),
    (blob) => blob.write(5, utf8('edit')).write(200 * blob.sectorSize + 9, utf8('far')),
    (blob) => blob.clear(2.5 * blob.sectorSize, 2 * blob.sectorSize),
    () => {},
    (blob) => blob.clear(),
  ];
  for (const edit of edits) {
    const { header, changed } = await writeBlob(source, NAME, edit, { signer: owner });
    expect(await push(source, url)).toMatchObject({ status: 'updated', changed });
    const pulled = await pull(url, mirror);
    expect(pulled).toMatchObject({ status: 'updated', changed, header });
    // The index worked, and the whole file was not needed.
    expect(pulled.bytesReceived).toBeLessThan(
      12_000 + changed.length * (await mirror.load(NAME)).blob.sectorSize,
    );
  }
  expect([(await push(source, url)).status, (await pull(url, mirror)).status]).toEqual([
    'unchanged',
    'unchanged',
  ]);
});

describe('a static host', () => {
  async function published() {
    const directory = scratchDirectory();
    const store = await openStore(directory);
    await put(store, 'old');
    const oldIndex = readFileSync(fileEnding(directory, '.index'));
    const data = seededBytes(200_000);
    await put(store, data);
    return { directory, store, data, oldIndex, index: fileEnding(directory, '.index') };
  }

  test.each([
    ['ignores ranges', { ranges: false }, () => {}],
    ['has no index', {}, ({ index }) => rmSync(index)],
    ['answers 403 for a missing index', { missing: 403 }, ({ index }) => rmSync(index)],
    ['answers a page for a missing index', { missing: 200 }, ({ index }) => rmSync(index)],
    ['has an older index', {}, ({ index, oldIndex }) => writeFileSync(index, oldIndex)],
    [
      'has wrong offsets in its index',
      {},
      ({ index }) => writeFileSync(index, readFileSync(index).fill(9, 556, 557)),
    ],
  ])('that %s can be synced from, and is not downloaded again', async (_, behaviour, change) => {
    const site = await published();
    change(site);
    const { url } = await staticHost(site.directory, behaviour);
    const mirror = createMemoryReplica();
    await pull(url, mirror);
    expect(same((await getFile(mirror, NAME, trust)).content, site.data)).toBe(true);
    expect(await pull(url, mirror)).toMatchObject({ status: 'unchanged', bytesReceived: 320 });
  });

  test('with a store of the first release is synced by name', async () => {
    const { url, requests } = await staticHost(fileURLToPath(fixture('store-v1')));
    const peer = await openHttpPeer(`${url}/a/b/?token=1`);
    await expect(peer.names()).rejects.toThrow(coded('NO_NAME_LIST'));
    const mirror = createMemoryReplica(peer);
    await syncBlob(peer, mirror, 'frozen', trust);
    expect((await readBlob(mirror, 'frozen', trust)).blob.read(65_530, 6)).toEqual(utf8('A blob'));
    expect(requests[0].url).toBe('/a/b/store.json?token=1');
  });

  test('that changes any byte cannot make a mirror store it', async () => {
    const { directory } = await published();
    let position = 0;
    const tamper = (file, bytes) =>
      file.endsWith('.blob') ? bytes.fill(bytes[position] ^ 1, position, position + 1) : bytes;
    const { url } = await staticHost(directory, { tamper });
    // The magic, the name, the timestamp, the root, the signature, and data in two sectors.
    for (position of [0, 14, 24, 30, 120, 300, 199_000]) {
      const mirror = createMemoryReplica();
      await expect(pull(url, mirror), `byte ${position}`).rejects.toMatchObject({ name: 'StowageError' });
      expect(await mirror.names()).toEqual([]);
    }
  });

  test('that is updated in the middle of a sync gives its new version', async () => {
    const { directory, store } = await published();
    const before = scratchDirectory();
    cpSync(directory, before, { recursive: true });
    const { header } = await put(store, seededBytes(150_000, 1));
    let served = 0;
    const tamper = (file, bytes) => (++served <= 4 ? readFileSync(join(before, file)) : bytes);
    expect((await pull((await staticHost(directory, { tamper })).url, createMemoryReplica())).header).toEqual(
      header,
    );
  });

  test('cannot keep a sync busy with an endless list of names', async () => {
    const { directory } = await published();
    const names = Array.from({ length: 16_385 }, (_, i) => `n${i}`);
    writeFileSync(
      join(directory, 'names.json'),
      JSON.stringify({ format: 'stowage-blob-names', version: 1, names }),
    );
    const peer = await openHttpPeer((await staticHost(directory)).url);
    await expect(peer.names()).rejects.toThrow(coded('LIMIT_EXCEEDED', /16385/));
  });

  test('takes no push, and lists bad names at no cost to the good ones', async () => {
    const { directory, store } = await published();
    const list = { format: 'stowage-blob-names', version: 1, names: ['../x', 'absent', NAME] };
    writeFileSync(join(directory, 'names.json'), JSON.stringify(list));
    const { url } = await staticHost(directory);
    const peer = await openHttpPeer(url);
    const outcomes = await syncBlobs(peer, createMemoryReplica(), await peer.names(), trust);
    expect(outcomes.map(({ status, error }) => error?.code ?? status)).toEqual([
      'BLOB_NOT_FOUND',
      'updated',
      'INVALID_NAME',
    ]);
    const local = createMemoryReplica();
    await put(local, 'x', { timestamp: (await store.load(NAME)).header.timestamp + 1 });
    expect((await push(local, url)).error.code).toBe('READ_ONLY');
  });
});

test.each(NETWORK_FAULTS)('%s gives a coded error, at the start or later', async (fault, handler) => {
  const marker = readFileSync(fixture('http-v1/store/store.json'));
  const { url } = await serve((request, response, body) => {
    if (/^\/(pull|push)\/store/.test(request.url)) return response.end(marker);
    if (request.url.startsWith('/push/') && request.method === 'GET') return response.writeHead(404).end();
    return handler(request, response, body);
  });
  const options = { retries: 0, timeout: fault.includes('stall') ? 400 : undefined };
  const open = (path) => openHttpPeer(`${url}/${path}`, options);
  const source = createMemoryReplica();
  await put(source, 'x');
  const results = await Promise.allSettled([
    open('none'),
    open('pull').then((peer) => peer.names()),
    open('pull').then((peer) => syncBlob(peer, createMemoryReplica(), NAME, trust)),
    open('push').then(async (peer) => peer.push(await source.load(NAME))),
  ]);
  expect(results.map(({ reason }) => reason?.name)).toEqual(Array(4).fill('StowageError'));
});

test.each([0, 1])('with retries: %d, a request that fails is repeated that often', async (retries) => {
  const marker = readFileSync(fixture('http-v1/store/store.json'));
  const { url, requests } = await serve((request, response) => {
    if (request.url.endsWith('/store.json')) return response.end(marker);
    return response.writeHead(/^.push.*blob$/.test(request.url) ? 404 : 503, { 'retry-after': '0' }).end();
  });
  const version = await put(createMemoryReplica(), 'x');
  const calls = {
    names: (peer) => peer.names(),
    pull: (peer) => syncBlob(peer, createMemoryReplica(), NAME, trust),
    push: (peer) => peer.push(version),
    hsd: () => createHsdClient(`${url}/hsd`, { retries }).txtStrings(NAME),
  };
  for (const [path, call] of Object.entries(calls)) {
    const peer = await openHttpPeer(`${url}/${path}`, { retries });
    requests.length = 0;
    await expect(call(peer), path).rejects.toThrow(coded('HTTP_ERROR'));
    // A push first asks which version the server has.
    expect(requests, path).toHaveLength(retries + (path === 'push' ? 2 : 1));
  }
});

test('version 1 of the protocol is still what we serve, send and accept', async () => {
  const directory = fileURLToPath(fixture('http-v1/store'));
  const replica = createMemoryReplica();
  await putFile(replica, 'frozen', 'A file that ends in zeros.\0\0', {
    signer: owner,
    timestamp: 1_600_000_000,
  });
  const handle = createBlobHandler(replica, { acceptUpdates: true });
  for (const file of readdirSync(directory)) {
    const served = await (await handle(new Request(`http://localhost/any/${file}`))).arrayBuffer();
    expect(same(new Uint8Array(served), readFileSync(join(directory, file))), file).toBe(true);
  }
  const body = readFileSync(fixture('http-v1/update.bin'));
  const reply = await handle(new Request('http://localhost/updates', { method: 'POST', body }));
  expect(await reply.text()).toBe(readFileSync(fixture('http-v1/reply.json'), 'utf8'));
  const { content, header } = await getFile(replica, 'frozen', trust);
  expect(content).toEqual(utf8('A file that ends in zeros.\0\0So does its second part.\0'));
  const patches = [{ id: 0, keep: 39, data: utf8('\0\0\0\0\0\x19So does its second part.') }];
  expect(same(encodePushedUpdate({ header, patches }), body)).toBe(true);
});

describe('a server', () => {
  async function withOneName(options) {
    const [local, hosted] = [createMemoryReplica(), createMemoryReplica()];
    for (const replica of [local, hosted]) await put(replica, 'first', { timestamp: NOW });
    return { local, hosted, url: await startServer(hosted, options) };
  }

  test.each([
    ['READ_ONLY', { acceptUpdates: false }, {}],
    ['INVALID_SEAL', {}, { signer: alice, owner: alice.publicKey }],
    ['INVALID_SEAL', { owner: owner.publicKey }, { signer: alice, owner: alice.publicKey }],
    ['KEY_CHANGED', { owner: alice.publicKey }, { signer: alice, owner: alice.publicKey }],
    ['NO_OWNER', {}, { name: 'new' }],
    ['RATE_LIMITED', {}, { timestamp: NOW + 1 }],
    ['FUTURE_TIMESTAMP', {}, { now: 4_000_000_000 }],
    ['LIMIT_EXCEEDED', { maxSize: 1000 }, { size: 1000 }],
    ['LIMIT_EXCEEDED', { maxSize: 1000 }, { size: 3_000_000 }],
    ['LIMIT_EXCEEDED', { maxNames: 1, owner: owner.publicKey }, { name: 'new' }],
  ])(
    'refuses a push with %s, and keeps what it has (%#)',
    async (code, policy, { name = NAME, size = 9, ...write }) => {
      const { local, hosted, url } = await withOneName({ acceptUpdates: true, ...policy });
      await putFile(local, name, seededBytes(size), { signer: owner, ...write });
      expect((await push(local, url, name)).error).toEqual(coded(code));
      expect([await hosted.names(), (await hosted.load(NAME)).header.timestamp]).toEqual([[NAME], NOW]);
    },
  );

  test('refuses data that is not what was signed, and a stranger before reading on', async () => {
    const handle = createBlobHandler(createMemoryReplica(), accepting);
    const post = async (body) =>
      (
        await (
          await handle(new Request('http://localhost/updates', { method: 'POST', body, duplex: 'half' }))
        ).json()
      ).error.code;
    const update = async (signer) =>
      encodePushedUpdate({
        header: (await put(createMemoryReplica(), 'signed', { signer })).header,
        patches: [{ id: 0, keep: 0, data: seededBytes(1000) }],
      });
    expect(await post(await update(owner))).toBe('ROOT_MISMATCH');
    const start = (await update(alice)).subarray(0, 500);
    expect(await post(new ReadableStream({ start: (controller) => controller.enqueue(start) }))).toBe(
      'INVALID_SEAL',
    );
  });

  test('answers a replayed header without waiting for its body', async () => {
    const replica = createMemoryReplica();
    const { header } = await put(replica, 'public');
    const start = encodePushedUpdate({
      header,
      patches: [{ id: 0, keep: 0, data: seededBytes(1000) }],
    }).subarray(0, 500);
    const body = new ReadableStream({ start: (controller) => controller.enqueue(start) });
    const request = new Request('http://localhost/updates', { method: 'POST', body, duplex: 'half' });
    expect((await (await createBlobHandler(replica, accepting)(request)).json()).status).toBe('unchanged');
  });

  test("takes a subdomain's push by the owner's table, and a new key from the chain", async () => {
    let records = [`DDRPKEY:${Buffer.from(owner.publicKey).toString('hex')}`];
    const { local, url } = await withOneName({ ...accepting, owner: { txtStrings: async () => records } });
    await delegatePartitions(local, NAME, [{ name: 'a', publicKey: alice.publicKey, size: 99 }], {
      signer: owner,
    });
    await putFile(local, `a.${NAME}`, 'hers', { signer: alice });
    const outcomes = await pushBlobs(local, await openHttpPeer(url), [`a.${NAME}`, NAME]);
    expect(outcomes.map(({ status }) => status)).toEqual(['updated', 'updated']);
    records = [`DDRPKEY:${Buffer.from(alice.publicKey).toString('hex')}`];
    await put(local, 'sold', { signer: alice, owner: alice.publicKey, timestamp: NOW - 1 });
    expect(await push(local, url)).toMatchObject({ status: 'updated', formerKey: owner.publicKey });
  });

  test('is given longer for a larger push', async () => {
    const source = createMemoryReplica({ profile: 'ddrpd' });
    await put(source, seededBytes(2 ** 21));
    const handle = createBlobHandler(createMemoryReplica(source), accepting);
    async function fetch(url, init) {
      if (init.method === 'POST') await sleep(700);
      return handle(new Request(url, init));
    }
    const peer = await openHttpPeer('http://127.0.0.1', { fetch, timeout: 500 });
    expect((await peer.push(await source.load(NAME))).status).toBe('updated');
  });
});
