/** The command as it is shipped: the bundle in dist/bundle. @module */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { activeKernel } from '@x/data-segment';
import { readJson, run, STOWAGE_BIN, scratchDirectory, stowage, WORKSPACE } from '@x/testing';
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

// A worker that cannot start is no error, because the main thread then does its work. So this waits for its word.
test('a worker thread starts from the bundle', async () => {
  const watcher = `
    const threads = require('node:worker_threads');
    threads.Worker = class extends threads.Worker {
      constructor(url, options) {
        super(url, options);
        const alive = setInterval(() => {}, 1000);
        this.once('message', () => (console.error('started'), clearInterval(alive)));
        this.once('error', (error) => (console.error(error), clearInterval(alive)));
      }
    };`;
  const files = { large: new Uint8Array(64 << 20).fill(1) };
  const { stderr } = await runWatched(watcher, ['piece', 'large', '--threads', '2'], files);
  expect(stderr).toMatch(/^started/);
});

test('a command that waits for something that can never happen does not end as a success', async () => {
  const watcher = "require('node:fs/promises').stat = () => new Promise(() => {});";
  const { status, stderr } = await runWatched(watcher, ['piece', 'file'], { file: 'a' });
  expect([status, stderr]).toEqual([3, expect.stringContaining('stopped before it had finished')]);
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
