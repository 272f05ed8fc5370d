import { Writable } from 'node:stream';
import { coded, seededBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createMemoryLookup, exportStore, readStore, readStoreRange, writeStore } from '../src/index.ts';
import { gather, handmadeStore, same } from './support/stores.ts';

const data = seededBytes(25_000);
const { chainId, entries } = handmadeStore(data);
const lookup = createMemoryLookup(entries);

describe.each([
  ['writeStore', (sink, isBad?) => writeStore(isBad ? '' : data, sink)],
  ['exportStore', (sink, isBad?) => exportStore(lookup, isBad ? seededBytes(32) : chainId, sink)],
  ['readStore', (sink, isBad?) => readStore(lookup, isBad ? seededBytes(32) : chainId, sink)],
  ['readStoreRange', (sink, isBad?) => readStoreRange(lookup, chainId, sink, { offset: isBad ? -1 : 7 })],
])('%s', (_, write) => {
  test.each(['Node', 'web'])('fills a %s stream and ends it', async (kind) => {
    const chunks = [];
    const stream = new Writable({ write: (chunk, _, done) => setImmediate(done, void chunks.push(chunk)) });
    await write(kind === 'web' ? Writable.toWeb(stream) : stream);
    expect([stream.writableFinished, same(Buffer.concat(chunks), (await gather(write)).bytes)]).toEqual([
      true,
      true,
    ]);
  });

  test('destroys the stream when it fails', async () => {
    const stream = new Writable({ write: (_chunk, _, done) => done() });
    await expect(write(stream, true)).rejects.toThrow(coded(expect.any(String)));
    expect([stream.destroyed, stream.writableFinished]).toEqual([true, false]);
  });
});
