import { cpSync } from 'node:fs';
import { coded, scratchDirectory } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openStore } from '../src/adapters/node/index.ts';
import { layOutPartitions } from '../src/format/subdomains/partition-layout.ts';
import { encodeFixedTable } from '../src/format/subdomains/partition-padding.ts';
import { tableRecords } from '../src/format/subdomains/partitions.ts';
import {
  createMemoryReplica,
  createPeer,
  decodePartitions,
  delegatePartitions,
  getFile,
  putFile,
  readBlob,
  SparseBlob,
  syncBlobs,
  writeBlob,
} from '../src/index.ts';
import { alice, bob, fixture, NAME, NOW, owner, utf8 } from './support/index.ts';

const trust = { owner: owner.publicKey, rateLimit: false };
const part = (name, size = 1024, { publicKey } = name === 'bob' ? bob : alice) => ({ name, publicKey, size });
const statuses = (outcomes) => outcomes.map(({ name, status }) => `${name.split('.')[0]} ${status}`);

function helpers(replica, topLevel = NAME) {
  const nameOf = (label) => (label ? `${label}.${topLevel}` : topLevel);
  return {
    replica,
    delegate: (wanted, options?) =>
      delegatePartitions(replica, topLevel, wanted, { signer: owner, ...options }),
    async read(label?) {
      const { blob, firstByte } = await readBlob(replica, nameOf(label), trust);
      return new TextDecoder().decode(blob.read(firstByte, blob.usedSize - firstByte));
    },
    write: (label, signer, text, options?) =>
      writeBlob(replica, nameOf(label), (blob, at) => blob.write(at, utf8(text)), { signer, ...options }),
  };
}

async function withAliceAndBob() {
  const made = helpers(createMemoryReplica());
  await made.delegate([part('alice'), part('bob')]);
  await made.write('alice', alice, 'by alice');
  await made.write('bob', bob, 'by bob');
  return made;
}

test('adding, reordering, growing the last and removing the first leave the others readable', async () => {
  const { delegate, read, write } = await withAliceAndBob();
  expect((await delegate([part('carol'), part('bob'), part('alice')])).displaced).toEqual([]);
  await write('carol', alice, 'by carol');
  await delegate([part('alice'), part('bob'), part('carol', 2 ** 20)]);
  await write('', owner, 'by the owner');
  expect([await read('alice'), await read('bob')]).toEqual(['by alice', 'by bob']);

  const { displaced, partitions } = await delegate([part('bob')], { force: true });
  expect(displaced).toEqual(['alice', 'carol'].map((name) => ({ name, change: 'removed' })));
  expect(partitions.map(({ name }) => name)).toEqual(['bob']);
  expect([await read('bob'), await read()]).toEqual(['by bob', 'by the owner']);
  await delegate([], { force: true });
  expect(await read()).toBe('by the owner');
});

test.each([
  ['removed', [part('bob')]],
  ['moved', [part('alice', 2048), part('bob')]],
  ['shrunk', [part('alice', 7), part('bob')]],
  ['given to another key', [part('alice', 1024, bob), part('bob')]],
])('a partition with data is %s only by force, and then syncs skip it', async (change, wanted) => {
  const { replica, delegate, read, write } = await withAliceAndBob();
  // Quick writes are stamped ahead of the clock, and so ahead of the next table.
  await write('alice', alice, 'by alice', { timestamp: Math.floor(Date.now() / 1000) + 1000 });
  const sync = async (mirror) => syncBlobs(createPeer(replica), mirror, await replica.names(), trust);
  const old = createMemoryReplica();
  await sync(old);

  await expect(delegate(wanted)).rejects.toMatchObject({ code: 'STRANDED_DATA', details: { change } });
  expect(await read('alice')).toBe('by alice');
  await delegate(wanted, { force: true });
  expect(await read('bob')).toBe('by bob');
  expect(statuses(await sync(old))).toEqual([`${NAME} updated`, 'alice skipped', 'bob unchanged']);
  expect(statuses(await sync(createMemoryReplica()))).toEqual([
    `${NAME} updated`,
    'alice skipped',
    'bob updated',
  ]);
});

test('a forged subdomain fails a sync, and is not skipped', async () => {
  const { replica } = await withAliceAndBob();
  await replica.update(`alice.${NAME}`, async (stored) => ({
    ...stored,
    header: { ...stored.header, timestamp: stored.header.timestamp + 100 },
  }));
  const outcomes = await syncBlobs(createPeer(replica), createMemoryReplica(), await replica.names(), trust);
  expect(statuses(outcomes)).toEqual([`${NAME} updated`, 'alice failed', 'bob updated']);
});

test('shrinking is free while the data fits, and a file counts with its zeros', async () => {
  const { replica, delegate } = await withAliceAndBob();
  await delegate([part('alice', 100), part('bob', 6)]);
  await putFile(replica, `alice.${NAME}`, new Uint8Array(50), { signer: alice });
  await expect(delegate([part('alice', 62), part('bob', 6)])).rejects.toThrow(coded('STRANDED_DATA'));
  await delegate([part('alice', 63), part('bob', 6)]);
});

test("the owner's file moves out of the way by itself, and raw bytes only by force", async () => {
  const { replica, delegate, read, write } = helpers(createMemoryReplica());
  await putFile(replica, NAME, 'mine\0', { signer: owner });
  for (const wanted of [[part('alice')], [part('alice'), part('bob')], []]) {
    await delegate(wanted);
    expect((await getFile(replica, NAME, trust)).content).toEqual(utf8('mine\0'));
  }
  await write('', owner, 'raw', { replace: true });
  await expect(delegate([part('alice')])).rejects.toThrow(coded('OUTSIDE_PARTITION', /owner has data/));
  await delegate([part('alice')], { force: true });
  expect(await read()).toBe('raw');
});

test('a crowded blob reserves less room for its table, and one that is too full is refused', async () => {
  const { delegate } = helpers(createMemoryReplica());
  await expect(delegate([part('alice', 2 ** 24 - 121)])).rejects.toThrow(coded('INVALID_PARTITIONS'));
  await expect(delegate([part('alice'), part('alice')])).rejects.toThrow(
    coded('INVALID_PARTITIONS', /twice/),
  );
  expect((await delegate([part('alice', 2 ** 24 - 122)])).partitions[0].firstByte).toBe(122);
});

test("replacing drops a former owner's delegations, and any other write reports them", async () => {
  const asNewOwner = { owner: bob.publicKey };
  const replaced = await (await withAliceAndBob()).write('', bob, 'new', { ...asNewOwner, replace: true });
  expect(replaced).toMatchObject({ partitions: [], firstByte: 0, formerKey: owner.publicKey });
  const { replica } = await withAliceAndBob();
  expect((await putFile(replica, NAME, 'new', { signer: bob, ...asNewOwner })).partitions).toEqual([]);

  const { write } = await withAliceAndBob();
  expect(await write('', owner, 'x', { replace: true })).toMatchObject({
    partitions: [{}, {}],
    formerKey: undefined,
  });
  expect(await write('', bob, 'x', asNewOwner)).toMatchObject({
    partitions: [{}, {}],
    formerKey: owner.publicKey,
  });
});

describe('a table with no room after it, as the first release wrote them', () => {
  async function frozen() {
    const directory = scratchDirectory();
    cpSync(fixture('subdomains-v1'), directory, { recursive: true });
    const made = helpers(await openStore(directory), 'frozen');
    return { ...made, readAll: (...labels) => Promise.all(labels.map((label) => made.read(label))) };
  }

  test('reads as it did, also after a removal or a change of nothing', async () => {
    const { delegate, readAll } = await frozen();
    const notes = ["the owner's note", "bob's note", "alice's note"];
    expect(await readAll('', 'bob', 'alice')).toEqual(notes);
    expect((await delegate((present) => present)).changed).toEqual([]);
    await delegate([part('bob')], { force: true });
    expect(await readAll('', 'bob')).toEqual(notes.slice(0, 2));
  });

  test('grows only by force, which moves the first partition and no other', async () => {
    const { replica, delegate, readAll } = await frozen();
    await putFile(replica, 'frozen', 'a file', { signer: owner });
    const addCarol = (present) => [...present, part('carol')];
    await expect(delegate(addCarol)).rejects.toThrow(coded('STRANDED_DATA', /alice/));
    expect((await delegate(addCarol, { force: true })).displaced).toEqual([
      { name: 'alice', change: 'moved' },
    ]);
    expect(await readAll('bob')).toEqual(["bob's note"]);
  });

  test("grows only by force even if the first partition's data is in another store", async () => {
    const { replica, delegate } = await frozen();
    await putFile(replica, 'frozen', 'a file', { signer: owner });
    await replica.remove('alice.frozen');
    await expect(delegate((present) => [...present, part('carol')])).rejects.toThrow(
      coded('STRANDED_DATA', /alice.*other stores/),
    );
  });
});

test('after any run of changes, the table reads back as planned and only growth moves a partition', () => {
  const sizes = fc.dictionary(fc.constantFrom(...'abcde'), fc.constantFrom(1, 114, 1000, 300_000));
  const property = fc.property(fc.array(sizes, { minLength: 2, maxLength: 4 }), (steps) => {
    let current = [];
    for (const step of steps) {
      const wanted = Object.entries(step).map(([name, size]) => part(name, size));
      const { table, partitions, endByte } = layOutPartitions(wanted, current, NOW, {
        minEnd: 0,
        maxEnd: 2 ** 24,
      });
      const blob = new SparseBlob().write(0, table);
      expect(decodePartitions(blob)).toEqual(partitions);
      expect((tableRecords(blob).at(-1)?.lastByte ?? -1) + 1).toBe(endByte);
      expect(Object.fromEntries(partitions.map((p) => [p.name, p.lastByte + 1 - p.firstByte]))).toEqual({
        ...step,
      });
      for (const old of current.filter((p) => step[p.name] <= p.lastByte + 1 - p.firstByte)) {
        expect(partitions.find(({ name }) => name === old.name).firstByte).toBe(old.firstByte);
      }
      current = partitions;
    }
  });
  fc.assert(property, { numRuns: 30 });
});

test.each([122, 136, 138, 16_393, 16_394, 16_395, 262_155, 262_156])(
  'a partition can start at byte %d, around where a length prefix grows',
  (firstByte) => {
    const partitions = [
      { name: 'a', publicKey: alice.publicKey, timestamp: NOW, firstByte, lastByte: 2 ** 20 - 1 },
    ];
    expect(decodePartitions(new SparseBlob().write(0, encodeFixedTable(partitions, 2 ** 20)))).toEqual(
      partitions,
    );
  },
);
