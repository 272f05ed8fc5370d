// Builds the addon with AddressSanitizer, and compares each of its kernels with the js one.
// .ci/checks/native-kernel.sh runs it. It needs gcc on Linux, and a build of the package.
import { ok, throws } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { addonKernel, loadAddon } from '../../dist/hashing/addon.js';
import { pickTier } from '../../dist/hashing/tier.js';
import { compileAddon } from '../../native/compile.js';
import { kernelComparer } from './compare-kernel.js';

const [addonPath, avx512] = process.argv.slice(2);
if (addonPath === undefined) buildAndRun();
else compareKernels();

function buildAndRun() {
  const directory = mkdtempSync(join(tmpdir(), 'stowage-asan-'));
  process.on('exit', () => rmSync(directory, { recursive: true }));
  const path = join(directory, 'addon.node');
  const isPortable = loadAddon().kernels.avx512 === undefined;
  const flags = ['-Werror', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
  compileAddon(path, isPortable ? [...flags, '-DPORTABLE_AVX512', '-Wno-psabi', '-Og'] : flags);
  const runtime = execFileSync(process.env.CC ?? 'cc', ['-print-file-name=libasan.so'], { encoding: 'utf8' });
  execFileSync(process.execPath, [import.meta.filename, path, isPortable ? 'portable' : 'real'], {
    env: { ...process.env, LD_PRELOAD: runtime.trim(), ASAN_OPTIONS: 'detect_leaks=0' },
    stdio: 'inherit',
  });
}

function compareKernels() {
  const addon = createRequire(import.meta.url)(addonPath);
  const compare = kernelComparer(pickTier('js'));
  ok(process.arch !== 'x64' || addon.kernels.avx512, 'the avx512 kernel must be testable on any x86-64');
  for (const [name, { hashPairs, hashSubtree, hashBlocks }] of Object.entries(addon.kernels)) {
    const isPortable = name === 'avx512' && avx512 === 'portable';
    const heights = isPortable ? { denseHeight: 8, maxHeight: 16 } : { denseHeight: 15, maxHeight: 17 };
    const cases = compare(addonKernel(addon, name), heights);
    const bytes = (length) => new Uint8Array(length).fill(1);
    for (const call of [
      () => hashPairs(bytes(65), bytes(32)),
      () => hashPairs(bytes(128), bytes(32)),
      () => hashPairs(new Uint16Array(64), bytes(32)),
      () => hashSubtree(bytes(128), 2, bytes(32)),
      () => hashSubtree(bytes(1), 1, bytes(32)),
      () => hashSubtree(bytes(1), 26, bytes(32)),
      () => hashSubtree(bytes(1), 2, bytes(31)),
      () => hashSubtree(),
      () => hashBlocks(bytes(8), Uint32Array.of(1, 8), bytes(32)),
      () => hashBlocks(bytes(8), Uint32Array.of(2 ** 32 - 1, 2), bytes(32)),
      () => hashBlocks(bytes(8), Uint32Array.of(0, 8, 0), bytes(32)),
      () => hashBlocks(bytes(8), Uint32Array.of(0, 8), bytes(31)),
      () => hashBlocks(bytes(8), Uint8Array.of(0, 8), bytes(32)),
    ]) {
      throws(call, TypeError);
    }
    const how = isPortable ? 'as portable code, because this CPU has no AVX-512' : 'on the hardware';
    console.log(`${name}: ${cases} cases agree with the js kernel, ${how}`);
  }
  if (addon.kernels['sha-ni'] === undefined) console.log('sha-ni: skipped, because this CPU lacks it');
}
