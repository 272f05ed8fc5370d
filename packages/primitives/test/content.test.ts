import { getEventListeners } from 'node:events';
import { Readable } from 'node:stream';
import { coded, inChunks, seededBytes, sha256Hex } from '@x/testing';
import { describe, expect, test, vi } from 'vitest';
import {
  bufferResponse,
  chunksOf,
  collectBytes,
  mapConcurrent,
  readRange,
  sizeOf,
  sleep,
  streamRange,
  toByteSource,
  toInputFile,
} from '../src/index.ts';

const bytes = seededBytes(2 ** 21 + 5);

describe('content', () => {
  test.each([
    ['bytes', () => bytes],
    ['a Blob', () => new Blob([bytes])],
    ['a web stream', () => new Blob([bytes]).stream()],
    ['a Node stream', () => Readable.from([bytes.subarray(0, 9), bytes.subarray(9)])],
    [
      'a Node stream with a size, as a tar entry has',
      () => Object.assign(Readable.from([bytes]), { size: bytes.length }),
    ],
    ['a generator that reuses its buffer', () => inChunks(bytes, [70_000, 1])],
    ['a ByteSource', () => toByteSource(bytes)],
  ])('can be %s', async (_, make) => {
    expect(sha256Hex(await collectBytes(make()))).toBe(sha256Hex(bytes));
  });

  test('a string counts as its UTF-8', async () => {
    expect([sizeOf('é'), await collectBytes('é')]).toEqual([2, Uint8Array.of(0xc3, 0xa9)]);
  });

  test.each([[null], [7], [{}], [['text']]])('cannot be %j', async (content) => {
    await expect(collectBytes(content)).rejects.toThrow(coded('INVALID_ARGUMENT'));
  });

  test('an endless stream is cut off at the limit, and cancelled', async () => {
    const cancel = vi.fn();
    const endless = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(99)), cancel });
    await expect(collectBytes(endless, { maxSize: 1000 })).rejects.toThrow(coded('LIMIT_EXCEEDED'));
    expect(cancel).toHaveBeenCalledOnce();
  });

  test('a signal ends the wait for a stalled producer', async () => {
    const next = chunksOf(new ReadableStream(), { signal: AbortSignal.timeout(5) }).next();
    await expect(next).rejects.toThrow(coded('ABORTED'));
  });

  test.each([
    ['as content', (stream) => stream],
    ['from a ByteSource', (stream) => ({ size: 9, read() {}, stream: () => stream })],
  ])('a Node stream that has stalled is destroyed when the signal fires: %s', async (_, wrap) => {
    const stream = new Readable({ read() {} });
    await expect(collectBytes(wrap(stream), { signal: AbortSignal.timeout(5) })).rejects.toThrow(
      coded('ABORTED'),
    );
    expect(stream.destroyed).toBe(true);
  });
});

describe('byte sources', () => {
  test.each([bytes, new Blob([bytes])])('give the range asked for (%#)', async (input) => {
    const source = toByteSource(input);
    expect(await readRange(source, 7, 9)).toEqual(bytes.slice(7, 16));
    expect(sha256Hex(await collectBytes(streamRange(source, 3, 2 ** 21)))).toBe(
      sha256Hex(bytes.subarray(3, -2)),
    );
    await expect(readRange(source, bytes.length, 1)).rejects.toThrow(coded('TRUNCATED'));
  });

  test('a read does not alias the input', async () => {
    const input = Buffer.from([1, 2]);
    (await readRange(toByteSource(input), 0, 2)).fill(0);
    expect([...input]).toEqual([1, 2]);
  });

  test.each([4, 6])('a source that gives %d bytes for 5 is caught', async (length) => {
    const source = {
      size: 9,
      read: async () => new Uint8Array(length),
      stream: () => Readable.from([new Uint8Array(length)]),
    };
    await expect(readRange(source, 0, 5)).rejects.toThrow(coded('SHORT_READ'));
    await expect(collectBytes(streamRange(source, 0, 5))).rejects.toThrow(coded('SHORT_READ'));
  });
});

test('any number of waits share one listener, and all end with the signal', async () => {
  const controller = new AbortController();
  const waits = Array.from({ length: 50 }, () => sleep(1e6, controller.signal).catch(({ code }) => code));
  expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
  controller.abort();
  expect(await Promise.all(waits)).toEqual(Array(50).fill('ABORTED'));
});

describe('mapConcurrent', () => {
  test('keeps the order and the bound', async () => {
    let [running, most] = [0, 0];
    const results = [];
    const task = async (item) => {
      most = Math.max(most, ++running);
      await sleep(item);
      running--;
      return item;
    };
    for await (const result of mapConcurrent([9, 1, 5, 0, 3], 3, task)) results.push(result);
    expect([results, most]).toEqual([[9, 1, 5, 0, 3], 3]);
  });

  test('fails only once the tasks that started have ended', async () => {
    const ended = [];
    const task = (item) =>
      item === 0 ? Promise.reject(new Error('first')) : sleep(5).then(() => ended.push(item));
    await expect(mapConcurrent([0, 1, 2], 2, task).next()).rejects.toThrow('first');
    expect(ended).toEqual([1]);
  });
});

describe('files and responses', () => {
  const bytes = Uint8Array.of(1, 2, 3);

  test.each([
    ['an ArrayBuffer', () => bytes.buffer, 3],
    ['a Response', () => new Response(bytes), undefined],
    ['an InputFile', () => ({ name: 'a', content: [bytes], size: 3 }), 3],
    ['a DOM File', () => toInputFile(new File([bytes], 'a')), 3],
  ])('%s is content', async (_, make, size) => {
    expect(sizeOf(make())).toBe(size);
    expect(await collectBytes(make())).toEqual(bytes);
    expect(await collectBytes(await bufferResponse(make()))).toEqual(bytes);
  });

  test('an error page, a used Response and a file of another size are refused', async () => {
    await expect(collectBytes(new Response('gone', { status: 404 }))).rejects.toThrow(coded('HTTP_ERROR'));
    const used = new Response(bytes);
    await used.text();
    await expect(collectBytes(used)).rejects.toThrow(coded('INVALID_ARGUMENT'));
    await expect(collectBytes({ name: 'a', content: [bytes], size: 4 })).rejects.toThrow(
      coded('SOURCE_CHANGED'),
    );
  });
});
