import { execFileSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { defineFunction, encodeModule, i32, i64, whileLoop } from '../src/index.ts';

test.each([0n, 63n, 64n, -64n, -65n, 2n ** 62n, -(2n ** 63n)])('a loop stores the constant %d', (value) => {
  const fill = defineFunction({ end: 'i32' }, ({ end }, declare) => {
    const at = declare('i32');
    return whileLoop(i32.ltU(at, end), [i64.store(at, 200, i64.const(value)), at.set(i32.add(at, 8))]);
  });
  const data = [{ address: 216, bytes: Uint8Array.of(9) }];
  const { exports } = new WebAssembly.Instance(
    new WebAssembly.Module(encodeModule({ memorySize: 256, data, functions: { fill } })),
  );
  (exports.fill as (end: number) => void)(16);
  expect([...new BigInt64Array((exports.memory as WebAssembly.Memory).buffer, 192, 4)]).toEqual([
    0n,
    value,
    value,
    9n,
  ]);
});

test('build-kernels writes each kernel, and leaves one that has not changed', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'stowage-test-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  mkdirSync(join(cwd, 'kernels'));
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(cwd, 'kernels/two-words.ts'), 'export default { memorySize: 1, functions: {} };');
  writeFileSync(join(cwd, 'kernels/part.ts'), 'export const size: number = 1;');
  const build = () =>
    execFileSync(process.execPath, [fileURLToPath(new URL('../bin/build-kernels.js', import.meta.url))], {
      cwd,
    });
  build();
  expect(readdirSync(join(cwd, 'src/gen'))).toEqual(['two-words-kernel.ts']);
  const output = join(cwd, 'src/gen/two-words-kernel.ts');
  expect(readFileSync(output, 'utf8')).toMatch(/TWO_WORDS_KERNEL: string =\s+'0061736d/);
  utimesSync(output, 0, 0);
  build();
  expect(statSync(output).mtimeMs).toBe(0);
});
