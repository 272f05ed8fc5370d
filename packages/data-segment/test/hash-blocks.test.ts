import { createHash } from 'node:crypto';
import { coded, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { digestBlocks } from '../src/hashing/blocks.ts';
import { hashBlocks } from '../src/index.ts';

const BYTES = new Uint8Array(seededBytes(5000));
const digestOf = (bytes) => createHash('sha256').update(bytes).digest('hex');

test.each([undefined, 'wasm', 'js'])(
  'blocks have the digests of node:crypto on the %s backend',
  async (backend) => {
    const blocks = [0, 1, 55, 56, 64, 4000, 119].map((length, i) => ({ offset: 100 * i, length }));
    const { bytes, digests } = await hashBlocks(BYTES, blocks, { backend });
    expect(bytes).toBe(BYTES);
    expect(Buffer.from(digests).toString('hex')).toBe(
      blocks.map(({ offset, length }) => digestOf(BYTES.subarray(offset, offset + length))).join(''),
    );
  },
);

test.each([
  [-1, 1],
  [0.5, 1],
  [0, 5001],
  [5000, 1],
  [2 ** 32, 1],
])('a block at %d of length %d is refused', async (offset, length) => {
  await expect(hashBlocks(BYTES, [{ offset, length }])).rejects.toThrow(coded('INVALID_ARGUMENT'));
});

test('a kernel that gives wrong digests is passed over', () => {
  const kernel = { hashBlocks: (_bytes, _ranges, digests) => digests.fill(1) };
  const digests = digestBlocks(kernel, BYTES, Uint32Array.of(0, 5000));
  expect(Buffer.from(digests).toString('hex')).toBe(digestOf(BYTES));
});
