/** The installed @x/data-segment has its native kernel, and its Web Workers survive bundlers. @module */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WORKSPACE } from '@x/testing';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { reportFromChromium } from '../../testing/src/chromium.ts';
import { installPacked, installTools, sharedDirectory, succeed } from './project.ts';

const cwd = sharedDirectory();

/** Just enough for two workers, in pieces that span several tasks or only part of one. */
const WORK = `
  import { computePieces, pieceCid, scanDeal, writeDeal } from '@x/data-segment';

  export async function work(options) {
    const payloads = [17_000_000, 5, 300_000].map((length) => {
      const bytes = new Uint8Array(length);
      for (let i = 0; i < length; i += 3) bytes[i] = i % 251;
      return new Blob([bytes]);
    });
    const chunks = [];
    const pieces = await computePieces(payloads, options);
    const deal = await writeDeal(payloads, (chunk) => chunks.push(chunk), options);
    const scanned = await scanDeal(new Blob(chunks), options);
    return [...pieces, deal, scanned].map((piece) => pieceCid(piece).toString());
  }`;

const PAGE = `
  import { createPiecePool } from '@x/data-segment/web';
  import { work } from './work.js';

  const busyWorkers = new Set();
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data }) => data.roots && busyWorkers.add(this));
    }
  };
  work({ pool: createPiecePool({ threads: 2 }) }).then((cids) => {
    const report = { cids, busyWorkers: busyWorkers.size, crossOriginIsolated };
    return fetch('/report', { method: 'POST', body: JSON.stringify(report) });
  });`;

let onNode = [];
const printWithNode = async (script, directory = cwd) =>
  (await succeed('node', ['--input-type=module', '-e', script], directory)).json;

beforeAll(async () => {
  await installPacked(cwd, ['data-segment']);
  writeFileSync(join(cwd, 'work.js'), WORK);
  writeFileSync(join(cwd, 'main.js'), PAGE);
  writeFileSync(join(cwd, 'index.html'), '<script type="module" src="./main.js"></script>');
  onNode = await printWithNode(
    `import { work } from './work.js'; console.log(JSON.stringify(await work({})));`,
  );
});

const BUNDLERS = {
  async esbuild() {
    const options = { entryPoints: [join(cwd, 'main.js')], bundle: true, minify: true, write: false };
    return (await build(options)).outputFiles[0].contents;
  },
  async Vite() {
    await succeed(join(await installTools('vite@8.4.4'), 'vite'), ['build'], cwd);
    const [, path] = /src="(.+?)"/.exec(readFileSync(join(cwd, 'dist/index.html'), 'utf8'));
    return readFileSync(join(cwd, 'dist', path));
  },
};

test.each(Object.keys(BUNDLERS))(
  'bundled by %s with no settings, a page hashes on two workers',
  async (name) => {
    const report = await reportFromChromium(await BUNDLERS[name]());
    expect(report).toEqual({ cids: onNode, busyWorkers: 2, crossOriginIsolated: false });
  },
);

test.each([
  ["script-src 'self' 'wasm-unsafe-eval'; worker-src blob:", 2],
  ["script-src 'self' 'wasm-unsafe-eval'", 0],
])('under the policy "%s", %d workers hash and the result is the same', async (policy, busyWorkers) => {
  expect(await reportFromChromium(await BUNDLERS.esbuild(), policy)).toMatchObject({
    cids: onNode,
    busyWorkers,
  });
});

test('the tarball carries the addon, and it loads without an install script', async ({ skip }) => {
  const addon = `prebuilds/${process.platform}-${process.arch}.node`;
  const built = join(WORKSPACE, 'packages/data-segment');
  skip(!existsSync(join(built, addon)), 'the build found no C compiler');
  expect(existsSync(join(cwd, 'node_modules/@x/data-segment', addon))).toBe(true);
  const script = `import { activeKernel } from '@x/data-segment'; console.log(JSON.stringify(activeKernel()));`;
  expect(await printWithNode(script)).toBe(await printWithNode(script, built));
});
