/** The small codecs of our own, against the libraries that they stand in for. @module */
import { createWriter, headerLength } from '@ipld/car/buffer-writer';
import { bytesReader, readHeader } from '@ipld/car/decoder';
import { hex, unhex } from '@x/testing';
import fc from 'fast-check';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
import { identity } from 'multiformats/hashes/identity';
import { expect, test } from 'vitest';
import { decodeHeader, encodeHeader } from '../src/format/car.ts';
import { decodeUnixFs } from '../src/format/protobuf.ts';

test.each([
  [0, 0],
  [1, 18],
  [23, 19],
  [24, 249],
  [256, 250],
  [1, 2 ** 16],
])('a header with %d roots, whose digests have %d bytes, equals that of @ipld/car', (count, length) => {
  const roots = new Array(count).fill(CID.createV1(0x55, identity.digest(new Uint8Array(length).fill(7))));
  const theirs = createWriter(new ArrayBuffer(headerLength({ roots })), { roots }).close();
  expect(hex(encodeHeader(...roots.map(({ bytes }) => bytes)))).toBe(hex(theirs));
});

test('a header of either version is read as @ipld/car reads it, also with any bit flipped or its end cut off', async () => {
  const v1 = encodeHeader(CID.createV1(0x55, identity.digest(Uint8Array.of(7))).bytes);
  const v2 = Buffer.concat([unhex('0aa16776657273696f6e02'), Buffer.alloc(45), v1]);
  v2.writeBigUInt64LE(56n, 27);
  v2.writeBigUInt64LE(1000n, 35);
  for (const sound of [v1, new Uint8Array(v2)]) {
    expect(decodeHeader(sound)).toMatchObject({ blocksOffset: sound.length });
    const damaged = [...sound].flatMap((byte, at) => [
      sound.subarray(0, at),
      ...[1, 2, 4, 8, 16, 32, 64, 128].map((bit) => sound.with(at, byte ^ bit)),
    ]);
    for (const bytes of damaged) {
      const reader = bytesReader(bytes);
      const theirs = await readHeader(reader).catch(() => undefined);
      const isHeader = theirs?.roots.every((root) => CID.asCID(root) !== null);
      const blocksEnd = theirs?.version === 2 ? theirs.dataOffset + theirs.dataSize : undefined;
      expect(decodeHeader(bytes), hex(bytes)).toEqual(
        isHeader
          ? { version: theirs.version, roots: theirs.roots, blocksOffset: reader.pos, blocksEnd }
          : undefined,
      );
    }
  }
});

test('what ipfs-unixfs writes is read back', () => {
  const messages = fc.record({
    type: fc.constantFrom('raw', 'directory', 'file', 'metadata', 'symlink', 'shard'),
    data: fc.uint8Array(),
    blockSizes: fc.array(fc.maxSafeNat()),
    fanout: fc.option(fc.nat(), { nil: undefined }),
    // It leaves out the modes 644 and 755.
    mode: fc.option(fc.integer({ min: 0o1000, max: 0o7777 }), { nil: undefined }),
    mtime: fc.option(fc.record({ seconds: fc.maxSafeInteger(), nanoseconds: fc.nat(999_999_999) }), {
      nil: undefined,
    }),
  });
  fc.assert(
    fc.property(messages, (message) => {
      const { type, blockSizes, fanout, mtime } = message;
      const theirs = new UnixFS({
        ...message,
        type: type === 'shard' ? 'hamt-sharded-directory' : type,
        blockSizes: blockSizes.map(BigInt),
        fanout: fanout === undefined ? undefined : BigInt(fanout),
        mtime: mtime && { secs: BigInt(mtime.seconds), nsecs: mtime.nanoseconds },
      });
      expect(decodeUnixFs(theirs.marshal())).toEqual(message);
    }),
  );
});

test('unknown fields of each wire type are skipped', () => {
  expect(decodeUnixFs(unhex('48015101020304050607085a016165010203040802')).type).toBe('file');
});

test.each([
  ['1800', /no type/],
  ['0806', /type is 6/],
  ['0802120261', /cut off/],
  ['080220', /cut off/],
  ['08021001', /field 2 has wire type 0/],
  ['08024b', /wire type 3/],
])('the message %s is refused', (message, problem) => {
  expect(() => decodeUnixFs(unhex(message))).toThrow(problem);
});
