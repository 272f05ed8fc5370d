/** The gateway in workerd and in a service worker, reading containers from a static host. @module */
import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  flipByteOf,
  installWorkspace,
  rangeHandler,
  scratchDirectory,
  seededBytes,
  serve,
  sha256Hex,
  stowage,
} from '@x/testing';
import { build } from 'esbuild';
import { describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from './browser.ts';
import { startWorkerd } from './workerd.ts';

const MiB = 2 ** 20;
const SECONDS = 600;

/** Noise as 8-bit mono WAV at 8 kHz. A media element seeks in it by ranges, as it does in a video. */
function sound() {
  const samples = seededBytes(8000 * SECONDS, 'sound');
  const header = Buffer.from(
    'RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data....',
    'latin1',
  );
  header.writeUInt32LE(36 + samples.length, 4);
  header.writeUInt32LE(samples.length, 40);
  return Buffer.concat([header, samples]);
}

const SOUND = sound();
const DAMAGED = seededBytes(2 * MiB, 'damaged');
const HOSTILE = '<img src=x onerror=document.title=1> #?%.txt';

async function bundle(resolveDir, contents) {
  const options = {
    bundle: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    tsconfigRaw: {},
  } as const;
  return (await build({ ...options, stdin: { contents, resolveDir } })).outputFiles[0].text;
}

/** Returns a container of the site with one damaged file, and a script that defines `handle` for it. */
async function setUp(pack, protocol) {
  const cwd = scratchDirectory({
    'site/index.html': '<script type="module" src="main.js"></script><video src="media/a.wav"></video>',
    'site/main.js': "document.title = 'ran';",
    'site/media/a.wav': SOUND,
    'site/media/damaged': DAMAGED,
    [`site/media/${HOSTILE}`]: 'hostile',
  });
  installWorkspace(cwd);
  await stowage([...pack.split(' '), 'site', '-o', 'out'], { cwd });
  const container = readFileSync(join(cwd, 'out'));
  expect(flipByteOf(DAMAGED.subarray(MiB), container)).toBe(true);
  async function compile(url, entry) {
    const contents = `
      import { openFiles } from '@x/${protocol}/files';
      import { createGateway } from '@x/gateway';
      import { openHttpSource } from '@x/primitives/http';
      let gateway;
      async function handle(request) {
        gateway ??= createGateway(await openFiles(await openHttpSource('${url}/out')), { base: '/site/' });
        return gateway(request);
      }
      ${entry}`;
    return bundle(cwd, contents);
  }
  return { cwd, container, compile };
}

/** The status of a range in the damaged second MiB, and whether a download of the whole file seems to succeed. */
async function askForDamaged(url) {
  const { status } = await fetch(url, { headers: { range: `bytes=${2 ** 20}-` } });
  const isWhole = await fetch(url)
    .then((response) => response.arrayBuffer().then(() => response.ok))
    .catch(() => false);
  return [status, isWhole];
}

describe.each([
  ['deal build --car', 'car-deal'],
  ['bundle pack', 'gf-bundle'],
])('a site from "%s"', (pack, protocol) => {
  test('is served by workerd', async () => {
    const { cwd, container, compile } = await setUp(pack, protocol);
    const host = await serve(rangeHandler(container));
    const url = `${await startWorkerd(cwd, await compile(host.url, 'export default { fetch: handle };'))}/site`;
    const bytesOf = async (response) => new Uint8Array(await response.arrayBuffer());

    expect(await (await fetch(url)).text()).toContain('<video');
    const starts = [0, MiB - 50, 3 * MiB, 4 * MiB];
    const ranges = await Promise.all(
      starts.map((at) =>
        fetch(`${url}/media/a.wav`, { headers: { range: `bytes=${at}-${at + 99}` } }).then(bytesOf),
      ),
    );
    expect(ranges).toEqual(starts.map((at) => new Uint8Array(SOUND.subarray(at, at + 100))));
    const whole = await fetch(`${url}/media/a.wav`);
    expect(sha256Hex(await bytesOf(whole))).toBe(sha256Hex(SOUND));
    const again = await fetch(`${url}/media/a.wav`, {
      headers: { 'if-none-match': whole.headers.get('etag') },
    });
    expect(again.status).toBe(304);
    expect(await askForDamaged(`${url}/media/damaged`)).toEqual([500, false]);
    expect(await (await fetch(`${url}/media/${encodeURIComponent(HOSTILE)}`)).text()).toBe('hostile');
  });

  test('is served by a service worker', async () => {
    const { container, compile } = await setUp(pack, protocol);
    const host = await serve(async (request, response) => {
      if (request.url === '/out') return rangeHandler(container)(request, response);
      if (request.url !== '/worker.js') return response.writeHead(200, { 'content-type': 'text/html' }).end();
      const entry = `addEventListener('fetch', (event) => event.respondWith(handle(event.request)));`;
      response.writeHead(200, { 'content-type': 'text/javascript' }).end(await compile(host.url, entry));
    });
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(host.url);
    await page.evaluate(async () => {
      await navigator.serviceWorker.register('/worker.js', { type: 'module' });
      await navigator.serviceWorker.ready;
    });

    await page.goto(`${host.url}/site`);
    expect([page.url(), await page.title()]).toEqual([`${host.url}/site/`, 'ran']);
    const position = await page.evaluate(async (time) => {
      const video = document.querySelector('video');
      const event = (name) => new Promise((resolve) => video.addEventListener(name, resolve));
      if (video.readyState === 0) await event('loadedmetadata');
      video.currentTime = time;
      await event('seeked');
      return video.currentTime;
    }, SECONDS - 10);
    expect(position).toBe(SECONDS - 10);
    expect(await page.evaluate(askForDamaged, 'media/damaged')).toEqual([500, false]);

    await page.goto(`${host.url}/site/media`);
    expect(await page.locator('img').count()).toBe(0);
    await page.getByRole('link', { name: HOSTILE }).click();
    expect(await page.textContent('pre')).toBe('hostile');
    expect(host.requests.filter(({ url }) => url.startsWith('/site'))).toEqual([]);
  });
});

/** Serves one file of 2 MiB, with the given source of a `Container`'s reader. */
async function startWorkerdWith(reader) {
  const cwd = scratchDirectory();
  installWorkspace(cwd);
  const script = `
    import { createGateway } from '@x/gateway';
    import { createFiles } from '@x/primitives/files';
    const items = [{ name: 'a', type: 'file', size: ${2 * MiB} }];
    export default { fetch: createGateway(createFiles({ trust: 'index', items, ${reader} })) };`;
  return `${await startWorkerd(cwd, await bundle(cwd, script))}/a`;
}

test('in workerd, damage after the first chunk breaks the connection', async () => {
  const url = await startWorkerdWith(`async readRange(_item, _offset, _length, write) {
    await write(new Uint8Array(${MiB}));
    await scheduler.wait(500);
    throw new Error('damaged');
  }`);
  const response = await fetch(url);
  expect(response.status).toBe(200);
  await expect(response.arrayBuffer()).rejects.toThrow();
});

test('in workerd, a client that hangs up while its file is verified holds up no other', async () => {
  const arrivals = new EventEmitter();
  const host = await serve((_, response) =>
    host.requests.length === 1 ? arrivals.emit('first') : response.end(),
  );
  const url = await startWorkerdWith(`async readAll(_, write) {
    await fetch('${host.url}');
    await write(new Uint8Array(${2 * MiB}));
  }`);
  const first = new AbortController();
  const abandoned = fetch(url, { signal: first.signal }).catch(() => {});
  await once(arrivals, 'first');
  first.abort();
  await abandoned;
  const second = await fetch(url, { signal: AbortSignal.timeout(30_000) });
  expect([second.status, (await second.arrayBuffer()).byteLength]).toEqual([200, 2 * MiB]);
});
