import { Fr32 } from '@web3-storage/data-segment';
import { collectBytes } from '@x/primitives';
import {
  coded,
  hex,
  inChunks,
  readJson,
  seededBytes,
  sha256Hex,
  unhex,
  type VectorInput,
  vectorBytes,
} from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  pad,
  paddedRange,
  paddedSize,
  padStream,
  unpad,
  unpaddedRange,
  unpaddedSize,
  unpadStream,
} from '../src/index.ts';

const vectors = readJson(new URL('fixtures/vectors.json', import.meta.url)) as {
  fr32: { cases: { input: VectorInput; paddedLength: number; paddedSha256: string }[] };
  fr32Invalid: { cases: { padded: string; reason: string }[] };
};
const payloads = fc.uint8Array({ maxLength: 1500, size: 'max' });

describe('buffers', () => {
  test.each(vectors.fr32.cases)(
    'vector %# pads as Go does, and comes back',
    ({ input, paddedLength, paddedSha256 }) => {
      const bytes = vectorBytes(input);
      const padded = pad(bytes);
      expect([padded.length, sha256Hex(padded)]).toEqual([paddedLength, paddedSha256]);
      expect(hex(unpad(padded))).toBe(hex(bytes));
    },
  );

  test('any length pads as @web3-storage/data-segment does, short of its power of two', () => {
    fc.assert(
      fc.property(payloads, (bytes) => {
        const length = Math.ceil(bytes.length / 127) * 128;
        expect(hex(pad(bytes))).toBe(hex(Fr32.pad(bytes).subarray(0, length)));
      }),
    );
  });

  test('bytes around a view do not leak in', () => {
    const view = new Uint8Array(300).fill(0xff).fill(0, 3, 203).subarray(3, 203);
    expect(pad(view)).toEqual(new Uint8Array(256));
  });

  test('no bytes make no blocks', () => {
    expect([pad(new Uint8Array(0)).length, unpad(new Uint8Array(0)).length]).toEqual([0, 0]);
  });

  test.each(vectors.fr32Invalid.cases)('refuses $reason', ({ padded, reason }) => {
    const byte = new RegExp(`${/byte \d+/.exec(reason)} `);
    expect(() => unpad(unhex(padded))).toThrow(coded('INVALID_PADDING', byte));
  });

  test.each([0x40, 0x80])('refuses the top bit %d on its own', (bit) => {
    expect(() => unpad(new Uint8Array(128).fill(bit, 127))).toThrow(coded('INVALID_PADDING'));
  });

  test('refuses a partial block, and what is not bytes', () => {
    expect(() => unpad(new Uint8Array(127))).toThrow(coded('INVALID_SIZE', /got 127/));
    expect(() => pad('text' as never)).toThrow(coded('INVALID_ARGUMENT'));
  });
});

describe('streams', () => {
  test('chunk boundaries change nothing', async () => {
    const chunkings = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(payloads, chunkings, async (bytes, sizes) => {
        const padded = Fr32.pad(bytes).subarray(0, Math.ceil(bytes.length / 127) * 128);
        expect(hex(await collectBytes(padStream(inChunks(bytes, sizes))))).toBe(hex(padded));
        const back = await collectBytes(unpadStream(inChunks(padded, sizes)));
        expect(hex(back)).toBe(hex(bytes).padEnd((padded.length / 128) * 254, '0'));
      }),
    );
  });

  test('a fault is placed within the whole stream', async () => {
    const unpadAll = (bytes: Uint8Array) => collectBytes(unpadStream(inChunks(bytes, [100])));
    await expect(unpadAll(new Uint8Array(512).fill(0x80, 511))).rejects.toThrow(
      coded('INVALID_PADDING', /byte 511 /),
    );
    await expect(unpadAll(new Uint8Array(300))).rejects.toThrow(coded('INVALID_SIZE', /got 300/));
  });

  test('a signal ends them', async () => {
    await expect(padStream('abc', { signal: AbortSignal.abort() }).next()).rejects.toThrow(coded('ABORTED'));
  });
});

describe('sizes and ranges', () => {
  test('sizes beyond 32 bits stay exact', () => {
    expect(unpaddedSize(2 ** 35)).toBe(34_091_302_912);
    expect([34_091_302_912, 34_091_302_913].map(paddedSize)).toEqual([2 ** 35, 2 ** 35 + 128]);
    expect(paddedSize(127 * (2 ** 46 - 2) + 1)).toBe(2 ** 53 - 128);
    expect(paddedRange({ offset: 34_091_302_913, length: 127 })).toEqual({
      offset: 2 ** 35,
      length: 256,
      skip: 1,
    });
  });

  test.each([-128, 0.5, Number.NaN, 2 ** 53])('refuses %d', (size) => {
    expect(() => paddedSize(size)).toThrow(coded('INVALID_SIZE'));
    expect(() => unpaddedSize(size)).toThrow(coded('INVALID_SIZE'));
    expect(() => paddedRange({ offset: size, length: 1 })).toThrow(coded('INVALID_ARGUMENT', /offset/));
    expect(() => unpaddedRange({ offset: 1, length: size })).toThrow(coded('INVALID_ARGUMENT', /length/));
  });

  const data = seededBytes(2032);
  const padded = Fr32.pad(data);
  test.each([
    { name: 'paddedRange', map: paddedRange, wanted: data, stored: padded, convert: unpad },
    { name: 'unpaddedRange', map: unpaddedRange, wanted: padded, stored: data, convert: pad },
  ])('$name gives the fewest blocks that hold the range', ({ map, wanted, stored, convert }) => {
    fc.assert(
      fc.property(fc.nat(1000), fc.nat(1000), (offset, length) => {
        const cover = map({ offset, length });
        const blocks = convert(stored.subarray(cover.offset, cover.offset + cover.length));
        expect(hex(blocks.subarray(cover.skip, cover.skip + length))).toBe(
          hex(wanted.subarray(offset, offset + length)),
        );
        expect(Math.max(cover.skip, blocks.length - cover.skip - length)).toBeLessThan(wanted.length / 16);
      }),
    );
  });
});
