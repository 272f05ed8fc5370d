import { coded, vectorBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { toHex } from '../src/format/hex.ts';
import { encodeSegment, validateTransaction } from '../src/index.ts';
import { editCell } from './support/chain.ts';
import { contractCase, vectors } from './support/vectors.ts';

const named = (version, name) =>
  vectors.contract.cases.find((vector) => vector.version === version && vector.name === name);

test.each(vectors.contract.cases)('version $version, $name', (vector) => {
  const { transaction, context } = contractCase(vector);
  const [{ violation, lossy, exitCode }, ...others] = validateTransaction(transaction, context);
  const accepted = lossy ? 'lossy' : 'accept';
  expect([violation ? 'reject' : accepted, exitCode, others]).toEqual([
    vector.strict,
    vector.deployed.exit,
    [],
  ]);
});

test.each(vectors.hasherMemory.cases)(
  "the deployed hasher's heap: version $version, $content.length bytes in parts of $chunkSize",
  (vector) => {
    const { version, chunkSize, checksum } = vector;
    const content = vectorBytes(vector.content);
    const parts = Array.from({ length: Math.ceil(content.length / chunkSize) }, (_, i) =>
      content.subarray(i * chunkSize, (i + 1) * chunkSize),
    );
    const { witnesses, indexes } = encodeSegment({ parts }, version, 1);
    const { transaction, context } = contractCase(named(version, 'publish'));
    transaction.witnesses = ['0x', ...witnesses.map(toHex)];
    editCell(transaction, () => ({ indexes, checksum }), version);
    expect(validateTransaction(transaction, context)).toMatchObject([
      { operation: 'publish', exitCode: vector.fitsHasherHeap ? 0 : -1 },
    ]);
  },
);

test('a loop of version 3 parts is refused, not followed', () => {
  const { transaction, context } = contractCase(named(3, 'publish, three witnesses'));
  transaction.witnesses[3] = '0x02000000';
  expect(validateTransaction(transaction, context)).toMatchObject([
    { violation: { rule: 2, message: expect.stringMatching(/loops/) }, exitCode: -1 },
  ]);
});

test('a violation says what was expected and what was found', () => {
  const { transaction, context } = contractCase(named(2, 'publish, wrong checksum'));
  expect(validateTransaction(transaction, context)[0].violation).toEqual({
    rule: 9,
    message: 'the content has the checksum 0x60f308e2, the cell says 0xc73a0c8d',
  });
});

test('it does not guess at missing inputs or hashers', () => {
  const { transaction, context } = contractCase(named(2, 'custom hasher, publish'));
  expect(() => validateTransaction(transaction, { ...context, inputs: [] })).toThrow(
    coded('INVALID_ARGUMENT'),
  );
  expect(validateTransaction(transaction, { ...context, hashers: [] })[0].violation.rule).toBe(4);
});
