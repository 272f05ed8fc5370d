import { coded } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import { backendPicker, instantiateKernel } from '../src/index.ts';
import { provideKernel } from '../src/provide-kernel.ts';

// (module (func (export "f") (result i32) (i32.const 42)))
const MODULE = Buffer.from('0061736d010000000105016000017f03020100070501016600000a06010400412a0b', 'hex');

test.each(['hex', 'base64'])('a kernel loads from %s', (encoding) => {
  expect(instantiateKernel(MODULE.toString(encoding)).f()).toBe(42);
});

/** A module that returns 43, with the section by which it stands in for the module whose text is `source`. */
function standInFor(source: string) {
  const section = Buffer.from(`\x00${String.fromCharCode(15 + source.length)}\x0estowage-kernel${source}`);
  return new WebAssembly.Module(Buffer.concat([MODULE.with(-2, 43), section]));
}

test('a provided module serves only the kernel that it names, also after that has failed to load', () => {
  onTestFinished(() => void delete globalThis.stowageKernels);
  const pick = backendPicker({ wasm: () => instantiateKernel('noModule'), js: () => ({}) });
  provideKernel(standInFor('another version'));
  expect(pick().backend).toBe('js');
  provideKernel(standInFor('noModule'));
  expect([pick().backend, pick().f()]).toEqual(['wasm', 43]);
  expect(instantiateKernel(MODULE.toString('hex')).f()).toBe(42);
});

test.each([
  ['nothing', undefined],
  ['a path', 'piece.wasm'],
  ['a missing addon', 'missing.node'],
  ['bytes', MODULE],
  ['the namespace of an import', { default: standInFor('a') }],
  ["another program's module", new WebAssembly.Module(MODULE)],
])('%s is no kernel', (_, kernel) => {
  expect(() => provideKernel(kernel)).toThrow(coded('INVALID_ARGUMENT', /WebAssembly modules/));
});
