import { collectBytes } from '@x/primitives';
import { coded, scratchDirectory, seededBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { openFiles } from '../src/adapters/files.ts';
import { openHttpPeer } from '../src/adapters/http/index.ts';
import { openStore } from '../src/adapters/node/index.ts';
import {
  createMemoryReplica,
  createPeer,
  decodeMessage,
  encodeMessage,
  getFile,
  proveRange,
  putFile,
  readBlob,
  syncBlob,
  verifyRange,
} from '../src/index.ts';
import { startServer, staticHost } from './support/hosts.ts';
import { alice, NAME, owner, same } from './support/index.ts';

const trust = { owner: owner.publicKey, rateLimit: false };
const contentOf = (version) => seededBytes(70_000, version);

/** A replica that gets other content with each call of `update`. */
async function changing(replica = createMemoryReplica()) {
  const source = { replica, versions: 0, update };
  function update() {
    return putFile(replica, NAME, contentOf(source.versions++), { signer: owner });
  }
  await update();
  return source;
}

/** A `fetch` that runs `action` before each request for which `when` holds. */
const preceded = (action, when) => async (url, init) => {
  if (when(new Headers(init.headers).get('range'), init)) await action();
  return fetch(url, init);
};

describe.each([
  ['our server', (_, store) => startServer(store)],
  ['a static host', async (directory) => (await staticHost(directory)).url],
  ['a host that ignores Range', async (directory) => (await staticHost(directory, { ranges: false })).url],
])('%s that is updated', (_, host) => {
  async function setUp() {
    const directory = scratchDirectory();
    const source = await changing(await openStore(directory));
    return { source, url: await host(directory, source.replica) };
  }

  test('before every request gives a version that can be read and proved', async () => {
    const { source, url } = await setUp();
    const peer = await openHttpPeer(url, { fetch: preceded(source.update, () => true) });
    const mirror = createMemoryReplica();
    await expect(syncBlob(peer, mirror, NAME, { ...trust, retries: 0 })).rejects.toThrow(
      coded('SOURCE_CHANGED'),
    );
    expect(await mirror.names()).toEqual([]);

    await syncBlob(peer, mirror, NAME, { ...trust, retries: 1 });
    const latest = contentOf(source.versions - 1);
    expect(same((await getFile(mirror, NAME, trust)).content, latest)).toBe(true);
    const { blob, header } = await readBlob(mirror, NAME, trust);
    expect(same(verifyRange(proveRange(blob, 13, 99), header, owner.publicKey), latest.subarray(0, 99))).toBe(
      true,
    );
  });

  test('while a file is opened gives the newer file, or SOURCE_CHANGED if that never ends', async () => {
    const { source, url } = await setUp();
    let updates = 0;
    const afterHeader = (range) => range !== 'bytes=0-319' && updates-- > 0;
    const files = await openFiles(url, { ...trust, fetch: preceded(source.update, afterHeader) });
    updates = 1;
    expect(same(await collectBytes(files.read(NAME)), contentOf(1))).toBe(true);
    await source.update();
    updates = 99;
    await expect(files.stat(NAME)).rejects.toThrow(coded('SOURCE_CHANGED'));
  });
});

test('a file that is overwritten while it is sent is fetched again', async () => {
  const directory = scratchDirectory();
  const source = await changing(await openStore(directory));
  const { url } = await staticHost(directory, { ranges: false });
  async function tearing(target, init) {
    const response = await fetch(target, init);
    const isFirstDownload = target.endsWith('.blob') && !new Headers(init.headers).has('range');
    if (!isFirstDownload || source.versions > 1) return response;
    await source.update();
    return new Response((await response.arrayBuffer()).slice(0, 5000));
  }
  const mirror = createMemoryReplica();
  await syncBlob(await openHttpPeer(url, { fetch: tearing }), mirror, NAME, trust);
  expect(same((await getFile(mirror, NAME, trust)).content, contentOf(1))).toBe(true);
});

describe('a peer', () => {
  /** Passes each reply through `change`. */
  function peerOf(replica, change) {
    const honest = createPeer(replica);
    return {
      request: async (packet) => encodeMessage(await change(decodeMessage(await honest.request(packet)))),
    };
  }
  const sync = (peer) => syncBlob(peer, createMemoryReplica(), NAME, trust);

  test('that is updated after every header gives SOURCE_CHANGED on the third try', async () => {
    const source = await changing();
    let tries = 0;
    const peer = peerOf(source.replica, async (reply) => {
      if (reply.type === 'Update') await source.update();
      if (reply.type === 'TreeBaseRes') tries++;
      return reply;
    });
    await expect(sync(peer)).rejects.toThrow(coded('SOURCE_CHANGED'));
    expect(tries).toBe(3);
  });

  test.each([
    ['has the same header', (header) => header],
    ["shows a header that is not the owner's", (_, forged) => ({ type: 'Update', ...forged })],
    ['then fails', () => Promise.reject(new Error('gone'))],
  ])('that sends bad data and %s gives ROOT_MISMATCH', async (_, secondHeader) => {
    const { header: forged } = await putFile(createMemoryReplica(), NAME, 'hers', { signer: alice });
    let headers = 0;
    const peer = peerOf((await changing()).replica, (reply) => {
      if (reply.type === 'SectorRes') return { ...reply, data: seededBytes(256) };
      return reply.type === 'Update' && ++headers % 2 === 0 ? secondHeader(reply, forged) : reply;
    });
    await expect(sync(peer)).rejects.toThrow(coded('ROOT_MISMATCH'));
  });
});

test('a push starts again when another push has replaced the version that it patches', async () => {
  const [local, hosted] = [createMemoryReplica(), createMemoryReplica()];
  let timestamp = 1000;
  for (const replica of [local, hosted]) await putFile(replica, NAME, 'first', { signer: owner, timestamp });
  const url = await startServer(hosted, { acceptUpdates: true, ...trust });
  const ours = await putFile(local, NAME, ' and more', { signer: owner, append: true });
  // Each rival fills one more sector, which our patches then do not clear.
  const rival = () =>
    putFile(hosted, NAME, seededBytes(65_536), { signer: owner, append: true, timestamp: ++timestamp });
  let rivals = 3;
  const peer = await openHttpPeer(url, { fetch: preceded(rival, (_, init) => init.body && rivals-- > 0) });
  await expect(peer.push(ours)).rejects.toThrow(coded('SOURCE_CHANGED'));
  rivals = 2;
  expect((await peer.push(ours)).status).toBe('updated');
  expect((await getFile(hosted, NAME, trust)).content.length).toBe(14);
});
