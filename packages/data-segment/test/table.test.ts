import { dsvFormat } from 'd3-dsv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRows } from '../src/format/piece-lists/table.ts';

test('rows are cut as d3-dsv cuts them, however the quotation marks fall', () => {
  // A list has been trimmed by then, and its line ends are plain.
  const texts = fc
    .string({ unit: fc.constantFrom(...'"",;|\t\n a'), maxLength: 20 })
    .map((text) => text.trim())
    .filter((text) => text !== '');
  fc.assert(
    fc.property(texts, fc.constantFrom(...',;|\t'), (text, separator) => {
      expect(parseRows(text, separator)).toEqual(dsvFormat(separator).parseRows(text));
    }),
    { numRuns: 3000 },
  );
});

test('a quotation mark that stays open for megabytes does not overflow the stack', () => {
  expect(parseRows(`a,"${'b,""\n'.repeat(2_000_000)}`, ',')).toHaveLength(1);
});
