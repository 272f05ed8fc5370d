import { Readable } from 'node:stream';
import { pad } from '@x/fr32';
import { coded, hex, inChunks, seededBytes, sha256Hex } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { computePiece, planDeal, readPiece, writeDeal, writePlannedDeal } from '../src/index.ts';
import { aggregate, BACKENDS, collect, payloadsOf, toPiece, vectors } from './support/vectors.ts';

describe.each(BACKENDS)('on the %s tier', (backend) => {
  test.each(vectors.aggregates.cases)('writes the bytes of $name', async (vector) => {
    const options = { size: Number(vector.dealSize), backend };
    const payloads = payloadsOf(vector);
    const { result, bytes } = await collect((sink) => writeDeal(payloads, sink, options));
    expect(hex(result.root)).toBe(vector.root);
    expect({
      length: bytes.length,
      sha256: sha256Hex(bytes),
      paddedSha256: sha256Hex(pad(bytes)),
      commP: hex((await computePiece(bytes, options)).root),
    }).toEqual(vector.stream);

    const plan = planDeal(vector.pieces.map(toPiece), options);
    const planned = await collect((sink) =>
      writePlannedDeal(plan, ({ input }) => payloads[input], sink, options),
    );
    expect(sha256Hex(planned.bytes)).toBe(vector.stream.sha256);
  });
});

test('whatever goes in, in any chunks and order, comes out with its exact length', async () => {
  const lengths = fc.array(fc.oneof(fc.constantFrom(0, 64, 65, 119, 126, 127, 128), fc.nat(9000)), {
    maxLength: 7,
  });
  const chunkings = fc.array(fc.integer({ min: 1, max: 2000 }), { minLength: 1 });
  const orders = fc.constantFrom('keep', 'largest', 'smallest');
  await fc.assert(
    fc.asyncProperty(lengths, chunkings, orders, async (drawn, sizes, order) => {
      // A zero tail of the file's own must survive too.
      const files = drawn.map((length, i) => seededBytes(length, i).fill(0, Math.floor(length * 0.9)));
      const payloads = files.map((file) => ({ content: inChunks(file, sizes), size: file.length }));
      const { result, bytes } = await collect((sink) => writeDeal(payloads, sink, { order }));
      expect((await computePiece(bytes)).root).toEqual(result.root);
      for (const file of files) {
        const piece = await computePiece(file);
        expect(hex((await collect((sink) => readPiece(bytes, piece, sink))).bytes)).toBe(hex(file));
      }
    }),
  );
});

test('reads each payload once', async () => {
  const read = vi.fn(async (_, length) => new Uint8Array(length).fill(1));
  await writeDeal([{ size: 3000, read }], () => {});
  expect(read.mock.calls.map(([offset, length]) => [offset, length])).toEqual([[0, 3000]]);
});

test('refuses a stream without a length, or of another length', async () => {
  const write = (payload) => writeDeal([payload], () => {});
  await expect(write([seededBytes(9)].values())).rejects.toThrow(coded('INVALID_ARGUMENT', /content, size/));
  for (const size of [199, 201])
    await expect(write({ content: [seededBytes(200)], size })).rejects.toThrow(coded('PAYLOAD_MISMATCH'));
});

describe('a planned deal', () => {
  const vector = aggregate('gaps');
  const payloads = payloadsOf(vector);
  const plan = planDeal(vector.pieces.map(toPiece), { size: Number(vector.dealSize) });
  const writeWith = (first: Uint8Array) =>
    collect((sink) => writePlannedDeal(plan, ({ input }) => (input === 0 ? first : payloads[input]), sink));

  test.each([
    ['a changed byte', 'COMMITMENT_MISMATCH', payloads[0].with(3, payloads[0][3] ^ 1)],
    ['a short payload', 'COMMITMENT_MISMATCH', payloads[0].subarray(0, 5)],
    ['a payload past its piece', 'PAYLOAD_MISMATCH', seededBytes(plan.pieces[0].size)],
  ])('refuses %s', async (_, code, payload) => {
    await expect(writeWith(payload)).rejects.toThrow(coded(code));
  });

  test('takes a payload with its zero tail, as providers serve it', async () => {
    const served = new Uint8Array((plan.pieces[0].size / 128) * 127);
    served.set(payloads[0]);
    expect(sha256Hex((await writeWith(served)).bytes)).toBe(vector.stream.sha256);
  });
});

test('a failing sink, or a signal, stops the writer', async () => {
  const full = new Error('full');
  await expect(writeDeal([seededBytes(500)], () => Promise.reject(full))).rejects.toBe(full);
  const controller = new AbortController();
  const sink = vi.fn(() => controller.abort());
  const writing = writeDeal(['a'], sink, { size: 2 ** 35, signal: controller.signal });
  await expect(writing).rejects.toThrow(coded('ABORTED'));
  expect(sink).toHaveBeenCalledOnce();
});

test('a Node stream with a size, such as a tar entry, is one payload of that length', async () => {
  const entry = (size) => Object.assign(Readable.from([Buffer.from('hello')]), { size });
  expect((await writeDeal([entry(5)], () => {})).pieces).toMatchObject([{ payloadSize: 5 }]);
  await expect(writeDeal([entry(6)], () => {})).rejects.toThrow(coded('PAYLOAD_MISMATCH'));
});
