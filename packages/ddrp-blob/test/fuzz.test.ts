import { readFileSync } from 'node:fs';
import { concatBytes } from '@x/primitives';
import { fuzzDecoder, hex, seededBytes, unhex } from '@x/testing';
import { expect } from 'vitest';
import { createHsdClient } from '../src/adapters/hsd.ts';
import { createBlobHandler, openHttpPeer } from '../src/adapters/http/index.ts';
import { decodeEnvelope } from '../src/format/file-envelope.ts';
import { rulesOf } from '../src/format/profiles.ts';
import { decodePushedUpdate, encodePushedUpdate } from '../src/format/store/pushed-update.ts';
import { encodeSectorIndex } from '../src/format/store/sector-index.ts';
import { parseNames } from '../src/format/store/store-files.ts';
import { decodeName, decodeVersion, encodeVersion } from '../src/format/store/stored-version.ts';
import {
  createMemoryReplica,
  decodeDirectory,
  decodeMessage,
  decodePartitions,
  decodeTxtStrings,
  encodeDirectory,
  encodeMessage,
  findOwnerKey,
  formatOwnerRecord,
  formatProof,
  PROFILES,
  parseHeader,
  parseProof,
  proveRange,
  SparseBlob,
  sealHash,
  signBlob,
  verifyHeader,
  verifyRange,
} from '../src/index.ts';
import { alice, bob, fixture, NAME, NOW, owner, same, utf8, vectors } from './support/index.ts';

const sign = (blob) => signBlob(blob, { name: NAME, signer: owner, timestamp: NOW });
const flipped = (bytes) => bytes.map((byte, i) => (i === 0 ? byte ^ 1 : byte));

const headerFile = readFileSync(fixture('header-v1.json'));
fuzzDecoder('header files', () => [headerFile], {
  decode(bytes) {
    const header = parseHeader(bytes);
    verifyHeader(header, owner.publicKey);
    return header;
  },
  check: (header) => expect(sealHash(header)).toEqual(sealHash(parseHeader(headerFile))),
  plantFault: (header) => ({ ...header, timestamp: header.timestamp + 1 }),
});

const blobs = Object.fromEntries(
  PROFILES.map((profile) => [profile, new SparseBlob({ profile }).write(0, seededBytes(5000))]),
);
const proofOf = async (blob) =>
  utf8(formatProof({ header: await sign(blob), proof: proveRange(blob, 4000, 50) }));
fuzzDecoder('proof files', () => Promise.all(Object.values(blobs).map(proofOf)), {
  decode(bytes) {
    const { header, proof } = parseProof(bytes);
    return { header, proof, proven: verifyRange(proof, header, owner.publicKey) };
  },
  check: ({ header, proof, proven }) =>
    expect(same(proven, blobs[header.profile].read(proof.offset, proof.length))).toBe(true),
  plantFault: (result) => ({ ...result, proven: flipped(result.proven) }),
});

for (const profile of ['pip3', 'ddrpd']) {
  const bodies = vectors('messages').filter(
    (vector) => vector.profile === profile && typeof vector.body === 'string',
  );
  fuzzDecoder(
    `${profile} messages`,
    () => bodies.map(({ typeId, body }) => Uint8Array.of(typeId, ...unhex(body))),
    {
      decode: (bytes) => decodeMessage({ type: bytes[0], body: bytes.subarray(1) }, { profile }),
      check(message, bytes) {
        const { type, body } = encodeMessage(message, { profile });
        expect(hex([type, ...body])).toBe(hex(bytes));
      },
      plantFault: () => ({ type: 'TreeBaseReq', name: 'another' }),
    },
  );
}

const resources = vectors('ownerKey').filter(({ key }) => key.pip3 !== null);
fuzzDecoder('resources', () => resources.map(({ resource }) => unhex(resource)), {
  decode: (bytes) => findOwnerKey(decodeTxtStrings(bytes)).publicKey,
  check: (publicKey, bytes) =>
    expect(Buffer.from(bytes).toString('latin1').toLowerCase()).toContain(
      formatOwnerRecord(publicKey).toLowerCase(),
    ),
  plantFault: () => bob.publicKey,
});

const hsdReply = vectors('hsdRpc').find(({ name }) => name === 'registered').reply;
fuzzDecoder('replies of hsd', () => [utf8(JSON.stringify(hsdReply))], {
  decode: (bytes) =>
    createHsdClient('http://127.0.0.1', { fetch: async () => new Response(bytes) }).txtStrings(NAME),
  check(strings, bytes) {
    for (const text of strings) {
      expect(Buffer.from(bytes).toString().toLowerCase()).toContain(hex(Buffer.from(text, 'latin1')));
    }
  },
  plantFault: (strings) => [...strings, 'invented'],
});

const tables = vectors('partitions').filter(({ valid, records }) => valid && records.length > 0);
fuzzDecoder('partition tables', () => tables.map(({ table }) => unhex(table)), {
  decode: (bytes) => decodePartitions(new SparseBlob().write(0, bytes)),
  check(partitions, bytes) {
    let end = 0;
    for (const { name, publicKey, firstByte, lastByte } of partitions) {
      expect(name).toMatch(/^[^.]+$/);
      expect(end < firstByte && firstByte <= lastByte && lastByte < 2 ** 24).toBe(true);
      expect(hex(bytes).padEnd(2 * bytes.length + 74, '0')).toContain(
        hex(publicKey) + lastByte.toString(16).padStart(8, '0'),
      );
      end = lastByte;
    }
  },
  plantFault: ([first, ...rest]) => [{ ...first, lastByte: first.lastByte - 1 }, ...rest],
});

const entries = [
  { name: 'é', index: 1, publicKey: alice.publicKey },
  { name: 'bob', index: 2 },
];
const fndBlob = (bytes) => new SparseBlob({ profile: 'fnd' }).write(0, bytes);
fuzzDecoder('subdomain directories', () => [encodeDirectory(entries)], {
  decode: (bytes) => decodeDirectory(fndBlob(bytes)),
  check(found, bytes) {
    if (found.length > 0)
      expect(encodeDirectory(found)).toEqual(fndBlob(bytes).read(0, 53 + 50 * found.length));
  },
  plantFault: (found) => found.slice(0, 1),
});

const stored = new SparseBlob({ profile: 'fnd' }).write(4000, seededBytes(200));
const version = { header: await sign(stored), blob: stored, publicKey: owner.publicKey };
fuzzDecoder(
  'blob files',
  () => [concatBytes([...encodeVersion({ ...version, timebank: { balance: 9, chargedAt: NOW } })])],
  {
    decode: (bytes) => ({
      name: decodeName(bytes, 'the file'),
      ...decodeVersion(bytes, 'the file', rulesOf('fnd')),
    }),
    check({ name, header, blob }) {
      expect([name, header.name, header.timestamp]).toEqual([NAME, NAME, NOW]);
      expect(same(blob.read(0, blob.size), stored.read(0, stored.size))).toBe(true);
    },
    plantFault: (result) => ({ ...result, blob: result.blob.write(9, utf8('x')) }),
  },
);

/** The same format by its description: lengths and parts in turn, up to a length of zero. */
function plainContent(bytes) {
  let rest = Buffer.concat([bytes, Buffer.alloc(1000)]).subarray(9, 1000);
  const parts = [];
  for (; rest.length >= 4 && rest.readUInt32BE() > 0; rest = rest.subarray(4 + rest.readUInt32BE())) {
    parts.push(rest.subarray(4, 4 + rest.readUInt32BE()));
  }
  return Buffer.concat(parts);
}
fuzzDecoder('file envelopes', () => [utf8('STOWFILE\x01\0\0\0\x06first\0\0\0\0\x08second\0\0')], {
  decode: (bytes) => decodeEnvelope(fndBlob(bytes), 0, 1000).content,
  check: (content, bytes) => expect(hex(content)).toBe(hex(plainContent(bytes))),
  plantFault: (content) => content.subarray(0, -1),
});

fuzzDecoder('pushed updates', () => [readFileSync(fixture('http-v1/update.bin'))], {
  decode: (bytes) => decodePushedUpdate(bytes, rulesOf('pip3')),
  check: (update, bytes) => expect(hex(encodePushedUpdate(update))).toBe(hex(bytes)),
  plantFault: ({ header, patches }) => ({ header, patches: patches.map((patch) => ({ ...patch, keep: 0 })) }),
});

fuzzDecoder('lists of names', () => [readFileSync(fixture('http-v1/store/names.json'))], {
  decode: (bytes) => parseNames(bytes, 'BAD_REPLY'),
  check: (names, bytes) =>
    expect(new Set(names)).toEqual(new Set(JSON.parse(Buffer.from(bytes).toString().trim()).names)),
  plantFault: (names) => names.slice(1),
});

// The server refuses to send the whole file, so that an index which the client distrusts shows as an error.
const replica = createMemoryReplica(stored);
await replica.update(NAME, async () => version);
const handle = createBlobHandler(replica);
fuzzDecoder('sector indexes', () => [encodeSectorIndex(stored).subarray(0, 1161)], {
  async decode(index) {
    async function fetch(url, init) {
      const [, first, last] = /(\d+)-(\d+)/.exec(init.headers.get('range')) ?? [];
      if (url.endsWith('.index'))
        return new Response(index.slice(Number(first), Number(last) + 1), { status: 206 });
      return url.endsWith('.blob') && !first
        ? new Response(null, { status: 403 })
        : handle(new Request(url, init));
    }
    const peer = await openHttpPeer('http://127.0.0.1', { fetch });
    const ask = async (request) =>
      decodeMessage(await peer.request(encodeMessage({ name: NAME, ...request }, peer)), peer);
    return {
      base: (await ask({ type: 'TreeBaseReq' })).base,
      sector: (await ask({ type: 'SectorReq', sectorId: 1 })).data,
    };
  },
  check: ({ base, sector }) =>
    expect([same(base, stored.base()), same(sector, stored.sector(1))]).toEqual([true, true]),
  plantFault: (result) => ({ ...result, sector: flipped(result.sector) }),
});
