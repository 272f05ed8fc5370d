import { parsePiece, pieceCid } from '@x/data-segment';
import { coded, readJson } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { additionNonceOf, clientDataSetIdOf, formatIdentifier } from '../src/format/identifier.ts';
import {
  permitData,
  signAddition,
  signCreation,
  signTermination,
  warmStorageDomain,
} from '../src/format/typed-data.ts';
import { createKeySigner, formatAmount, parseIdentifier } from '../src/index.ts';
import { CHAIN_ID, CONTRACTS, KEY, PAYER } from './support/evm.ts';

describe("signatures equal those of Synapse's core package and of viem", () => {
  const expected = readJson(new URL('fixtures/signatures.json', import.meta.url));
  const signer = createKeySigner(KEY);
  const sign = (data) =>
    signer.signTypedData({ ...data, domain: warmStorageDomain(CHAIN_ID, CONTRACTS.warmStorage) });
  const clientDataSetId = BigInt(expected.clientDataSetId);
  const addition = { clientDataSetId, cid: pieceCid(parsePiece(expected.pieceCid)).bytes };
  const [payee, token, spender] = ['b1', 'c1', 'c2'].map((byte) => `0x${byte.repeat(20)}`);

  test('creating a data set with its first piece', async () => {
    const creation = {
      payer: PAYER,
      payee,
      clientDataSetId,
      metadata: { withIPFSIndexing: '', copies: '2' },
    };
    const first = { ...addition, nonce: 7n, metadata: { ipfsRootCID: expected.root } };
    expect(await signCreation(sign, creation, first)).toBe(expected.creation);
  });

  test('adding a piece', async () => {
    expect(await signAddition(sign, { ...addition, nonce: 8n, metadata: {} })).toBe(expected.addition);
  });

  test('terminating', async () => {
    expect(await signTermination(sign, 12n)).toBe(expected.termination);
  });

  test('a permit', async () => {
    const domain = {
      name: 'USD for Filecoin Community',
      version: '1',
      chainId: CHAIN_ID,
      verifyingContract: token,
    };
    const permit = { owner: PAYER, spender, value: 10n ** 18n, nonce: 3n, deadline: 1_800_000_000n };
    expect(await signer.signTypedData(permitData(domain, permit))).toBe(expected.permit);
  });

  test("a transaction with Filecoin's amounts of gas, which are past Ethereum's limit", async () => {
    const gas = { gas: 400_000_000n, maxFeePerGas: 200n, maxPriorityFeePerGas: 0n };
    const transaction = { chainId: 314, nonce: 200_000, to: spender, data: '0x1234', ...gas };
    expect(await signer.signTransaction(transaction)).toBe(expected.transaction);
  });
});

describe('the identifier', () => {
  const frozen = readJson(new URL('fixtures/pdp-v1.json', import.meta.url));

  test('gives the nonces of version 1, by which stored publications are found', () => {
    const identifier = parseIdentifier(frozen.identifier);
    const id = clientDataSetIdOf(identifier, frozen.provider, frozen.generation);
    expect(formatIdentifier(identifier)).toBe(frozen.identifier);
    expect([`${id}`, `${additionNonceOf(id, frozen.position)}`]).toEqual([
      frozen.clientDataSetId,
      frozen.nonce,
    ]);
  });

  test('may be pasted in upper case, with a final slash or with spaces around it', () => {
    expect(parseIdentifier(` ${frozen.identifier.toUpperCase()}/\n`)).toEqual(
      parseIdentifier(frozen.identifier),
    );
  });

  test.each([
    ['a bare CID', frozen.identifier.split('/').at(-1), 'INVALID_URI'],
    ['a short address', frozen.identifier.replace('0x90', '0x'), 'INVALID_URI'],
    ['a cut CID', frozen.identifier.slice(0, -3), 'INVALID_CID'],
    ['no text', undefined, 'INVALID_URI'],
  ])('is not %s', (_, text, code) => {
    expect(() => parseIdentifier(text)).toThrow(coded(code));
  });
});

test.each([
  [0n, '0'],
  [1n, '0.000001'],
  [25_800_000_000_000_000n, '0.0258'],
  [23_999_999_999_932_800n, '0.024'],
  [100n * 10n ** 18n, '100'],
  [-(10n ** 17n), '-0.1'],
])('%s attoUSDFC are written as %s', (amount, text) => {
  expect(formatAmount(amount)).toBe(text);
});

test.each([['00'.repeat(32)], ['ff'.repeat(32)], ['abc']])('%s is not a key', (key) => {
  expect(() => createKeySigner(key)).toThrow(coded('INVALID_KEY'));
});
