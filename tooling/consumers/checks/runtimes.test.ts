import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory, WATCH_WORKERS, WORKSPACE } from '@x/testing';
import { beforeAll, expect, test } from 'vitest';
import { reportFromChromium } from '../../testing/src/chromium.ts';
import {
  bundle,
  CONTENT,
  copyRoundTrips,
  installPacked,
  installTools,
  PROTOCOLS,
  roundTripScript,
  sharedDirectory,
  succeed,
} from './project.ts';

const cwd = sharedDirectory();
const STOWAGE = 'node_modules/@x/cli/bin/stowage.js';
let onThisNode = {};

beforeAll(async () => {
  await installPacked(cwd, ['cli']);
  copyRoundTrips(cwd);
  writeFileSync(join(cwd, 'print.js'), `${roundTripScript()}\nconsole.log(JSON.stringify(report));`);
  writeFileSync(join(cwd, 'file'), CONTENT);
  writeFileSync(join(cwd, 'large'), new Uint8Array(64 << 20).fill(1));
  writeFileSync(join(cwd, 'watch-workers.cjs'), `${WATCH_WORKERS}\nrequire('./${STOWAGE}');`);
  onThisNode = (await succeed('node', ['print.js'], cwd)).json;
});

/** The identifiers of this Node, whose bytes the vectors pin, and the content back whole. */
function expectedReport() {
  const sha256 = createHash('sha256').update(CONTENT).digest('base64');
  return Object.fromEntries(PROTOCOLS.map((name) => [name, { id: onThisNode[name].id, sha256 }]));
}

test.each([
  ['node', '22.23.3', []],
  ['node', '24.21.0', []],
  ['bun', '1.5.0', []],
  ['deno', '2.9.6', ['run', '--allow-read', '--allow-write', '--allow-env', '--allow-sys', '--allow-ffi']],
])('%s %s runs every round trip, and the command', async (name, version, flags) => {
  const env = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', DENO_DIR: scratchDirectory() };
  const runtime = join(await installTools(`${name}@${version}`), name);
  const start = (...args) => succeed(runtime, [...flags, ...args], cwd, env);
  expect((await succeed(runtime, ['--version'], cwd, env)).stdout).toContain(version);
  expect((await start('print.js')).json).toMatchObject(expectedReport());
  for (const args of [
    ['compare', 'file'],
    ['deal', 'build', 'file', '-o', 'deal', '--force'],
  ]) {
    const expected = (await succeed('node', [STOWAGE, ...args, '--json'], cwd)).json;
    expect((await start(STOWAGE, ...args, '--json')).json).toEqual(expected);
  }
  // The report names the kernel, so the two are equal only if the addon loads here too.
  const piece = ['piece', 'large', '--threads', '2', '--json'];
  const watched = await start('watch-workers.cjs', ...piece);
  expect(watched.json).toEqual((await succeed('node', [STOWAGE, ...piece], cwd)).json);
  expect(watched.stderr).toMatch(/^started/);
});

test.each([
  ['wasm', "script-src 'self' 'wasm-unsafe-eval'"],
  ['js', "script-src 'self'"],
])('Chromium runs every round trip on the %s tier under "%s"', async (tier, policy) => {
  const post = "fetch('/report', { method: 'POST', body: JSON.stringify(report) });";
  const report = await reportFromChromium(await bundle(cwd, `${roundTripScript()}\n${post}`), policy);
  expect(report).toMatchObject(expectedReport());
  // car-deal hashes with data-segment's kernel.
  const hasKernel = (name) => name === 'car-deal' || existsSync(join(WORKSPACE, 'packages', name, 'kernels'));
  expect(PROTOCOLS.map((name) => report[name].backend)).toEqual(
    PROTOCOLS.map((name) => (hasKernel(name) ? tier : 'js')),
  );
});
