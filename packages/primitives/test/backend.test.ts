import { expect, test } from 'vitest';
import { instantiateKernel } from '../src/index.ts';

// (module (func (export "f") (result i32) (i32.const 42)))
const MODULE = Buffer.from('0061736d010000000105016000017f03020100070501016600000a06010400412a0b', 'hex');

test.each(['hex', 'base64'])('a kernel loads from %s', (encoding) => {
  expect(instantiateKernel(MODULE.toString(encoding)).f()).toBe(42);
});
