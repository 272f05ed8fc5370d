import { readFileSync } from 'node:fs';
import { coded, hex, savedForms, seededBytes, unhex, vectorBytes } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rulesOf } from '../src/format/profiles.ts';
import { isSignedBy } from '../src/format/signatures.ts';
import {
  createSigner,
  formatHeader,
  formatOwnerRecord,
  formatProof,
  generateKey,
  loadBlob,
  PROFILES,
  parseHeader,
  parseProof,
  proveRange,
  SparseBlob,
  sealHash,
  signBlob,
  verifyBlob,
  verifyHeader,
  verifyRange,
  verifySector,
} from '../src/index.ts';
import { alice, BACKENDS, fixture, NAME, NOW, owner, same, utf8, vectors } from './support/index.ts';

const signed = (blob, options = {}) =>
  signBlob(blob, { name: NAME, signer: owner, timestamp: NOW, ...options });

test.each(vectors('seal'))(
  '$profile seal of $name at $timestamp',
  async ({ profile, name, timestamp, ...vector }) => {
    const header = { profile, name, timestamp, root: unhex(vector.root), reserved: unhex(vector.reserved) };
    const signer = createSigner(vectorBytes(vector.privateKey));
    const signature = await signer.sign(sealHash(header), rulesOf(profile).scheme);
    expect([sealHash(header), signature].map(hex)).toEqual([vector.sealHash, vector.signature]);
    expect(hex(verifyHeader({ ...header, signature }, signer.publicKey))).toBe(vector.publicKey);
  },
);

test.each(vectors('signatureVerify'))('$profile signature: $name', ({ profile, valid, ...vector }) => {
  const [signature, hash, key] = [vector.signature, vector.sealHash, vector.publicKey].map(unhex);
  expect(isSignedBy(rulesOf(profile).scheme, signature, hash, key)).toBe(valid);
});

describe.each(PROFILES)('under %s', (profile) => {
  const data = seededBytes(200_000);
  const blob = new SparseBlob({ profile }).write(0, data);

  test('every signed field, the key and the data are checked', async () => {
    const header = await signed(blob);
    expect((await verifyBlob(data, header, owner.publicKey)).blob.profile).toBe(profile);
    const other = seededBytes(32);
    for (const change of [{ name: 'other' }, { timestamp: NOW + 1 }, { root: other }, { reserved: other }]) {
      expect(() => verifyHeader({ ...header, ...change }, owner.publicKey)).toThrow(
        coded('INVALID_SEAL', /[0-9a-f]$/),
      );
    }
    expect(() => verifyHeader(header, alice.publicKey)).toThrow(coded('INVALID_SEAL'));
    await expect(verifyBlob(data.subarray(1), header, owner.publicKey)).rejects.toThrow(
      coded('ROOT_MISMATCH'),
    );
  });

  test('a failure names the profile that would have passed, and only if all of it would', async () => {
    const header = await signed(blob);
    const records = PROFILES.map((form) => formatOwnerRecord(owner.publicKey, { profile: form }));
    const hinted = expect.objectContaining({ details: { passesAs: profile } });
    for (const wrong of PROFILES.filter((candidate) => candidate !== profile)) {
      const mislabelled = parseHeader(formatHeader({ ...header, profile: wrong }));
      await expect(verifyBlob(data, mislabelled, records)).rejects.toThrow(hinted);
      expect(() => verifyRange(proveRange(blob, 5, 5), mislabelled, records)).toThrow(hinted);
      expect(() =>
        verifySector(blob.sector(1), 1, blob.proveSector(1), header.root, { profile: wrong }),
      ).toThrow(hinted);
      const failure = await verifyBlob('other data', mislabelled, records).catch((error) => error);
      expect([failure.code, failure.details]).toEqual(['INVALID_SEAL', {}]);
    }
  });

  test.each(BACKENDS)(
    'any range verifies from key, header and proof alone, and no changed bit does (%s)',
    async (backend) => {
      const header = await signed(blob);
      const start = fc.oneof(fc.nat(210_000), fc.constantFrom(0, 256, 4096, 65_535, blob.size - 1));
      const length = fc.oneof(fc.integer({ min: 1, max: 140_000 }), fc.constantFrom(1, 256, 65_536));
      const property = fc.property(start, length, fc.nat(), (offset, wanted, flip) => {
        const proof = proveRange(blob, offset, Math.min(wanted, blob.size - offset));
        const copy = parseProof(formatProof({ header, proof }));
        const expected = new Uint8Array(proof.length);
        expected.set(data.subarray(offset, offset + proof.length));
        const verify = (candidate) => verifyRange(candidate, copy.header, owner.publicKey, { backend });
        expect(same(verify(copy.proof), expected)).toBe(true);
        const parts = ['pieces', 'hashesBefore', 'hashesAfter', 'paths'].filter(
          (part) => proof[part].length > 0,
        );
        const part = copy.proof[parts[flip % parts.length]];
        part[flip % part.length] ^= 1;
        expect(() => verify(copy.proof)).toThrow(coded('INVALID_PROOF'));
      });
      fc.assert(property, { numRuns: 15 });
    },
  );

  test('a proof does not hold at another offset', async () => {
    const header = await signed(blob);
    const proof = proveRange(blob, 0, 10);
    for (const offset of [4096, blob.sectorSize]) {
      expect(() => verifyRange({ ...proof, offset }, header, owner.publicKey)).toThrow(
        coded('INVALID_PROOF'),
      );
    }
  });
});

test('a blob too large for fnd is still recognised as ddrpd', async () => {
  const data = seededBytes(2 ** 20 + 1);
  const header = await signed(await loadBlob(data, { profile: 'ddrpd' }));
  await expect(verifyBlob(data, { ...header, profile: 'fnd' }, owner.publicKey)).rejects.toThrow(
    /under the ddrpd/,
  );
});

test.each([-1, 2 ** 32, 1.5])('refuses the timestamp %d, which a node would wrap', async (timestamp) => {
  await expect(signed(new SparseBlob(), { timestamp })).rejects.toThrow(coded('INVALID_ARGUMENT'));
});

test('a wallet can sign, and a wrong signature from it is not passed on', async () => {
  const wallet = { publicKey: owner.publicKey, sign: async (hash, scheme) => owner.sign(hash, scheme) };
  expect(await signed(new SparseBlob(), { signer: wallet })).toEqual(await signed(new SparseBlob()));
  const faulty = { ...wallet, sign: alice.sign };
  await expect(signed(new SparseBlob(), { signer: faulty })).rejects.toThrow(coded('INVALID_SEAL'));
});

test('new keys differ, and keys outside the group are refused without being quoted', () => {
  expect(createSigner(generateKey()).publicKey).not.toEqual(createSigner(generateKey()).publicKey);
  for (const key of ['00'.repeat(32), 'ff'.repeat(32), 'abc']) {
    expect(() => createSigner(key)).toThrow(coded('INVALID_KEY', /^(?!.*(0000|ffff|abc))/));
  }
});

describe('the header and proof files', () => {
  const [headerText, proofText] = ['header', 'proof'].map((kind) =>
    readFileSync(fixture(`${kind}-v1.json`), 'utf8'),
  );

  test('of version 1 still verify, and are still what we write', async () => {
    const blob = await loadBlob('A blob that every later release must read.');
    const header = await signed(blob, { name: 'frozen' });
    expect(formatHeader(header)).toBe(headerText);
    expect(formatProof({ header, proof: proveRange(blob, 2, 4) })).toBe(proofText);
    expect(verifyRange(parseProof(proofText).proof, parseHeader(headerText), owner.publicKey)).toEqual(
      utf8('blob'),
    );
  });

  test.each([
    ['header', headerText, parseHeader, 'MALFORMED_HEADER'],
    ['proof', proofText, parseProof, 'MALFORMED_PROOF'],
  ])(
    'a %s reads the same however it was saved; others and newer ones are refused',
    (_, text, parse, code) => {
      for (const [form, bytes] of savedForms(text)) expect(parse(bytes), form).toEqual(parse(text));
      expect(parse(text.replace(/"([0-9a-f]{64,})"/g, (_, digits) => `"0x${digits.toUpperCase()}"`))).toEqual(
        parse(text),
      );
      expect(() => parse(text.replace('"version": 1', '"version": 2'))).toThrow(coded('UNSUPPORTED_VERSION'));
      expect(() => parse(text === headerText ? proofText : headerText)).toThrow(coded(code, /format/));
      expect(() => parse(text.replace('"signature": "', '$&0000'))).toThrow(coded(code, /128 hex digits/));
      expect(() => parse('5ec2e7'.repeat(11))).toThrow(coded(code, /^(?!.*5ec2e7)/));
      expect(() => parse(text, { maxSize: 10 })).toThrow(coded('LIMIT_EXCEEDED'));
    },
  );
});
