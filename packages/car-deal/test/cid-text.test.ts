import { coded } from '@x/testing';
import fc from 'fast-check';
import { CID } from 'multiformats/cid';
import { create } from 'multiformats/hashes/digest';
import { expect, test } from 'vitest';
import { formatCid, parseCid } from '../src/format/cid-text.ts';

const sha256 = fc.uint8Array({ minLength: 32, maxLength: 32 }).map((digest) => create(0x12, digest));
const identity = fc.uint8Array({ maxLength: 100 }).map((bytes) => create(0, bytes));
const cids = fc.oneof(
  sha256.map((hash) => CID.createV0(hash)),
  fc
    .tuple(fc.constantFrom(0x55, 0x70, 0x0129), fc.oneof(sha256, identity))
    .map(([codec, hash]) => CID.createV1(codec, hash)),
);

test('CIDs are written and read as the library does it, and later ones leave earlier ones alone', () => {
  const all = fc.sample(cids, 2000);
  const texts = all.map(formatCid);
  expect(texts).toEqual(all.map(String));
  const parsed = texts.map((text) => parseCid(`${text}\n`, 'it'));
  expect(parsed.filter((cid, i) => !cid.equals(all[i]))).toEqual([]);
});

test.each(['baf', 'bafy!', 'bafkreiaaaa', 'bafkqaaaa', undefined])('%s is no CID', (text) => {
  expect(() => parseCid(text, 'it')).toThrow(coded('INVALID_ARGUMENT'));
});
