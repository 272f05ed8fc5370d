import { coded, seededBytes } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  blobSize,
  createMemoryReplica,
  createPeer,
  decodeMessage,
  encodeMessage,
  formatOwnerRecord,
  PROFILES,
  readBlob,
  sealHash,
  syncBlob,
  syncBlobs,
  writeBlob,
} from '../src/index.ts';
import { alice, HOUR, NAME, NOW, owner, same, utf8 } from './support/index.ts';

/** A publisher and a mirror. Each `publish` is stamped a day after the last, and the mirror's clock follows. */
function setUp(profile) {
  const [source, mirror] = [0, 1].map(() => createMemoryReplica({ profile }));
  let now = NOW;
  return {
    source,
    mirror,
    sectorSize: blobSize(profile) / 256,
    publish(edit, { after = 24 * HOUR, ...options } = {}) {
      now += after;
      return writeBlob(source, NAME, edit, { signer: owner, now, ...options });
    },
    sync: ({ peer = createPeer(source), ...options } = {}) =>
      syncBlob(peer, mirror, NAME, { owner: owner.publicKey, now, ...options }),
    read: (key = owner.publicKey) => readBlob(mirror, NAME, { owner: key }),
  };
}

/** An honest peer whose replies pass through `change`. */
function tampering(replica, change) {
  const honest = createPeer(replica);
  return {
    async request(packet) {
      const reply = await honest.request(packet);
      const changed = reply && (await change(decodeMessage(reply, replica)));
      return changed && encodeMessage(changed, replica);
    },
  };
}

const text = (words) => (blob) => blob.write(0, utf8(words));

describe.each(PROFILES)('sync under %s', (profile) => {
  test('fetches the changed sectors alone, and counts the bytes', async () => {
    const { source, publish, sync, read, sectorSize } = setUp(profile);
    await publish((blob) => blob.write(0, seededBytes(5 * sectorSize)));
    expect(await sync()).toMatchObject({
      status: 'updated',
      changed: [0, 1, 2, 3, 4],
      sectorBytes: 5 * sectorSize,
    });

    const { header, blob } = await publish((blob) => blob.write(3 * sectorSize, utf8('edit')));
    const seen = { bytesSent: 0, bytesReceived: 0 };
    const honest = createPeer(source);
    async function request(packet) {
      const reply = await honest.request(packet);
      seen.bytesSent += packet.body.length;
      seen.bytesReceived += reply.body.length;
      return reply;
    }
    expect(await sync({ peer: { request } })).toEqual({
      status: 'updated',
      header,
      changed: [3],
      sectorBytes: sectorSize,
      ...seen,
    });
    expect(same((await read()).blob.read(0, blob.size), blob.read(0, blob.size))).toBe(true);
    expect(await sync()).toMatchObject({ status: 'unchanged', header, changed: [], sectorBytes: 0 });
  });

  test('an update that only clears a sector keeps the others and verifies', async () => {
    const { publish, sync, read, sectorSize } = setUp(profile);
    const data = seededBytes(3 * sectorSize);
    await publish((blob) => blob.write(0, data));
    await sync();
    const { header } = await publish((blob) => blob.clear(sectorSize, sectorSize));
    expect(await sync()).toMatchObject({ changed: [1], sectorBytes: 0 });
    const stored = await read();
    expect(stored.header).toEqual(header);
    expect(same(stored.blob.read(0, data.length), data.fill(0, sectorSize, 2 * sectorSize))).toBe(true);
  });

  test('a non-zero reserved field survives two hops, also when no data changes', async () => {
    const { mirror, publish, sync } = setUp(profile);
    await publish(text('same'));
    await sync();
    const reserved = seededBytes(32);
    await publish(() => {}, { reserved });
    expect(await sync()).toMatchObject({ status: 'updated', changed: [] });
    const third = createMemoryReplica({ profile });
    await syncBlob(createPeer(mirror), third, NAME, { owner: owner.publicKey });
    expect((await readBlob(third, NAME, { owner: owner.publicKey })).header.reserved).toEqual(reserved);
  });

  test("a removed key stops verifying, and the next owner's older timestamp is accepted", async () => {
    const { publish, sync, read } = setUp(profile);
    let records = [formatOwnerRecord(owner.publicKey, { profile })];
    const chain = { txtStrings: async () => records };
    await publish(text('first owner'));
    await sync({ owner: chain });
    expect((await read(chain)).publicKey).toEqual(owner.publicKey);

    records = [];
    await expect(read(chain)).rejects.toThrow(coded('NO_OWNER'));
    await expect(sync({ owner: chain })).rejects.toThrow(coded('NO_OWNER'));
    records = [formatOwnerRecord(alice.publicKey, { profile })];
    await expect(read(chain)).rejects.toThrow(coded('INVALID_SEAL'));
    await expect(sync({ owner: chain })).rejects.toThrow(coded('INVALID_SEAL'));

    await expect(publish(text('x'), { signer: alice })).rejects.toThrow(
      coded('INVALID_SEAL', /belongs to the key/),
    );
    await publish(text('second owner'), { signer: alice, owner: chain, timestamp: NOW - HOUR });
    await sync({ owner: chain });
    expect((await read(chain)).blob.read(0, 12)).toEqual(utf8('second owner'));
  });

  test('a year-2096 timestamp is refused, and the limit is two hours', async () => {
    const { mirror, publish, sync } = setUp(profile);
    const timestamp = 4_000_000_000;
    await expect(publish(text('x'), { timestamp })).rejects.toThrow(coded('FUTURE_TIMESTAMP', /2096/));
    await publish(text('x'), { timestamp, now: timestamp });
    await expect(sync()).rejects.toThrow(coded('FUTURE_TIMESTAMP', /2096/));
    await expect(sync({ now: timestamp - 2 * HOUR - 1 })).rejects.toThrow(coded('FUTURE_TIMESTAMP'));
    expect(await mirror.load(NAME)).toBeUndefined();
    expect((await sync({ now: timestamp - 2 * HOUR })).status).toBe('updated');
  });

  test('keeps the first of two versions with one timestamp, and never goes back', async () => {
    const { publish, sync, read } = setUp(profile);
    const { header } = await publish(text('first'));
    await sync();
    const rival = async (timestamp) => {
      const replica = createMemoryReplica({ profile });
      const written = await writeBlob(replica, NAME, text('rival'), { signer: owner, timestamp });
      return { peer: createPeer(replica), offered: written.header };
    };
    const { peer, offered } = await rival(header.timestamp);
    await expect(sync({ peer })).rejects.toMatchObject({
      code: 'EQUIVOCATION',
      details: { kept: header, offered },
    });
    expect((await sync({ peer: (await rival(header.timestamp - 1)).peer })).status).toBe('unchanged');
    expect((await read()).header).toEqual(header);
    await expect(publish(text('x'), { timestamp: header.timestamp })).rejects.toThrow(
      coded('STALE_TIMESTAMP'),
    );
  });

  test('starts again when the peer moves on in the middle', async () => {
    const { source, publish, sync } = setUp(profile);
    await publish(text('old'));
    const moves = [];
    const peer = tampering(source, async (reply) => {
      if (moves.length === 0) moves.push(await publish(text('new'), { after: 1 }));
      return reply;
    });
    expect((await sync({ peer })).header).toEqual(moves[0].header);
  });

  test('with lying peers a replica holds only what the owner signed, and one honest sync converges', async () => {
    const lie = fc.record({
      how: fc.constantFrom('flip', 'flip', 'flip', 'cut', 'silence', 'replay', 'retype'),
      turn: fc.nat(4),
      at: fc.nat(),
      always: fc.boolean(),
    });
    const round = fc.record({
      sector: fc.nat(2),
      at: fc.nat(4000),
      length: fc.nat(5000),
      clear: fc.boolean(),
      lie,
    });
    let refusals = 0;
    const property = fc.asyncProperty(fc.array(round, { minLength: 2, maxLength: 4 }), async (rounds) => {
      const { source, mirror, publish, sync, read, sectorSize } = setUp(profile);
      const published = [];
      const heard = [];
      for (const { sector, at, length, clear, lie } of rounds) {
        const bytes = clear ? new Uint8Array(length) : seededBytes(length, at);
        published.push(await publish((blob) => blob.write(sector * sectorSize + at, bytes)));
        const honest = createPeer(source);
        let turn = 0;
        async function request(packet) {
          const reply = await honest.request(packet);
          if (reply !== undefined) heard.push(structuredClone(reply));
          const now = turn++;
          if (reply === undefined || (lie.always ? now < lie.turn : now !== lie.turn)) return reply;
          if (lie.how === 'silence') return undefined;
          if (lie.how === 'replay') return heard[lie.at % heard.length];
          if (lie.how === 'retype') return { ...reply, type: lie.at % 13 };
          if (lie.how === 'cut')
            return { ...reply, body: reply.body.subarray(0, lie.at % reply.body.length) };
          reply.body[lie.at % reply.body.length] ^= 1;
          return reply;
        }
        const before = await mirror.load(NAME);
        const failure = await sync({ peer: { request } }).then(
          () => undefined,
          (error) => error,
        );
        const after = await mirror.load(NAME);
        if (failure !== undefined) {
          refusals++;
          expect(failure.name).toBe('StowageError');
          expect(after?.header).toEqual(before?.header);
        }
        if (after === undefined) continue;
        const genuine = published.find(({ header }) => same(sealHash(header), sealHash(after.header)));
        expect(same(after.blob.read(0, 5 * sectorSize), genuine.blob.read(0, 5 * sectorSize))).toBe(true);
        expect(after.header.timestamp).toBeGreaterThanOrEqual(before?.header.timestamp ?? 0);
      }
      await sync();
      expect(sealHash((await read()).header)).toEqual(sealHash(published.at(-1).header));
    });
    await fc.assert(property, { numRuns: 14 });
    expect(refusals).toBeGreaterThan(0);
  });
});

describe('sub-sector sync', () => {
  test('appending 256 bytes moves one chunk of sector data, not a sector', async () => {
    const { publish, sync, read } = setUp('pip3');
    const log = seededBytes(65_536 + 2048).map((byte) => byte | 1);
    await publish((blob) => blob.write(0, log.subarray(0, -256)));
    await sync();
    await publish((blob) => blob.write(blob.usedSize, log.subarray(-256)));
    expect(await sync()).toMatchObject({ changed: [1], sectorBytes: 256 });
    expect(same((await read()).blob.read(0, log.length), log)).toBe(true);
  });

  test.each([
    ['resumes from another value', { lastHash: seededBytes(32) }, 'INVALID_MESSAGE'],
    ['runs past the sector', { data: seededBytes(65_536) }, 'INVALID_MESSAGE'],
    ['has other data', { data: seededBytes(256) }, 'ROOT_MISMATCH'],
    ['is for another sector', { sectorId: 1 }, 'BAD_REPLY'],
    ['is for another name', { name: 'other' }, 'BAD_REPLY'],
  ])('refuses a tail that %s', async (_, change, code) => {
    const { source, publish, sync, read } = setUp('pip3');
    const { header } = await publish((blob) => blob.write(0, seededBytes(1000)));
    await sync();
    await publish((blob) => blob.write(1000, utf8('more')));
    const peer = tampering(source, (reply) => (reply.type === 'SectorRes' ? { ...reply, ...change } : reply));
    await expect(sync({ peer })).rejects.toThrow(coded(code));
    expect((await read()).header).toEqual(header);
  });
});

describe('the rate of updates', () => {
  test('pip3 wants timestamps an hour apart, unless the limit is off', async () => {
    const { publish, sync } = setUp('pip3');
    await publish(text('one'));
    await sync();
    await publish(text('two'), { after: HOUR - 1 });
    await expect(sync()).rejects.toThrow(coded('RATE_LIMITED'));
    await publish(text('three'), { after: 1 });
    expect((await sync()).status).toBe('updated');
    await publish(text('four'), { after: 1 });
    expect((await sync({ rateLimit: false })).status).toBe('updated');
  });

  test('ddrpd charges for sectors with data, 120 s apart, and lets a clearing through', async () => {
    const { mirror, publish, sync } = setUp('ddrpd');
    await publish((blob) => blob.write(0, seededBytes(3 * 65_536)));
    await sync();
    await publish((blob) => blob.clear(65_536), { after: 1 });
    expect((await sync()).changed).toEqual([1, 2]);
    await publish(text('soon'), { after: 100 });
    await expect(sync()).rejects.toMatchObject({ code: 'RATE_LIMITED', details: { retryAfter: 19 } });
    await publish(text('later'), { after: 19 });
    await sync();
    expect((await mirror.load(NAME)).timebank.balance).toBe(512 - 3 - 1);
  });

  test('fnd charges 256 for a first version, and for cleared sectors, until the timebank is empty', async () => {
    const { mirror, publish, sync } = setUp('fnd');
    await publish((blob) => blob.write(0, seededBytes(200 * 4096)));
    await sync();
    await publish((blob) => blob.clear(), { after: 120 });
    await sync();
    expect((await mirror.load(NAME)).timebank.balance).toBe(512 - 256 - 200);
    await publish((blob) => blob.write(0, seededBytes(57 * 4096)), { after: 120 });
    await expect(sync()).rejects.toMatchObject({ code: 'RATE_LIMITED', details: { retryAfter: 337 - 120 } });
  });
});

test('a peer that never answers times out or is cancelled, and holds the writer lock till then', async () => {
  const { sync } = setUp('pip3');
  const peer = { request: () => new Promise(() => {}) };
  await expect(sync({ peer, timeout: 10 })).rejects.toThrow(coded('TIMEOUT'));
  const controller = new AbortController();
  const waiting = sync({ peer, signal: controller.signal });
  await expect(sync()).rejects.toThrow(coded('LOCKED'));
  controller.abort();
  await expect(waiting).rejects.toThrow(coded('ABORTED'));
  await expect(sync()).rejects.toThrow(coded('BLOB_NOT_FOUND'));
});

test('a failed edit, and changes to what was read, leave a replica as it was', async () => {
  const { source, publish } = setUp('pip3');
  const { blob, header } = await publish(text('kept'));
  blob.clear();
  header.root.fill(0);
  await expect(publish((blob) => blob.clear().write(2 ** 24, utf8('x')))).rejects.toThrow(
    coded('OUT_OF_BOUNDS'),
  );
  expect((await readBlob(source, NAME, { owner: owner.publicKey })).blob.read(0, 4)).toEqual(utf8('kept'));
});

test("one key given for many names does not replace a stored name's key, and a change is reported", async () => {
  const { mirror, publish, sync, read } = setUp('pip3');
  await publish(text('genuine'));
  await sync();
  const hers = createMemoryReplica();
  for (const name of [NAME, 'alice']) await writeBlob(hers, name, text('older'), { signer: alice, now: NOW });
  const syncAll = async (options) => syncBlobs(createPeer(hers), mirror, await hers.names(), options);

  expect(await syncAll({ owner: alice.publicKey })).toMatchObject([
    { name: 'alice', status: 'updated', formerKey: undefined },
    { name: NAME, status: 'failed', error: { code: 'KEY_CHANGED' } },
  ]);
  expect((await read()).blob.read(0, 7)).toEqual(utf8('genuine'));
  const chain = { txtStrings: async () => [formatOwnerRecord(alice.publicKey)] };
  expect((await syncAll({ owner: chain }))[1]).toMatchObject({
    status: 'updated',
    formerKey: owner.publicKey,
  });
});

test('a peer that stops answering is waited for once, not once for each name', async () => {
  let requests = 0;
  const peer = { request: () => new Promise(() => requests++) };
  const outcomes = await syncBlobs(peer, createMemoryReplica(), ['a', 'b'], {
    owner: owner.publicKey,
    timeout: 5,
  });
  expect([requests, ...outcomes.map(({ error }) => error.code)]).toEqual([1, 'TIMEOUT', 'TIMEOUT']);
});

test("a replica cannot pass one name's version for another's", async () => {
  const { source, publish } = setUp('pip3');
  await publish(text('mine'));
  const replica = { ...source, load: () => source.load(NAME) };
  await expect(readBlob(replica, 'other', { owner: owner.publicKey })).rejects.toThrow(
    coded('BLOB_NOT_FOUND'),
  );
});

test('no sector is fetched for a base that the header does not sign', async () => {
  const { source, publish, sync } = setUp('pip3');
  await publish(text('mine'));
  const types = new Set();
  const peer = tampering(source, (reply) => {
    types.add(reply.type);
    return reply.type === 'TreeBaseRes' ? { ...reply, base: reply.base.fill(1, 0, 1) } : reply;
  });
  await expect(sync({ peer })).rejects.toThrow(coded('ROOT_MISMATCH'));
  expect([...types]).toEqual(['Update', 'TreeBaseRes']);
});

test('a sync or a write that is cancelled in its last step stores nothing', async () => {
  const { source, mirror, publish, sync } = setUp('pip3');
  const [writing, syncing] = [new AbortController(), new AbortController()];
  function sign(hash, scheme) {
    writing.abort();
    return owner.sign(hash, scheme);
  }
  const write = publish(text('x'), { signer: { ...owner, sign }, signal: writing.signal });
  await expect(write).rejects.toThrow(coded('ABORTED'));
  expect(await source.names()).toEqual([]);

  await publish(text('x'));
  await expect(sync({ signal: syncing.signal, onProgress: () => syncing.abort() })).rejects.toThrow(
    coded('ABORTED'),
  );
  expect(await mirror.names()).toEqual([]);
});

test('a local write does not refill the timebank', async () => {
  const { mirror, publish, sync } = setUp('fnd');
  await publish(text('x'));
  await sync();
  await writeBlob(mirror, NAME, text('y'), { signer: owner });
  expect((await mirror.load(NAME)).timebank.balance).toBe(256);
});
