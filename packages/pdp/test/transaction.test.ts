import { hex } from '@x/testing';
import fc from 'fast-check';
import { Transaction } from 'micro-eth-signer';
import { expect, test } from 'vitest';
import { createKeySigner } from '../src/index.ts';
import { KEY } from './support/evm.ts';

const hexOf = (length) =>
  fc.uint8Array({ minLength: length, maxLength: length }).map((bytes) => `0x${hex(bytes)}`);
const signer = createKeySigner(KEY);

async function expectSameBytes(transaction) {
  const { chainId, nonce, gas, ...rest } = transaction;
  const fields = { ...rest, chainId: BigInt(chainId), nonce: BigInt(nonce), gasLimit: gas, value: 0n };
  const theirs = Transaction.prepare(fields, false).signBy(KEY, false);
  expect(await signer.signTransaction(transaction)).toBe(theirs.toHex());
  return theirs;
}

test('a signed transaction has the bytes that micro-eth-signer gives it, at each edge of RLP', async () => {
  const amount = fc.oneof(fc.constantFrom(0n, 127n, 128n, 256n), fc.bigInt(0n, 2n ** 63n));
  const transactions = fc.record({
    chainId: fc.constantFrom(1, 314, 314159),
    nonce: fc.nat(300),
    to: hexOf(20),
    data: fc.constantFrom(0, 1, 55, 56, 255, 256).chain(hexOf),
    gas: amount,
    maxFeePerGas: amount.map((fee) => fee + 2n ** 63n),
    maxPriorityFeePerGas: amount,
  });
  await fc.assert(
    fc.asyncProperty(transactions, async (given) => void (await expectSameBytes(given))),
    { numRuns: 60 },
  );
});

test('a signature whose r starts with a zero byte is written without it', async () => {
  const fees = { gas: 1n, maxFeePerGas: 1n, maxPriorityFeePerGas: 1n };
  const { raw } = await expectSameBytes({
    chainId: 314,
    nonce: 348,
    to: signer.address,
    data: '0x',
    ...fees,
  });
  expect(raw.r).toBeLessThan(2n ** 248n);
});
