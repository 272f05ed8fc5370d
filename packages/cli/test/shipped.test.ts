/** The command as it is shipped: the bundle in dist/bundle. @module */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { activeKernel } from '@x/data-segment';
import { readJson, run, STOWAGE_BIN, scratchDirectory, stowage, WATCH_WORKERS, WORKSPACE } from '@x/testing';
import { expect, test } from 'vitest';

const PACKAGE = join(WORKSPACE, 'packages/cli');

/** Runs the command after a script that watches it from inside. */
function runWatched(watcher, args, files = {}) {
  const cwd = scratchDirectory({ ...files, 'watcher.cjs': watcher });
  return run(process.execPath, ['--require', './watcher.cjs', STOWAGE_BIN, ...args], { cwd });
}

test.each(['compare', 'inspect', 'cat', 'serve', 'deal', 'bundle', 'ckbfs', 'factom', 'blob'])(
  '%s loads from the bundle',
  async (name) => {
    const { status, stdout } = await stowage([name, '--help']);
    expect([status, stdout]).toEqual([0, expect.stringContaining(`stowage ${name}`)]);
  },
);

test('the bundle finds its version, and the addon where the library has one', async () => {
  expect((await stowage(['--version'])).stdout).toBe(`${readJson(join(PACKAGE, 'package.json')).version}\n`);
  expect((await stowage(['piece', '-', '--json'], { stdin: 'a' })).json.kernel).toBe(activeKernel());
});

test('a worker thread starts from the bundle', async () => {
  const files = { large: new Uint8Array(64 << 20).fill(1) };
  const { stderr } = await runWatched(WATCH_WORKERS, ['piece', 'large', '--threads', '2'], files);
  expect(stderr).toMatch(/^started/);
});

test('a command that waits for something that can never happen does not end as a success', async () => {
  const watcher = "require('node:fs/promises').stat = () => new Promise(() => {});";
  const { status, stderr } = await runWatched(watcher, ['piece', 'file'], { file: 'a' });
  expect([status, stderr]).toEqual([3, expect.stringContaining('stopped before it had finished')]);
});

const WATCH_COMPILING = `
  const vm = require('node:vm');
  const scripts = [];
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      scripts.push({ size: source.length, isCached: this.cachedDataRejected === false });
    }
  };
  process.on('exit', () => console.error(JSON.stringify(scripts)));`;

async function compiledBy(args, before = '') {
  const { status, stderr } = await runWatched(before + WATCH_COMPILING, args, { file: 'a' });
  expect(status).toBe(0);
  return JSON.parse(stderr);
}

test.each([
  ['piece file', 400_000],
  ['list --help', 200_000],
])('%s loads less than %d bytes of the bundle', async (line, most) => {
  const total = (await compiledBy(line.split(' '))).reduce((sum, { size }) => sum + size, 0);
  expect(total).toBeGreaterThan(0);
  expect(total).toBeLessThan(most);
});

test('cached code is used only by the Node that made it', async ({ skip }) => {
  const cached = readFileSync(join(PACKAGE, 'dist/bundle/code-cache/main.js.bin'));
  skip(!cached.includes(JSON.stringify(process.versions)), 'another Node built the command');
  const usesOfCache = async (before) =>
    new Set((await compiledBy(['piece', 'file'], before)).map(({ isCached }) => isCached));
  expect(await usesOfCache()).toEqual(new Set([true]));
  const otherNode = "Object.defineProperty(process.versions, 'node', { value: '20.19.99' });";
  expect(await usesOfCache(otherNode)).toEqual(new Set([false]));
});

test.each([
  ['is missing', 'throw new Error()'],
  ['is cut short', 'return bytes.subarray(0, bytes.length >> 1)'],
  ['is that of another build', 'return bytes.fill(48, 2, 66)'],
])('the command runs from its source if the cached code %s', async (_, change) => {
  const damage = `
    const fs = require('node:fs');
    const { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) => {
      const bytes = readFileSync(path, ...rest);
      if (String(path).includes('code-cache')) ${change};
      return bytes;
    };`;
  const scripts = await compiledBy(['piece', 'file'], damage);
  expect(new Set(scripts.map(({ isCached }) => isCached))).toEqual(new Set([false]));
});

test('the bundle has the notices of the packages in it', () => {
  const notices = readFileSync(join(PACKAGE, 'dist/bundle/THIRD-PARTY-NOTICES.txt'), 'utf8');
  for (const name of ['commander', 'mime'])
    expect(notices).toContain(readFileSync(join(PACKAGE, 'node_modules', name, 'LICENSE'), 'utf8').trim());
  // Protobuf has no licence file, only comments.
  expect(notices).toContain('Copyright 2008 Google Inc.');
  expect(notices).not.toContain('undefined');
});

test('dist/main.js still runs the command unbundled, and loads no other protocol', async () => {
  const hooks = 'export const load = (url, context, next) => (console.error(url), next(url, context))';
  const script = `
    (await import('node:module')).register(${JSON.stringify(`data:text/javascript,${hooks}`)});
    const { main } = await import(${JSON.stringify(pathToFileURL(join(PACKAGE, 'dist/main.js')))});
    await main(['piece', '-']);`;
  const { status, stderr } = await run(process.execPath, ['--input-type=module', '-e', script]);
  const loaded = new Set([...stderr.matchAll(/packages\/([\w-]+)\/dist/g)].map(([, name]) => name));
  expect([status, [...loaded].sort()]).toEqual([
    0,
    ['abi', 'cli', 'data-segment', 'fr32', 'merkle', 'primitives'],
  ]);
});
