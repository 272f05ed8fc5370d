import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { scratchDirectory, serve, WORKSPACE } from '@x/testing';
import { build } from 'esbuild';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import {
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
});

/** For the browser: an import of a Node module fails the build, and nothing stands in for Node's globals. */
async function bundle(contents: string): Promise<Uint8Array> {
  const options = { bundle: true, minify: true, format: 'esm', platform: 'browser', write: false } as const;
  return (await build({ ...options, stdin: { contents, resolveDir: cwd } })).outputFiles[0].contents;
}

test.each([
  ['wasm', "script-src 'self' 'wasm-unsafe-eval'"],
  ['js', "script-src 'self'"],
])('Chromium runs every round trip on the %s tier under "%s"', async (tier, policy) => {
  const files = {
    '/': '<!doctype html><script src="/errors.js"></script><script type="module" src="/main.js"></script>',
    '/errors.js': `onerror = (error) => fetch('/report', { method: 'POST', body: JSON.stringify({ error }) })`,
    '/main.js': await bundle(
      `${roundTripScript()}\nfetch('/report', { method: 'POST', body: JSON.stringify(report) });`,
    ),
  };
  const page = new EventTarget();
  const { url } = await serve(({ url }, response, body) => {
    if (url === '/report') page.dispatchEvent(new MessageEvent('report', { data: JSON.parse(body) }));
    const type = url.endsWith('.js') ? 'text/javascript' : 'text/html';
    response.writeHead(200, { 'content-type': type, 'content-security-policy': policy }).end(files[url]);
  });
  const [{ data: report }] = await Promise.race([once(page, 'report'), openInChromium(url)]);
  expect(report).toMatchObject(expectedReport());
  const hasKernel = (name) => existsSync(join(WORKSPACE, 'packages', name, 'kernels'));
  expect(PROTOCOLS.map((name) => report[name].backend)).toEqual(
    PROTOCOLS.map((name) => (hasKernel(name) ? tier : 'js')),
  );
});

/** Rejects if the browser ends before the test does. */
async function openInChromium(url: string): Promise<never> {
  const flags = [
    ...[
      '--headless',
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-sync',
      '--no-proxy-server',
    ],
    ...['--disable-background-networking', '--disable-component-update'],
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    `--user-data-dir=${sharedProfiles}/${crypto.randomUUID()}`,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const browser = spawn(process.env.CHROMIUM ?? 'chromium', [...flags, url], { stdio: 'ignore' });
  const ended = once(browser, 'exit');
  onTestFinished(async () => {
    browser.kill();
    await ended;
  });
  throw new Error(`Chromium ended with status ${(await ended)[0]}`);
}

const sharedProfiles = sharedDirectory();

// Everything that the main entry exports, with its dependencies, minified and gzipped.
test.each([
  ['primitives', 8],
  ['merkle', 4],
  ['fr32', 4],
  ['data-segment', 45],
  ['gf-bundle', 36],
  ['ckbfs', 98],
  ['factom-datastore', 41],
  ['ddrp-blob', 48],
])('@x/%s stays under %d kB', async (name, budget) => {
  const kilobytes = gzipSync(await bundle(`export * from '@x/${name}';`)).length / 1000;
  console.log(`@x/${name}: ${kilobytes.toFixed(1)} kB`);
  expect(kilobytes).toBeLessThan(budget);
});
