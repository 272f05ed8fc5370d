import { readFileSync } from 'node:fs';
import { concatBytes } from '@x/primitives';
import { fuzzDecoder, hex, seededBytes, unhex } from '@x/testing';
import { expect } from 'vitest';
import { createHsdClient } from '../src/adapters/hsd.ts';
import { rulesOf } from '../src/format/profiles.ts';
import { decodeName, decodeVersion, encodeVersion } from '../src/format/stored-version.ts';
import {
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
import { alice, fixture, NAME, NOW, owner, same, utf8, vectors } from './support.ts';

const sign = (blob) => signBlob(blob, { name: NAME, signer: owner, timestamp: NOW });

const headerFile = readFileSync(fixture('header-v1.json'));
fuzzDecoder(
  'header files',
  () => [headerFile],
  (bytes) => {
    const header = parseHeader(bytes);
    verifyHeader(header, owner.publicKey);
    expect(sealHash(header)).toEqual(sealHash(parseHeader(headerFile)));
  },
);

const blobs = Object.fromEntries(
  PROFILES.map((profile) => [profile, new SparseBlob({ profile }).write(0, seededBytes(5000))]),
);
fuzzDecoder(
  'proof files',
  () =>
    Promise.all(
      Object.values(blobs).map(async (blob) =>
        utf8(formatProof({ header: await sign(blob), proof: proveRange(blob, 4000, 50) })),
      ),
    ),
  (bytes) => {
    const { header, proof } = parseProof(bytes);
    const proven = verifyRange(proof, header, owner.publicKey);
    expect(same(proven, blobs[header.profile].read(proof.offset, proof.length))).toBe(true);
  },
);

for (const profile of ['pip3', 'ddrpd']) {
  const bodies = vectors('messages').filter(
    (vector) => vector.profile === profile && typeof vector.body === 'string',
  );
  fuzzDecoder(
    `${profile} messages`,
    () => bodies.map(({ typeId, body }) => Uint8Array.of(typeId, ...unhex(body))),
    (bytes) => {
      const packet = { type: bytes[0], body: bytes.subarray(1) };
      expect(encodeMessage(decodeMessage(packet, { profile }), { profile })).toEqual(packet);
    },
  );
}

fuzzDecoder(
  'resources',
  () =>
    vectors('ownerKey')
      .filter(({ key }) => key.pip3 !== null)
      .map(({ resource }) => unhex(resource)),
  (bytes) => {
    const { publicKey } = findOwnerKey(decodeTxtStrings(bytes));
    expect(Buffer.from(bytes).toString('latin1').toLowerCase()).toContain(
      formatOwnerRecord(publicKey).toLowerCase(),
    );
  },
);

fuzzDecoder(
  'replies of hsd',
  () => [utf8(JSON.stringify(vectors('hsdRpc').find(({ name }) => name === 'registered').reply))],
  async (bytes) => {
    const client = createHsdClient('http://127.0.0.1', { fetch: async () => new Response(bytes) });
    for (const text of await client.txtStrings(NAME)) {
      expect(Buffer.from(bytes).toString().toLowerCase()).toContain(hex(Buffer.from(text, 'latin1')));
    }
  },
);

fuzzDecoder(
  'partition tables',
  () =>
    vectors('partitions')
      .filter(({ valid }) => valid)
      .map(({ table }) => unhex(table)),
  (bytes) => {
    let end = 0;
    for (const { name, firstByte, lastByte } of decodePartitions(new SparseBlob().write(0, bytes))) {
      expect(name).toMatch(/^[^.]+$/);
      expect(end < firstByte && firstByte <= lastByte && lastByte < 2 ** 24).toBe(true);
      end = lastByte;
    }
  },
);

fuzzDecoder(
  'subdomain directories',
  () => [
    encodeDirectory([
      { name: 'é', index: 1, publicKey: alice.publicKey },
      { name: 'bob', index: 2 },
    ]),
  ],
  (bytes) => {
    const blob = new SparseBlob({ profile: 'fnd' }).write(0, bytes);
    const entries = decodeDirectory(blob);
    if (entries.length > 0) expect(encodeDirectory(entries)).toEqual(blob.read(0, 53 + 50 * entries.length));
  },
);

const stored = new SparseBlob({ profile: 'fnd' }).write(4000, seededBytes(200));
fuzzDecoder(
  'stored versions',
  async () => {
    const timebank = { balance: 9, chargedAt: NOW };
    return [
      concatBytes([
        ...encodeVersion({ header: await sign(stored), blob: stored, publicKey: owner.publicKey, timebank }),
      ]),
    ];
  },
  (bytes) => {
    const name = decodeName(bytes, 'the file');
    const { header, blob } = decodeVersion(bytes, 'the file', rulesOf('fnd'));
    expect([name, header.name, header.timestamp]).toEqual([NAME, NAME, NOW]);
    expect(same(blob.read(0, blob.size), stored.read(0, stored.size))).toBe(true);
  },
);
