import { coded, hex } from '@x/testing';
import fc from 'fast-check';
import { addr, eip191Signer, signTyped } from 'micro-eth-signer';
import { expect, test } from 'vitest';
import { createSigner, hashTypedData } from '../src/index.ts';

const struct = (members) =>
  members.split(', ').map((member) => ({ type: member.split(' ')[0], name: member.split(' ')[1] }));
const hexOf = (minLength, maxLength = minLength) =>
  fc.uint8Array({ minLength, maxLength }).map((bytes) => `0x${hex(bytes)}`);
const key = fc.bigInt(1n, 2n ** 255n).map((number) => number.toString(16).padStart(64, '0'));

const MAIL = {
  types: {
    Mail: struct('Person from, Person to, string contents'),
    Person: struct('string name, address wallet'),
  },
  primaryType: 'Mail',
  domain: { name: 'Ether Mail', version: '1', chainId: 1, verifyingContract: `0x${'cc'.repeat(20)}` },
  message: {
    from: { name: 'Cow', wallet: '0xCD2a3d9F938E13CD947Ec05AbC7FE734Df8DD826' },
    to: { name: 'Bob', wallet: `0x${'bb'.repeat(20)}` },
    contents: 'Hello, Bob!',
  },
};

test("the example of EIP-712 has the standard's hash", () => {
  expect(hex(hashTypedData(MAIL))).toBe('be609aee343fb3c4b28e1df9e632fca64fcfaede20f02e86244efddf30957bd2');
});

test('addresses and signatures equal those of micro-eth-signer', async () => {
  const types = {
    Outer: struct('Zone[] zones, int64[2] pair, bool flag, bytes4 tag'),
    Zone: struct('Area[][] areas, uint256 size, address owner'),
    Area: struct('string name, bytes data'),
  };
  const few = (item) => fc.array(item, { maxLength: 2 });
  const record = (model, options) => fc.record(model, { ...options, noNullPrototype: true });
  const int64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
  const area = record({ name: fc.string({ unit: 'grapheme' }), data: hexOf(0, 40) });
  const zone = record({ areas: few(few(area)), size: fc.bigInt(0n, 2n ** 256n - 1n), owner: hexOf(20) });
  const messages = record({
    zones: few(zone),
    pair: fc.tuple(int64, int64),
    flag: fc.boolean(),
    tag: hexOf(4),
  });
  const domains = record(
    {
      salt: hexOf(32),
      chainId: fc.nat(),
      name: fc.string(),
      version: fc.string(),
      verifyingContract: hexOf(20),
    },
    { requiredKeys: ['name'] },
  );
  await fc.assert(
    fc.asyncProperty(key, domains, messages, async (secret, domain, message) => {
      const data = { types, primaryType: 'Outer', domain, message };
      const signer = createSigner(secret);
      expect(signer.address).toBe(addr.fromPrivateKey(secret));
      expect(await signer.signTypedData(data)).toBe(signTyped(data, secret, false));
      const text = `é${domain.name}`;
      expect(signer.signMessage({ message: text })).toBe(eip191Signer.sign(text, secret, false));
    }),
    { numRuns: 25 },
  );
});

test.each([
  ['string', undefined],
  ['uint8', 256],
  ['uint8', ''],
  ['uint256', '-1'],
  ['address', '0x12'],
  ['bool', 'false'],
  ['bool[2]', [true]],
  ['bool[]', 'ab'],
  ['Unknown', {}],
])('a %s of %j is not signed', (type, value) => {
  const data = { ...MAIL, types: { Mail: struct(`${type} value`) }, message: { value } };
  expect(() => hashTypedData(data)).toThrow(coded('INVALID_ARGUMENT'));
});

test.each(['00'.repeat(32), 'ff'.repeat(32)])('%s is no key', (secret) => {
  expect(() => createSigner(secret)).toThrow(coded('INVALID_KEY'));
});
