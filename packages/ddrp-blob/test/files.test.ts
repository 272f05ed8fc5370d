import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { coded, inChunks, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openStore } from '../src/adapters/node/index.ts';
import {
  createMemoryReplica,
  delegatePartitions,
  encodePartitions,
  getFile,
  parseName,
  planPartitions,
  putFile,
  writeBlob,
} from '../src/index.ts';
import { alice, fixture, NAME, NOW, owner, same, utf8 } from './support/index.ts';

function setUp(profile?) {
  const replica = createMemoryReplica({ profile });
  return {
    replica,
    put: (content, options?) => putFile(replica, NAME, content, { signer: owner, ...options }),
    get: async () => (await getFile(replica, NAME, { owner: owner.publicKey })).content,
    writeRaw: (bytes, offset = 0) =>
      writeBlob(replica, NAME, (blob) => blob.write(offset, bytes), { signer: owner }),
  };
}

test.each([
  ['a gzip file', new Uint8Array(gzipSync('hello'))],
  ['nothing but zeros', new Uint8Array(70_000)],
  ['an empty file', new Uint8Array(0)],
  [
    'a partition table',
    encodePartitions(planPartitions([{ name: 'a', publicKey: alice.publicKey, size: 256, timestamp: NOW }])),
  ],
])('%s comes back exactly, and delegates nothing', async (_, content) => {
  const { put, get } = setUp();
  await put(seededBytes(100_000));
  expect(await put(inChunks(content, [7, 5000]))).toMatchObject({ size: content.length, partitions: [] });
  expect(same(await get(), content)).toBe(true);
});

test('any run of puts and appends gives their bytes joined', async () => {
  const step = fc.record({ append: fc.boolean(), data: fc.nat(5000), zeros: fc.nat(5000) });
  const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 4 }), async (steps) => {
    const { put, get } = setUp('fnd');
    let expected = Buffer.alloc(0);
    for (const { append, data, zeros } of steps) {
      const part = Buffer.concat([seededBytes(data), Buffer.alloc(zeros)]);
      expected = append ? Buffer.concat([expected, part]) : part;
      expect((await put(part, { append })).size).toBe(expected.length);
    }
    expect(same(await get(), expected)).toBe(true);
  });
  await fc.assert(property, { numRuns: 10 });
});

test('a file of version 1 still opens, and is still what we write', async () => {
  const frozen = await openStore(fileURLToPath(fixture('http-v1/store')));
  const { content } = await getFile(frozen, 'frozen', { owner: owner.publicKey });
  expect(content).toEqual(utf8('A file that ends in zeros.\0\0'));
  const { put } = setUp();
  await put('ab\0');
  const { blob } = await put('c', { append: true });
  expect(blob.read(0, blob.usedSize)).toEqual(utf8('STOWFILE\x01\0\0\0\x03ab\0\0\0\0\x01c'));
});

test('a file may fill its blob or its partition to the last byte, zeros included, and no further', async () => {
  const { put, get } = setUp('fnd');
  await expect(put(new Uint8Array(2 ** 20 - 12))).rejects.toThrow(coded('OUT_OF_BOUNDS'));
  await put(new Uint8Array(2 ** 20 - 13));
  await expect(put('x', { append: true })).rejects.toThrow(coded('OUT_OF_BOUNDS', /0 bytes free/));
  expect((await get()).length).toBe(2 ** 20 - 13);

  const replica = createMemoryReplica();
  await delegatePartitions(replica, NAME, [{ name: 'a', publicKey: alice.publicKey, size: 100 }], {
    signer: owner,
  });
  const putZeros = (length) => putFile(replica, `a.${NAME}`, new Uint8Array(length), { signer: alice });
  await expect(putZeros(88)).rejects.toThrow(coded('OUTSIDE_PARTITION'));
  await putZeros(87);
  expect((await getFile(replica, `a.${NAME}`, { owner: owner.publicKey })).content.length).toBe(87);
});

test.each([
  ['raw bytes', 'just some text', 'NOT_A_FILE'],
  ['a later version', 'STOWFILE\x02', 'UNSUPPORTED_VERSION'],
  ['a length past the end', 'STOWFILE\x01\x01\0\0\0x', 'INVALID_ENVELOPE'],
  ['a length one byte too long', 'STOWFILE\x01\0\xff\xff\xf4x', 'INVALID_ENVELOPE'],
  ['data after the end', 'STOWFILE\x01\0\0\0\x01x\0\0\0\0y', 'INVALID_ENVELOPE'],
])('%s can be neither got nor appended to', async (_, raw, code) => {
  const { put, get, writeRaw } = setUp();
  await writeRaw(Buffer.from(raw, 'latin1'));
  await expect(get().then(({ length }) => length)).rejects.toThrow(coded(code));
  await expect(put('x', { append: true })).rejects.toThrow(coded(code));
});

// The punycode is that of Python's idna codec.
test.each([
  ['münchen', 'xn--mnchen-3ya'],
  ['MÜNCHEN', 'xn--mnchen-3ya'],
  ['é.中国', 'é.xn--fiqs8s'],
  ['💩', 'xn--ls8h'],
  ['Demo', 'demo'],
  ['a/ü', undefined],
  ['ü'.repeat(80), undefined],
])('the error for the name %s suggests %s', (name, suggestion) => {
  const details = suggestion ? { suggestion } : {};
  expect(() => parseName(name)).toThrow(expect.objectContaining({ code: 'INVALID_NAME', details }));
  if (suggestion) expect(() => parseName(name)).toThrow(suggestion);
});
