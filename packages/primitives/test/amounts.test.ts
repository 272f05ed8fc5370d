import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDecimal } from '../src/index.ts';

test('a decimal is written as Intl writes it', () => {
  const units = fc
    .tuple(fc.bigInt(-(10n ** 20n), 10n ** 20n), fc.nat(20))
    .map(([n, zeros]) => n * 10n ** BigInt(zeros));
  fc.assert(
    fc.property(fc.oneof(units, fc.bigInt(-10n, 10n)), fc.nat(18), (amount, places) => {
      const intl = new Intl.NumberFormat('en-US', { useGrouping: false, maximumFractionDigits: places });
      expect(formatDecimal(amount, places)).toBe(intl.format(`${amount}e-${places}`));
    }),
  );
});
