import { createWriteStream, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { coded, scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { describe, expect, test, vi } from 'vitest';
import { chunksOf, sleep, withSink } from '../src/index.ts';
import { writeFileAtomic } from '../src/node/index.ts';

const bytes = seededBytes(2 ** 21 + 5);
const copy = (sink, options = {}, content = bytes) =>
  withSink(sink, options, async (write) => {
    for await (const chunk of chunksOf(content)) await write(chunk);
    return 'result';
  });

test('a file stream has every byte when the call returns', async () => {
  const path = join(scratchDirectory(), 'out');
  const stream = createWriteStream(path);
  expect([await copy(stream), stream.writableFinished]).toEqual(['result', true]);
  expect(sha256Hex(readFileSync(path))).toBe(sha256Hex(bytes));
});

test('a web stream has every byte, and is closed', async () => {
  const { readable, writable } = new TransformStream();
  const [received] = await Promise.all([new Response(readable).arrayBuffer(), copy(writable)]);
  expect(sha256Hex(new Uint8Array(received))).toBe(sha256Hex(bytes));
});

describe.each([
  [
    'a Node stream',
    (write, stop) =>
      new Writable({
        write: (_, __, done) => write().then(() => done(), done),
        destroy: (error, done) => done(stop(error)),
      }),
  ],
  ['a web stream', (write, stop) => new WritableStream({ write, abort: stop })],
])('%s', (_, make) => {
  test('holds the writer back while it is full, until the signal fires', async () => {
    let written = 0;
    const endless = async (write) => {
      for (; written < 100; written++) await write(new Uint8Array(2 ** 20));
    };
    const stalled = make(() => new Promise(() => {}), vi.fn());
    await expect(withSink(stalled, { signal: AbortSignal.timeout(20) }, endless)).rejects.toThrow(
      coded('ABORTED'),
    );
    expect(written).toBe(0);
  });

  test.each([1, bytes.length])('that fails gives a coded error, for %d bytes', async (length) => {
    const broken = make(() => sleep(1).then(() => Promise.reject(new Error('unplugged'))), vi.fn());
    await expect(copy(broken, {}, bytes.subarray(0, length))).rejects.toThrow(coded('IO_ERROR', /unplugged/));
  });

  test('is told when the writer fails, so that half an output does not pass for a whole one', async () => {
    const [stop, error] = [vi.fn(), new Error('bad hash')];
    await expect(
      withSink(
        make(async () => {}, stop),
        {},
        () => Promise.reject(error),
      ),
    ).rejects.toBe(error);
    await vi.waitFor(() => expect(stop).toHaveBeenCalledWith(error));
  });
});

test('a Node stream that is closed before or during the call ends it', async () => {
  await expect(copy(new PassThrough().destroy())).rejects.toThrow(coded('IO_ERROR'));
  const unread = new PassThrough();
  setTimeout(() => unread.destroy(), 5);
  await expect(copy(unread)).rejects.toThrow(coded('IO_ERROR'));
});

test.skipIf(!existsSync('/dev/full'))('a full disk is NO_SPACE (needs /dev/full)', async () => {
  await expect(copy(createWriteStream('/dev/full'))).rejects.toThrow(coded('NO_SPACE'));
});

test('zeros are written as chunks, or left to a file as a hole', async () => {
  const fill = async (write) => {
    await write(Uint8Array.of(1));
    await write.writeZeros(2 ** 20 + 3);
    await write(Uint8Array.of(2));
    await write.writeZeros(5);
    await write.writeZeros(2 ** 17);
  };
  const [chunks, path] = [[], join(scratchDirectory(), 'out')];
  await withSink((chunk) => chunks.push(chunk), {}, fill);
  await writeFileAtomic(path, (sink) => withSink(sink, {}, fill));
  const expected = sha256Hex(
    Buffer.concat([Buffer.of(1), Buffer.alloc(2 ** 20 + 3), Buffer.of(2), Buffer.alloc(2 ** 17 + 5)]),
  );
  expect([sha256Hex(Buffer.concat(chunks)), sha256Hex(readFileSync(path))]).toEqual([expected, expected]);
});

test('a function never gets shared memory, which Blob and fetch refuse', async () => {
  const sink = vi.fn();
  await withSink(sink, {}, (write) => write(new Uint8Array(new SharedArrayBuffer(3)).fill(7)));
  expect([sink.mock.calls[0][0].buffer instanceof ArrayBuffer, ...sink.mock.calls[0][0]]).toEqual([
    true,
    7,
    7,
    7,
  ]);
});

test.each([[undefined], ['out.bin'], [[]], [{ write() {} }]])('%j is no sink', async (sink) => {
  await expect(copy(sink)).rejects.toThrow(coded('INVALID_ARGUMENT', /sink must be/));
});

test.each([undefined, 'enough', new DOMException('stop', 'AbortError')])(
  'a reader that cancels with %s is ABORTED',
  async (reason) => {
    const { readable, writable } = new TransformStream();
    const copying = copy(writable);
    await readable.cancel(reason);
    await expect(copying).rejects.toThrow(coded('ABORTED'));
  },
);
