import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import * as dagPb from '@ipld/dag-pb';
import { selectItems, verifyFiles } from '@x/primitives/files';
import { findHash } from '@x/primitives/multihash';
import { coded, referenceFile, scratchDirectory, unhex } from '@x/testing';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
import { create } from 'multiformats/hashes/digest';
import { describe, expect, test } from 'vitest';
import { restoreFolder } from '../src/adapters/node/index.ts';
import { openFiles } from '../src/files.ts';
import { openFolder } from '../src/index.ts';
import { ipfsCarBlocks, pack, readAll, segmentsOf } from './support/folders.ts';
import { blockOf, carOf, dealOf, directoryBlock, nodeBlock, rawBlock } from './support/foreign-cars.ts';

const NOTE = 'a small note\n'.repeat(12);
const fixture = (name) => readFileSync(new URL(`fixtures/${name}.car`, import.meta.url));
const leaf = rawBlock('abc');
const withHash = (code, digest, text = 'abc') => ({
  cid: CID.createV1(0x55, create(code, digest)),
  bytes: Buffer.from(text),
});
const fileOf = (parts, size) =>
  nodeBlock(
    { type: 'file', blockSizes: parts.map(() => size) },
    parts.map((part) => ['', part]),
  );
const itemsOf = async (car) => selectItems(await openFiles(car), {});

async function textsOf(deals, options = { findHash }) {
  const files = await readAll(deals, options);
  return Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, `${bytes}`]));
}

test('the CAR of a small folder is read once it has been copied out of its deal', async () => {
  const [car] = segmentsOf(await pack({ 'x/a': Buffer.from('abc') }));
  expect(await textsOf(car)).toEqual({ 'x/a': 'abc' });
});

describe('links', () => {
  test.each([0, 2, 4, 2 ** 40])('a Tsize of %d does not change a file of 3 bytes', async (Tsize) => {
    const Data = new UnixFS({ type: 'directory' }).marshal();
    const root = blockOf(0x70, dagPb.encode({ Data, Links: [{ Name: 'a', Hash: leaf.cid, Tsize }] }));
    expect(await itemsOf(carOf([leaf, root]))).toMatchObject([{ name: 'a', size: 3 }]);
    expect(await textsOf(carOf([leaf, root]))).toEqual({ a: 'abc' });
  });

  test('of two equal names the first wins, in a listing and on a path', async () => {
    const second = rawBlock('second');
    const car = carOf([leaf, second, directoryBlock([leaf, second].map((block) => ['a', block]))]);
    expect([await textsOf(car), await textsOf(car, { paths: ['a'] })]).toEqual([{ a: 'abc' }, { a: 'abc' }]);
  });

  test('a leading byte-order mark stays in a name', async () => {
    const files = { '\ufeffa': Buffer.from('marked'), a: Buffer.from('plain') };
    expect(await textsOf(carOf(await ipfsCarBlocks(files)))).toEqual({ '\ufeffa': 'marked', a: 'plain' });
  });

  test('a name that is not UTF-8 is marked, and never hides another', async () => {
    const files = await openFiles(fixture('latin1-name'));
    const [item] = await selectItems(files, {});
    expect(item).toMatchObject({ name: expect.stringContaining('%E9'), problem: 'renamed' });
    expect(await new Response(files.read(item.name)).text()).toBe(NOTE);

    const bytes = Buffer.from(directoryBlock(['%E9', '~'].map((name) => [name, leaf])).bytes);
    bytes[bytes.lastIndexOf('~')] = 0xe9;
    await expect(itemsOf(carOf([leaf, blockOf(0x70, bytes)]))).rejects.toThrow(coded('DUPLICATE_NAME'));
  });
});

describe('blocks', () => {
  // The two in hex are the published digests of "abc".
  test.each([
    ['SHA-512', 0x13, createHash('sha512').update('abc').digest()],
    ['BLAKE2b-512', 0xb240, createHash('blake2b512').update('abc').digest()],
    ['BLAKE2b-256', 0xb220, unhex('bddd813c634239723171ef3fee98579b94964e3bb1cb3e427262c8c068d52319')],
    ['BLAKE3', 0x1e, unhex('6437b3ac38465133ffb63b75273a8db548c558465d79db03fd359c6cd5bd9d85')],
  ])('%s is verified', async (_, code, digest) => {
    const [good, bad] = ['abc', 'abd'].map((text) => carOf([withHash(code, digest, text)]));
    expect((await verifyFiles(await openFiles(good))).failed).toEqual([]);
    expect(Object.values(await textsOf(good))).toEqual(['abc']);
    await expect(textsOf(bad)).rejects.toThrow(coded('BLOCK_MISMATCH'));
    await expect(textsOf(good, {})).rejects.toThrow(coded('UNSUPPORTED_BLOCK'));
  });

  test('a folder hashed with SHA-512, and a CAR with a placeholder root, give their note', async () => {
    const { bytes } = await dealOf([fixture('placeholder-1'), fixture('placeholder-2')]);
    for (const stored of [fixture('sha512'), bytes])
      expect(await textsOf(stored)).toEqual({ 'note.txt': NOTE });
  });

  test('a good copy is used, whether a bad one comes before or after it', async () => {
    const root = directoryBlock([['a', leaf]]);
    const bad = [
      { ...leaf, bytes: Buffer.from('longer') },
      { ...root, bytes: Buffer.from('x') },
    ];
    for (const blocks of [
      [...bad, leaf, root],
      [leaf, root, ...bad],
    ])
      expect(await textsOf(carOf(blocks, [root.cid]))).toEqual({ a: 'abc' });

    const content = Buffer.from('stored twice');
    const deal = Buffer.from((await pack({ a: content, b: content })).bytes[0]);
    for (const at of [deal.indexOf(content), deal.lastIndexOf(content)])
      expect(await textsOf(Buffer.from(deal).fill(0, at, at + 1))).toEqual({
        a: `${content}`,
        b: `${content}`,
      });
  });
});

describe('a listing goes on, and a restore writes nothing, with', () => {
  const inlined = (size) => withHash(0, Buffer.alloc(size, 'x'), '');
  test.each([
    ['a missing leaf', 'missing', 'MISSING_BLOCK', rawBlock('gone')],
    ['a missing folder', 'missing', 'MISSING_BLOCK', directoryBlock([])],
    ['a dag-cbor block', 'unsupported', 'UNSUPPORTED_BLOCK', blockOf(0x71, unhex('a0'))],
    ['dag-pb without UnixFS', 'unsupported', 'INVALID_TREE', blockOf(0x70, new Uint8Array(0))],
    [
      'a node without a type',
      'unsupported',
      'INVALID_TREE',
      blockOf(0x70, dagPb.encode({ Data: unhex('120178'), Links: [] })),
    ],
    ['an identity CID of 129 bytes', 'unsupported', 'UNSUPPORTED_BLOCK', inlined(129)],
  ])('%s', async (_, problem, code, block) => {
    const root = directoryBlock(Object.entries({ a: leaf, odd: block, z: inlined(128) }));
    const car = carOf([leaf, ...(problem === 'missing' ? [] : [block]), root]);
    const files = await openFiles(car);
    expect((await selectItems(files, {})).map((item) => [item.name, item.size, item.problem])).toEqual([
      ['a', 3, undefined],
      ['odd', undefined, problem],
      ['z', 128, undefined],
    ]);
    expect((await verifyFiles(files)).failed).toEqual([{ name: 'odd', error: coded(code) }]);
    await expect(new Response(files.read('odd')).text()).rejects.toThrow(coded(code));
    const out = scratchDirectory();
    await expect(restoreFolder(await openFolder(car), out)).rejects.toMatchObject({
      code,
      details: { files: ['odd'] },
    });
    expect(readdirSync(out)).toEqual([]);
  });

  test('a missing shard', async () => {
    const shardOf = (links) => nodeBlock({ type: 'hamt-sharded-directory', fanout: 256n }, links);
    const shard = shardOf([['00b', leaf]]);
    const car = carOf([
      leaf,
      shardOf([
        ['01a', leaf],
        ['02', shard],
      ]),
    ]);
    expect(await itemsOf(car)).toMatchObject([{ name: 'a' }, { name: `${shard.cid}`, problem: 'missing' }]);
    await expect(textsOf(car)).rejects.toThrow(coded('MISSING_BLOCK'));
  });
});

describe('a small tree that unfolds hugely', () => {
  const chain = (levels, first, next) => {
    const blocks = [first];
    for (let level = 0; level < levels; level++) blocks.push(next(blocks.at(-1), level));
    return carOf(blocks);
  };
  const doubling = (levels) =>
    chain(levels, rawBlock('x'), (part, level) => fileOf([part, part], 2n ** BigInt(level)));

  test('of empty parts is an empty file', async () => {
    expect(Object.values(await textsOf(fixture('empty-parts')))).toEqual(['']);
  });

  test('of folders is refused long before 2,000,000 entries', async () => {
    await expect(itemsOf(fixture('repeated-folders'))).rejects.toThrow(
      coded('LIMIT_EXCEEDED', /limit of 5\d{4} /),
    );
  });

  test('of one-byte blocks is refused, though its size is allowed', async () => {
    await expect(verifyFiles(await openFiles(doubling(29)))).rejects.toThrow(
      coded('LIMIT_EXCEEDED', /links/),
    );
  });

  test('can be cancelled', async () => {
    const options = { maxEntries: 2 ** 40, signal: AbortSignal.timeout(50) };
    await expect(textsOf(doubling(29), options)).rejects.toThrow(coded('ABORTED'));
  });

  test('of 2,500 levels is refused', async () => {
    const folders = chain(2500, leaf, (inner) => directoryBlock([['a', inner]]));
    const file = chain(2500, leaf, (part) => fileOf([part], 3n));
    for (const car of [folders, file])
      await expect(textsOf(car)).rejects.toThrow(coded('LIMIT_EXCEEDED', /depth/));
  });
});

const PUBLIC = referenceFile('public/car');
describe.skipIf(!PUBLIC)('odd CARs of gateway-conformance and go-car (needs ../shared)', () => {
  const read = (name) => readFileSync(`${PUBLIC}/${name}.car`);

  test('one with a SHA-512 block has 8 files', async () => {
    const { files, failed } = await verifyFiles(await openFiles(read('subdomain-gateway')));
    expect([files.length, failed]).toEqual([8, []]);
  });

  test.each([
    ['dir-with-dag-cbor-with-links', { name: 'document', problem: 'unsupported' }],
    ['simple-unixfs-missing-blocks', { problem: 'missing' }],
    ['sample-v1-with-zero-len-section2', { type: 'file', size: 19_000 }],
  ])('%s is listed', async (name, item) => {
    expect(await itemsOf(read(name))).toContainEqual(expect.objectContaining(item));
  });
});
