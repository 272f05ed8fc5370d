import { once } from 'node:events';
import { get } from 'node:http';
import { createFiles } from '@x/primitives/files';
import { seededBytes, sha256Hex } from '@x/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { serveFiles } from '../src/adapters/node/index.ts';
import { limitDownloads } from '../src/adapters/node/limit-downloads.ts';
import { bodyOf, filesOf, MiB } from './support/files.ts';

async function start(files, options) {
  const server = await serveFiles(files, options);
  onTestFinished(server.close);
  return server.url;
}

function limitReads(files) {
  const download = limitDownloads();
  return {
    read: (name, { offset = 0, length, signal }) =>
      download((range) => files.read(name, { ...range, signal }), { key: name, offset, length, signal }),
  };
}

/** Has one file, and counts the reads that are open and the bytes that they may hold. */
function countingFiles(size, bytesAt = (_, length) => new Uint8Array(length)) {
  const counts = { reads: 0, open: 0, held: 0, mostHeld: 0 };
  async function readRange(_, offset, length, write) {
    const held = Math.min(length, 12 * MiB);
    counts.reads++;
    counts.open++;
    counts.held += held;
    counts.mostHeld = Math.max(counts.mostHeld, counts.held);
    try {
      for (let at = offset; at < offset + length; at += MiB)
        await write(bytesAt(at, Math.min(MiB, offset + length - at)));
    } finally {
      counts.open--;
      counts.held -= held;
    }
  }
  return {
    counts,
    files: createFiles({ trust: 'index', items: [{ name: 'a', type: 'file', size }], readRange }),
  };
}

test('damage in the middle of a file breaks the connection, and the next request works', async () => {
  const content = seededBytes(2 * MiB);
  const url = await start(filesOf({ bad: { content, damagedFrom: MiB }, good: { content } }));
  await expect(fetch(`${url}/bad`).then(bodyOf)).rejects.toThrow();
  expect(sha256Hex(await bodyOf(await fetch(`${url}/good`)))).toBe(sha256Hex(content));
});

test('one download is one read, which is closed when its client hangs up', async () => {
  const { counts, files } = countingFiles(2 ** 32);
  const [response] = await once(get(`${await start(files)}/a`), 'response');
  let received = 0;
  for await (const chunk of response) {
    received += chunk.length;
    if (received > 30 * MiB) break;
  }
  await vi.waitFor(() => expect(counts).toMatchObject({ reads: 1, open: 0 }), { timeout: 20_000 });
});

test('stalled downloads stay within the budget, let others through, and go on from the right byte', async () => {
  const content = seededBytes(14 * MiB);
  const { counts, files } = countingFiles(content.length, (at, length) => content.subarray(at, at + length));
  const limited = limitReads(files);
  const downloads = [];
  for (let i = 0; i < 40; i++) {
    const range = i < 2 ? { offset: i, length: 13 * MiB } : { offset: i * 200_003, length: MiB + i };
    const reader = limited.read('a', range).getReader();
    downloads.push({ ...range, reader, chunks: [(await reader.read()).value] });
  }
  // A later chunk must not keep the buffer of its whole block alive.
  expect(downloads.at(-1).chunks[0].buffer.byteLength).toBeLessThanOrEqual(2 ** 18);
  await Promise.all(
    downloads.map(async ({ offset, length, reader, chunks }) => {
      for (let next = await reader.read(); !next.done; next = await reader.read()) chunks.push(next.value);
      expect(Buffer.concat(chunks).equals(content.subarray(offset, offset + length))).toBe(true);
    }),
  );
  expect(counts.open).toBe(0);
  expect(counts.mostHeld).toBeLessThanOrEqual(30 * MiB);
});

test.each([2, 5, 20])('%d downloads that wait for one file do not hold up another file', async (count) => {
  const items = ['stalled', 'fine'].map((name) => ({ name, type: 'file', size: 20 * MiB }));
  const readRange = ({ name }, _, length, write) =>
    name === 'fine' ? write(new Uint8Array(length)) : new Promise(() => {});
  const limited = limitReads(createFiles({ trust: 'index', items, readRange }));
  for (let i = 0; i < count; i++)
    limited
      .read('stalled', { length: 20 * MiB })
      .getReader()
      .read();
  expect((await bodyOf(new Response(limited.read('fine', { length: 5 * MiB })))).length).toBe(5 * MiB);
});

test('a download that is cancelled while it waits for its turn gives nothing away', async () => {
  const { counts, files } = countingFiles(2 ** 30);
  const limited = limitReads(files);
  for (let round = 0; round < 3; round++) {
    const stop = new AbortController();
    const open = () => limited.read('a', { length: 2 ** 30, signal: stop.signal }).getReader();
    const readers = Array.from({ length: 40 }, open);
    const firsts = readers.map((reader) => reader.read());
    await firsts[1];
    stop.abort();
    await Promise.allSettled([...firsts, ...readers.map((reader) => reader.cancel())]);
    await vi.waitFor(() => expect(counts.open).toBe(0));
  }
  const before = counts.reads;
  await limited.read('a', { length: 30 * MiB }).pipeTo(new WritableStream());
  expect(counts.reads).toBe(before + 1);
});

/** Overwrites each chunk as soon as the reader has given it back. */
function overwritingFiles(content, chunkSize) {
  async function readRange(_, offset, length, write, { reuseBuffers }) {
    for (let at = offset; at < offset + length; at += chunkSize) {
      const chunk = content.slice(at, Math.min(at + chunkSize, offset + length));
      await write(chunk);
      if (reuseBuffers) chunk.fill(0);
    }
  }
  return createFiles({
    trust: 'index',
    items: [{ name: 'a', type: 'file', size: content.length }],
    readRange,
  });
}

test.each([1000, 20_000, MiB])('a chunk of %d bytes is not given back before it is sent', async (size) => {
  const content = seededBytes(Math.min(500 * size, 12 * MiB));
  const url = await start(overwritingFiles(content, size));
  expect(sha256Hex(await bodyOf(await fetch(`${url}/a`)))).toBe(sha256Hex(content));
});

test('a chunk that a stalled client still holds is not given back when its turn is taken away', async () => {
  const content = seededBytes(20 * MiB);
  const limited = limitReads(overwritingFiles(content, 20 * MiB));
  const stall = async () =>
    (
      await limited
        .read('a', { length: 20 * MiB })
        .getReader()
        .read()
    ).value;
  const held = await stall();
  // These do not all fit in the budget, so the last gets its turn only after the first has lost its own.
  for (let i = 0; i < 12; i++) await stall();
  expect(sha256Hex(held)).toBe(sha256Hex(content));
});

test("a route's downloads share the budget of the files", async () => {
  const { counts, files } = countingFiles(2 ** 32);
  const route = async ({ url, signal }, download) =>
    url.endsWith('/route')
      ? new Response(
          download((range) => files.read('a', { ...range, signal }), { key: 'route', offset: 0, signal }),
        )
      : undefined;
  const url = await start(files, { routes: [route] });
  for (let i = 0; i < 12; i++)
    await once(
      get(`${url}/${i % 2 ? 'a' : 'route'}`).on('error', () => {}),
      'response',
    );
  expect(counts.mostHeld).toBeLessThanOrEqual(30 * MiB);
});
