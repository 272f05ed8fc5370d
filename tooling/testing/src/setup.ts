import fc from 'fast-check';
import { expect } from 'vitest';

// The same cases on every run; set SEED to explore others.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 58), numRuns: 50 });

// Vitest compares arrays one element at a time, which takes seconds for a few megabytes.
expect.addEqualityTesters([
  (a, b) =>
    a instanceof Uint8Array && b instanceof Uint8Array && a.constructor === b.constructor
      ? Buffer.compare(a, b) === 0
      : undefined,
]);
