import { Readable, Writable } from 'node:stream';
import { coded, seededBytes, sha256Hex } from '@x/testing';
import { expect, test } from 'vitest';
import { addToBundle, readEntries, readEntry, writeBundle } from '../src/index.ts';
import { pack, read } from './support/bundles.ts';

const content = seededBytes(2_500_000);
const bundle = await pack({ a: content });

/** Each makes a stream that takes a chunk only on a later turn of the event loop. */
const SINKS = {
  'Node Writable': (chunks, state) =>
    new Writable({
      highWaterMark: 2 ** 24,
      write: (chunk, _, done) => setTimeout(() => done(void chunks.push(Buffer.from(chunk)))),
      final: (done) => done(void state.push('ended')),
    }).on('error', () => state.push('failed')),
  WritableStream: (chunks, state) =>
    new WritableStream({
      write: (chunk) => void chunks.push(Buffer.from(chunk)),
      close: () => void state.push('ended'),
      abort: () => void state.push('failed'),
    }),
};

function* refilling() {
  const buffer = new Uint8Array(500_000);
  for (let at = 0; at < content.length; at += buffer.length) {
    buffer.set(content.subarray(at, at + buffer.length));
    yield buffer;
  }
}

test.each(Object.entries(SINKS))('a %s is filled and ended, or told of the failure', async (_, makeSink) => {
  const more = { name: 'b', content: 'more' };
  const calls = [
    [(sink) => writeBundle([{ name: 'a', content: refilling() }], sink, { reuseBuffers: true }), bundle],
    [(sink) => addToBundle(bundle, [more], sink), await pack({ a: content, b: 'more' })],
    [(sink) => readEntry(bundle, 'a', sink), content],
    [(sink) => readEntries(bundle, (_, copyTo) => copyTo(sink)), content],
  ];
  for (const [call, expected] of calls) {
    const [chunks, state] = [[], []];
    await call(makeSink(chunks, state));
    expect([sha256Hex(Buffer.concat(chunks)), state]).toEqual([sha256Hex(expected), ['ended']]);
  }
  const state = [];
  const damaged = bundle.with(0, bundle[0] ^ 1);
  await expect(readEntry(damaged, 'a', makeSink([], state))).rejects.toThrow(coded('HASH_MISMATCH'));
  await expect.poll(() => state).toEqual(['failed']);
});

test('a Node stream that has a size, as a tar entry does, is read as a stream', async () => {
  const tarEntry = Object.assign(Readable.from([content]), { size: content.length });
  expect(sha256Hex(await read(await pack({ a: tarEntry }), 'a'))).toBe(sha256Hex(content));
});

test.each(['trailer', 'header-first'])(
  'damage in a %s bundle fails its own copy, and nothing follows',
  async (layout) => {
    const damaged = Buffer.from(await pack({ a: 'first entry', b: 'second entry' }, { layout }));
    damaged[damaged.indexOf('first entry')] ^= 1;
    const outcomes = [];
    const visit = (_, copyTo) =>
      copyTo(() => {}).then(
        () => outcomes.push('copied'),
        ({ code }) => outcomes.push(code),
      );
    await expect(readEntries(damaged, visit, { layout })).rejects.toThrow(coded('HASH_MISMATCH'));
    expect(outcomes).toEqual(['HASH_MISMATCH']);
  },
);
