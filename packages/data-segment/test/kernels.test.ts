import { cpSync, readdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run, scratchDirectory } from '@x/testing';
import { expect, test, vi } from 'vitest';
import { addonKernel } from '../src/hashing/addon.ts';
import { loadNativeKernel, NATIVE_KERNELS } from '../src/hashing/native.ts';
import { pickTier } from '../src/hashing/tier.ts';
import { kernelComparer } from './support/compare-kernel.js';

const compare = kernelComparer(pickTier('js'));
const PACKAGE = fileURLToPath(new URL('..', import.meta.url));

/** The kernel, or the reason why this machine does not have it. A failed self-test is no such reason. */
function tryKernel(name: string) {
  try {
    return NATIVE_KERNELS[name]();
  } catch (error) {
    if (/self-test/.test(error.message)) throw error;
    return error.code === 'MODULE_NOT_FOUND' ? 'it is not built or installed' : error.message;
  }
}

test.for([
  ['avx512', { denseHeight: 15, maxHeight: 17 }],
  ['sha-ni', { denseHeight: 15, maxHeight: 17 }],
  ['hashtree', { denseHeight: 13, maxHeight: 17 }],
  ['wasm', { denseHeight: 11, maxHeight: 15 }],
])('the %s kernel agrees with the js one at the edges of batches, unaligned', ([name, heights], { skip }) => {
  const kernel = name === 'wasm' ? pickTier('wasm') : tryKernel(name);
  if (typeof kernel === 'string') skip(kernel);
  expect(compare(kernel, heights)).toBeGreaterThan(2000);
});

test('the fastest kernel is picked, apart from those that the environment skips', ({ onTestFinished }) => {
  onTestFinished(() => vi.unstubAllEnvs());
  const available = Object.keys(NATIVE_KERNELS).filter((name) => typeof tryKernel(name) !== 'string');
  for (const [i, name] of available.entries()) {
    vi.stubEnv('STOWAGE_SKIP_KERNELS', available.slice(0, i).join(', '));
    expect(loadNativeKernel().name).toBe(name);
  }
  vi.stubEnv('STOWAGE_SKIP_KERNELS', available.join());
  expect(loadNativeKernel).toThrow('no native kernel');
});

test('a kernel that gives a wrong root is refused', () => {
  const withRoot = (change) => ({
    kernels: {
      avx512: {
        hashSubtree: (payload, height, root) => root.set(change(pickTier('js').hashSubtree(payload, height))),
      },
    },
  });
  expect(
    addonKernel(
      withRoot((root) => root),
      'avx512',
    ).name,
  ).toBe('avx512');
  expect(() =>
    addonKernel(
      withRoot((root) => root.reverse()),
      'avx512',
    ),
  ).toThrow('self-test');
});

test.for([
  ['is missing', 'no-such-compiler', /"no-such-compiler" was not found/],
  ['fails', 'node --eval process.exit(1) --', /compiler failed/],
])(
  'when the compiler %s, the build says so in one line and drops an outdated addon',
  async ([, CC, reason]) => {
    const cwd = scratchDirectory({
      'package.json': '{ "type": "module" }',
      'prebuilds/other-platform.node': '',
    });
    const outdated = join(cwd, 'prebuilds', `${process.platform}-${process.arch}.node`);
    writeFileSync(outdated, '');
    utimesSync(outdated, 0, 0);
    cpSync(join(PACKAGE, 'native'), join(cwd, 'native'), { recursive: true });
    symlinkSync(join(PACKAGE, 'node_modules'), join(cwd, 'node_modules'), 'junction');
    const build = (...args) => run(process.execPath, ['native/build.js', ...args], { cwd, env: { CC } });

    const { status, stderr } = await build();
    expect([status, stderr.trimEnd().split('\n')]).toEqual([0, [expect.stringMatching(reason)]]);
    expect(readdirSync(join(cwd, 'prebuilds'))).toEqual(['other-platform.node']);
    expect((await build('--required')).status).toBe(1);
  },
);
