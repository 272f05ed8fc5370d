import { readFileSync } from 'node:fs';
import { coded, hex, referenceFile, unhex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import {
  createMemoryReplica,
  createPeer,
  decodeDirectory,
  decodePartitions,
  encodeDirectory,
  encodePartitions,
  partitionView,
  planPartitions,
  proveRange,
  readBlob,
  readPartition,
  SparseBlob,
  sealHash,
  signBlob,
  syncBlob,
  verifyBlob,
  verifyRange,
  writeBlob,
} from '../src/index.ts';
import { alice, BACKENDS, blobOf, bob, NAME, NOW, owner, utf8, vectors } from './support/index.ts';

const tables = vectors('partitions');

describe.each(BACKENDS)('on the %s tier', (backend) => {
  test.each(tables.filter(({ valid }) => valid))("a table and each party's root: $name", (vector) => {
    const records = vector.records.map((record) => ({ ...record, publicKey: unhex(record.publicKey) }));
    expect(hex(encodePartitions(records))).toBe(vector.table);
    const blob = blobOf(vector.blob, { backend });
    const partitions = decodePartitions(blob);
    expect(partitions).toMatchObject(records);
    const found = partitions.map((partition) => ({
      ...partition,
      root: hex(partitionView(blob, partition).root()),
    }));
    expect(found).toMatchObject(vector.partitions);
    expect(hex(partitionView(blob).root())).toBe(vector.ownerRoot);
    const sizes = partitions.map((partition) => ({
      ...partition,
      size: partition.lastByte + 1 - partition.firstByte,
    }));
    expect(planPartitions(sizes)).toEqual(partitions);
  });
});

test.each(tables.filter(({ valid }) => !valid))('refuses a table: $reason', ({ table }) => {
  expect(() => decodePartitions(new SparseBlob().write(0, unhex(table)))).toThrow(
    coded('INVALID_PARTITIONS'),
  );
});

const wanted = (name, { publicKey }, size) => ({ name, publicKey, size, timestamp: NOW });

test('a longer record is read, and moves the first partition', () => {
  const table = encodePartitions(planPartitions([wanted('alice', alice, 1000)]));
  table[8] += 5;
  expect(decodePartitions(new SparseBlob().write(0, table))).toMatchObject([
    { name: 'alice', firstByte: 127 },
  ]);
});

test('writes no table that it would refuse to read', () => {
  const encode =
    (...list) =>
    () =>
      encodePartitions(planPartitions(list));
  expect(encode(wanted('a', alice, 1), wanted('a', bob, 1))).toThrow(coded('INVALID_PARTITIONS', /twice/));
  expect(encode(wanted('a', alice, 2 ** 24))).toThrow(coded('INVALID_PARTITIONS'));
  expect(encode(wanted('a.b', alice, 1))).toThrow(coded('INVALID_NAME'));
  expect(encode(...Array(1025).fill(wanted('a', alice, 1)))).toThrow(coded('LIMIT_EXCEEDED'));
});

describe('a delegated partition', () => {
  const ALICE = `alice.${NAME}`;
  const trust = { owner: owner.publicKey, rateLimit: false };
  const delegate = (replica, ...list) =>
    writeBlob(replica, NAME, (blob) => blob.clear().write(0, encodePartitions(planPartitions(list))), {
      signer: owner,
    });
  const write = (replica, name, signer, shift = 0) =>
    writeBlob(replica, name, (blob, firstByte) => blob.write(firstByte + shift, utf8('mine')), { signer });

  async function setUp() {
    const source = createMemoryReplica();
    await delegate(source, wanted('alice', alice, 1000), wanted('bob', bob, 1000));
    await write(source, ALICE, alice);
    return { source, mirror: createMemoryReplica(), peer: createPeer(source) };
  }

  test("syncs under the key in its owner's table, once that has verified", async () => {
    const { mirror, peer } = await setUp();
    await expect(syncBlob(peer, mirror, ALICE, trust)).rejects.toThrow(coded('BLOB_NOT_FOUND'));
    for (const name of [NAME, ALICE]) await syncBlob(peer, mirror, name, trust);
    const { blob, firstByte, publicKey } = await readBlob(mirror, ALICE, trust);
    expect([firstByte, publicKey, blob.read(236, 4)]).toEqual([236, alice.publicKey, utf8('mine')]);
    await expect(readBlob(mirror, ALICE, { owner: bob.publicKey })).rejects.toThrow(coded('INVALID_SEAL'));
  });

  test('is written by its key alone, and each party keeps to its bytes', async () => {
    const { source } = await setUp();
    for (const signer of [bob, owner])
      await expect(write(source, ALICE, signer)).rejects.toThrow(coded('INVALID_SEAL'));
    await expect(write(source, `carol.${NAME}`, bob)).rejects.toThrow(coded('NO_OWNER'));
    for (const shift of [-1, 997])
      await expect(write(source, ALICE, alice, shift)).rejects.toThrow(coded('OUTSIDE_PARTITION'));
    await expect(write(source, NAME, owner, -1)).rejects.toThrow(coded('OUTSIDE_PARTITION'));
    expect((await write(source, ALICE, alice, 996)).blob.usedSize).toBe(1236);
    expect((await write(source, NAME, owner)).firstByte).toBe(2236);
  });

  test.each([
    [ALICE, alice],
    [NAME, owner],
  ])("a well-signed version of %s with data in someone else's bytes is not synced", async (name, signer) => {
    const { source, mirror, peer } = await setUp();
    await syncBlob(peer, mirror, NAME, trust);
    await source.update(name, async (stored) => {
      const blob = stored.blob.write(1500, utf8("bob's"));
      const header = { ...stored.header, root: blob.root(), timestamp: stored.header.timestamp + 1 };
      return { ...stored, blob, header: { ...header, signature: signer.sign(sealHash(header), 'schnorr') } };
    });
    await expect(syncBlob(peer, mirror, name, trust)).rejects.toThrow(coded('OUTSIDE_PARTITION'));
  });

  test('stops verifying when the owner gives it to another key, or takes it back', async () => {
    const { source } = await setUp();
    await delegate(source, wanted('alice', bob, 1000), wanted('bob', bob, 1000));
    await expect(readBlob(source, ALICE, trust)).rejects.toThrow(coded('INVALID_SEAL'));
    await delegate(source);
    await expect(readBlob(source, ALICE, trust)).rejects.toThrow(coded('NO_OWNER'));
  });

  test('proves its own bytes only, and only under its own name', async () => {
    const { source } = await setUp();
    const partition = await readPartition(source, ALICE, trust);
    const { blob, header } = await source.load(ALICE);
    expect(verifyRange(proveRange(blob, 236, 4), header, partition)).toEqual(utf8('mine'));
    expect(() => verifyRange(proveRange(blob, 235, 4), header, partition)).toThrow(
      coded('OUTSIDE_PARTITION'),
    );
    expect(verifyRange(proveRange(blob, 1235, 1), header, partition)).toHaveLength(1);
    expect(() => verifyRange(proveRange(blob, 1235, 2), header, partition)).toThrow(
      coded('OUTSIDE_PARTITION'),
    );
    const posing = await signBlob(blob, { name: `bob.${NAME}`, signer: alice });
    await expect(verifyBlob(blob, posing, partition)).rejects.toThrow(
      coded('INVALID_SEAL', /not the partition/),
    );
  });

  test('a file that starts with SUB by chance is ordinary data', async () => {
    const replica = createMemoryReplica();
    await writeBlob(replica, NAME, (blob) => blob.write(0, utf8('SUBJECT: hello')), { signer: owner });
    expect(await readBlob(replica, NAME, trust)).toMatchObject({ partitions: [], firstByte: 0 });
    await expect(readPartition(replica, ALICE, trust)).rejects.toThrow(coded('INVALID_PARTITIONS'));
  });
});

describe("the deployed nodes' directory", () => {
  const holding = (record) => new SparseBlob({ profile: 'ddrpd' }).write(0, utf8('SUB')).write(3, record);

  test.each(vectors('subdomainRecord'))('entry %#', ({ name, index, publicKey, record, valid }) => {
    const decode = () => decodeDirectory(holding(unhex(record)));
    if (!valid) return expect(decode).toThrow(coded('INVALID_DIRECTORY'));
    const entry = { name, index, publicKey: /^0+$/.test(publicKey) ? undefined : unhex(publicKey) };
    expect(decode()).toEqual([entry]);
    expect(hex(encodeDirectory([entry]))).toBe(`535542${record}${'00'.repeat(50)}`);
  });

  test('counts a name in bytes, and does not cut it', () => {
    expect(() => encodeDirectory([{ name: 'é'.repeat(8), index: 0 }])).toThrow(coded('INVALID_NAME'));
  });

  const samples = referenceFile('public/ddrp-blob/subdomain');
  test.skipIf(!samples).each([
    ['padded', 'whatever', 3],
    ['unpadded', 'whatever1234567', 255],
  ])("ddrp-js's %s sample is read once its dummy key is removed", (file, name, index) => {
    const record = readFileSync(`${samples}/subdomain-${file}.bin`);
    expect(() => decodeDirectory(holding(record))).toThrow(coded('INVALID_DIRECTORY', /curve/));
    expect(decodeDirectory(holding(record.fill(0, 17)))).toEqual([{ name, index }]);
  });
});
