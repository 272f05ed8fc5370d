/** What the tests of the page share. @module */
import { existsSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { scratchDirectory, seededBytes, serve, sha256Hex, stowage, WORKSPACE } from '@x/testing';
import type { Browser, Page } from 'playwright-core';
import { expect, onTestFinished, vi } from 'vitest';
import { FIREFOX_DOWNLOADS } from '../browser.ts';
import { succeed } from '../project.ts';

export type OpenPage = (options?: object) => Promise<Page>;

const TIMEOUT = 60_000;
const SITE = join(WORKSPACE, 'packages/web/dist');
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

export const PHOTOS = {
  'photos/beach.jpg': seededBytes(1_700_000, 1),
  'photos/notes.txt': 'Taken in May.\n',
  'photos/trip/harbour.jpg': seededBytes(620_000, 2),
  'photos/trip/map.png': seededBytes(210_000, 3),
};

/** Serves the site under a subfolder, as GitHub Pages does. The test fails if the page asks for anything else. */
export async function openSite(
  browser: Browser,
  { hasPolicy = true, expectedErrors = /^$/, ...options } = {},
): Promise<Page> {
  const faults = [];
  const { url } = await serve((request, response) => {
    const path = join(SITE, request.url.replace(/^\/stowage\//, '').replace(/^$/, 'index.html'));
    if (request.method !== 'GET' || !existsSync(path)) {
      faults.push(`404 for ${request.url}`);
      return response.writeHead(404, { 'content-type': 'text/plain' }).end('not on the server');
    }
    const file = readFileSync(path);
    response.writeHead(200, { 'content-type': TYPES[extname(path)] });
    response.end(hasPolicy ? file : file.toString().replace('Content-Security-Policy', 'none'));
  });
  const context = await browser.newContext({ viewport: { width: 1100, height: 800 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(TIMEOUT);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  context.on('request', (request) => {
    const address = request.url().replace(/^blob:/, '');
    if (!address.startsWith(url) && !address.startsWith('data:')) faults.push(address);
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults.filter((fault) => !expectedErrors.test(fault))).toEqual([]);
  });
  await page.goto(`${url}/stowage/`);
  return page;
}

export const isFirefox = (page: Page) => page.context().browser().browserType().name() === 'firefox';

/** WebDriver BiDi cannot choose a folder, so its files are given under their paths. */
function filesIn(folder: string) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => ({ name: `folder/${name}`, mimeType: '', buffer: readFileSync(join(folder, name)) }));
}

/** A real drop, as from a file manager. WebDriver BiDi has none, so in Firefox the files are chosen instead. */
export async function drop(page: Page, cwd: string, ...names: string[]): Promise<void> {
  const files = names.map((name) => join(cwd, name));
  const before = await page.evaluateHandle(() => document.querySelector('#result > *'));
  if (isFirefox(page)) {
    await page.setInputFiles('#files', statSync(files[0]).isDirectory() ? filesIn(files[0]) : files);
  } else {
    const session = await page.context().newCDPSession(page);
    const event = { x: 150, y: 150, data: { items: [], files, dragOperationsMask: 1 } };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await session.send('Input.dispatchDragEvent', { type, ...event });
  }
  // Otherwise a test could take what the page said about the files before for the answer.
  await page.waitForFunction((old) => document.querySelector('#result > *') !== old, before);
}

export function press(page: Page, name: string): Promise<void> {
  return page.getByRole('button', { name, exact: true }).click();
}

/** Returns the next `count` files that the browser saves once `start` is called, sorted by name. */
export async function downloadsOf(page: Page, count: number, start: () => Promise<unknown>) {
  const saved: { name: string; path: string }[] = [];
  const record = async (download) =>
    saved.push({ name: download.suggestedFilename(), path: await download.path() });
  if (!isFirefox(page)) page.on('download', record);
  await start();
  await vi.waitUntil(() => (isFirefox(page) ? takeFinished(saved) : saved).length >= count, TIMEOUT);
  page.off('download', record);
  return saved.toSorted((a, b) => (a.name < b.name ? -1 : 1));
}

/** Playwright gets no event for Firefox's downloads of a Blob, so they are taken from its folder. */
function takeFinished(saved: { name: string; path: string }[]) {
  const names = readdirSync(FIREFOX_DOWNLOADS);
  // An empty file holds the name until a .part file replaces it.
  if (names.some((name) => name.endsWith('.part'))) return saved;
  for (const name of names.filter((name) => statSync(join(FIREFOX_DOWNLOADS, name)).size > 0)) {
    const path = join(scratchDirectory(), name);
    renameSync(join(FIREFOX_DOWNLOADS, name), path);
    saved.push({ name, path });
  }
  return saved;
}

/** Presses a button, and returns the path of what the browser saved. */
export async function save(page: Page, name: string, savedAs?: string): Promise<string> {
  const [saved] = await downloadsOf(page, 1, () => press(page, name));
  if (savedAs !== undefined) expect(saved.name).toBe(savedAs);
  return saved.path;
}

export const see = (page: Page, text: string | RegExp) =>
  page.getByText(text).filter({ visible: true }).first().waitFor();
export const countOf = (page: Page, text: string | RegExp) => page.getByText(text).count();
export const rowOf = (page: Page, name: string) => page.getByRole('row').filter({ hasText: name }).first();
export const hashOf = (...path: string[]) => sha256Hex(readFileSync(join(...path)));

/** Runs the command, and returns its JSON. */
export const commandIn =
  (cwd: string) =>
  async (line: string, expectedStatus = 0) => {
    const { status, json } = await stowage([...line.split(' '), '--json'], { cwd });
    expect(status, line).toBe(expectedStatus);
    return json;
  };

/** Replaces a file with what `change` makes of its bytes, which it may also change in place. */
export function alter(path: string, change: (bytes: Buffer) => unknown): void {
  const bytes = readFileSync(path);
  const changed = change(bytes);
  writeFileSync(path, changed instanceof Uint8Array ? changed : bytes);
}

/** Flips a bit where a container holds `content`. */
export function damage(path: string, content: Uint8Array): void {
  alter(path, (bytes) => {
    const at = bytes.indexOf(content.subarray(500, 532));
    expect(at).toBeGreaterThan(0);
    bytes[at] ^= 1;
  });
}

export async function unzip(path: string): Promise<string> {
  const directory = scratchDirectory();
  await succeed('python3', ['-m', 'zipfile', '-e', path, directory], directory);
  return directory;
}

/** Keeps every job from starting until the result is called, so that a test never depends on how long a job takes. */
export async function holdJobs(page: Page): Promise<() => Promise<void>> {
  const release = await page.evaluateHandle(() => {
    const { postMessage } = Worker.prototype;
    const held = [];
    Worker.prototype.postMessage = function (...args) {
      held.push(() => postMessage.apply(this, args));
    };
    return () => {
      Worker.prototype.postMessage = postMessage;
      for (const post of held) post();
    };
  });
  return () => release.evaluate((run) => run());
}
