import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { Piece } from '@web3-storage/data-segment';
import { scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import { hashFileRange } from '../src/adapters/node/hash-file.ts';
import { pickTier } from '../src/hashing/tier.ts';

const SLICE = 127 * 2 ** 11;

test('subtrees that lie across the edges of the slices have the roots that the peer computes', () => {
  const [position, lengths] = [3, [100, 200_000, 70_000, SLICE + 1, 65]];
  const total = lengths.reduce((sum, length) => sum + length);
  const content = seededBytes(position + total);
  const fd = openSync(join(scratchDirectory({ content }), 'content'), 'r');
  onTestFinished(() => closeSync(fd));

  let end = position;
  const roots = lengths.map((length) => {
    end += length;
    return Piece.fromPayload(content.subarray(end - length, end)).root;
  });
  const bytes = new Uint8Array(total);
  for (const task of [{ lengths }, { lengths, bytes }])
    expect(hashFileRange(pickTier(), { fd, position }, task)).toEqual({
      roots: new Uint8Array(Buffer.concat(roots)),
      start: new Uint8Array(content.subarray(position, position + 64)),
    });
  expect(sha256Hex(bytes)).toBe(sha256Hex(content.subarray(position)));
  expect(() => hashFileRange(pickTier(), { fd, position: position + 1 }, { lengths })).toThrow('shorter');
});
