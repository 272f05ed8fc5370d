/** The hand-written codec, against the code that protoc-gen-es makes of proto/bundle.proto. @module */
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { unhex } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeIndex, encodeIndex } from '../src/format/index-codec.ts';
import { IndexSchema } from './fixtures/gen/bundle_pb.ts';

const text = fc.oneof(
  fc.constantFrom('', '\ufeffa', '10', '9'),
  fc.string({ unit: 'binary', maxLength: 90 }),
);
const count = fc.oneof(fc.constant(0), fc.maxSafeNat());
const entry = fc.record({
  name: text,
  offset: count,
  size: count,
  hashAlgorithm: fc.oneof(fc.nat(1), fc.integer()),
  hash: fc.option(fc.uint8Array({ minLength: 1, maxLength: 40 }), { nil: undefined }),
  contentType: text,
  tags: fc.array(fc.tuple(text, text), { maxLength: 3 }).map((tags) => new Map(tags)),
});

test('an index has the bytes that the generated code writes, and is read back', async () => {
  const parts = fc.option(fc.uint8Array(), { nil: undefined });
  await fc.assert(
    fc.asyncProperty(fc.array(entry, { maxLength: 4 }), parts, async (entries, part) => {
      const messages = entries.map((entry) => ({
        ...entry,
        offset: BigInt(entry.offset),
        size: BigInt(entry.size),
        tags: [...entry.tags].map(([key, value]) => ({ key, value })),
      }));
      const bytes = toBinary(IndexSchema, create(IndexSchema, { entries: messages, part }));
      expect(encodeIndex(entries, part)).toEqual(bytes);
      expect(await decodeIndex(bytes)).toEqual({ entries, part });
    }),
  );
});

test.each([
  ['a field that is given twice', '0a0a0a016120010a01622002'],
  ['an enum with bits above 32', '0a06208180808010'],
  ['unknown fields of each wire type', '0a1640014901020304050607085201615d010203040a0161'],
])('%s is read as the generated code reads it', async (_, hex) => {
  const [{ name, hashAlgorithm }] = fromBinary(IndexSchema, unhex(hex)).entries;
  expect((await decodeIndex(unhex(hex))).entries).toMatchObject([{ name, hashAlgorithm }]);
});
