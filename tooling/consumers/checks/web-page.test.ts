/** The page in Chromium. What it shows and saves is compared with what the command makes. @module */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { scratchDirectory, seededBytes, serve, sha256Hex, stowage, WORKSPACE } from '@x/testing';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from './browser.ts';
import { succeed } from './project.ts';

const SITE = join(WORKSPACE, 'packages/web/dist');
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
const PHOTOS = {
  'photos/beach.jpg': seededBytes(1_700_000, 1),
  'photos/notes.txt': 'Taken in May.\n',
  'photos/trip/harbour.jpg': seededBytes(620_000, 2),
  'photos/trip/map.png': seededBytes(210_000, 3),
};

let browser: Browser;
beforeAll(async () => {
  await succeed('pnpm', ['--silent', '--filter', '@x/web', 'site'], WORKSPACE);
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Serves the site under a subfolder, as GitHub Pages does. The test fails if the page asks for anything else. */
async function openPage(options = {}) {
  const { url } = await serve((request, response) => {
    const path = join(SITE, request.url.replace(/^\/stowage\//, '').replace(/^$/, 'index.html'));
    if (!existsSync(path)) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': TYPES[extname(path)] }).end(readFileSync(path));
  });
  const context = await browser.newContext({ viewport: { width: 1100, height: 800 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  context.on('request', (request) => {
    const isOwnFile = request.method() === 'GET' && /^(blob:.*|[^?]*)$/.test(request.url());
    if (!isOwnFile || !request.url().replace('blob:', '').startsWith(url)) faults.push(request.url());
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(`${url}/stowage/`);
  return page;
}

/** A real drop, as from a file manager. */
async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  const event = { x: 150, y: 150, data: { items: [], files, dragOperationsMask: 1 } };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, ...event });
}

async function save(page, name) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name }).click(),
  ]);
  return download.path();
}

const see = (page, text) => page.getByText(text).filter({ visible: true }).first().waitFor();
const hashOf = (path) => sha256Hex(readFileSync(path));
const commandIn = (cwd) => async (line) => {
  const { status, json } = await stowage([...line.split(' '), '--json'], { cwd });
  expect(status, line).toBe(0);
  return json;
};

async function unzip(path) {
  const directory = scratchDirectory();
  await succeed('python3', ['-m', 'zipfile', '-e', path, directory], directory);
  return directory;
}

test('a dropped folder gives the command’s PieceCIDs, deals, proofs, bundle and comparison', async () => {
  const cwd = scratchDirectory(PHOTOS);
  const [page, command] = [await openPage(), commandIn(cwd)];
  await drop(page, join(cwd, 'photos'));
  await see(page, (await command('deal build photos --car -o folder.deal')).cid);
  expect(hashOf(await save(page, 'Download the deal'))).toBe(hashOf(join(cwd, 'folder.deal')));

  await page.getByLabel('a piece of its own').check();
  const plan = await command('deal build photos --order largest -o pieces.deal --proofs proofs');
  for (const { cid } of [...plan.pieces, plan]) await see(page, cid);
  for (const { id } of (await command('compare photos/beach.jpg')).protocols) await see(page, id);

  // beach.jpg comes first, so its data starts the drawing.
  const width = await page.locator('rect.payload').first().getAttribute('width');
  expect(Number.parseFloat(width)).toBeCloseTo((100 * 1_700_000 * (128 / 127)) / plan.size, 2);

  expect(hashOf(await save(page, 'Download the deal'))).toBe(hashOf(join(cwd, 'pieces.deal')));
  const proofs = await unzip(await save(page, 'Download the proofs'));
  expect(hashOf(join(proofs, 'trip/harbour.jpg.proof.cbor'))).toBe(hashOf(join(cwd, 'proofs/1.cbor')));
  await command('bundle pack photos -o files.bundle');
  expect(hashOf(await save(page, 'Download the bundle'))).toBe(hashOf(join(cwd, 'files.bundle')));
});

test.each([
  ['a deal of CARs', 'deal build photos --car -o out', 'Save: beach.jpg'],
  ['a bundle', 'bundle pack photos -o out', 'Save: beach.jpg'],
  ['a Factom archive', 'factom pack photos/beach.jpg -o out', 'Save: data'],
])('%s is verified and gives its files back, but not once it is damaged', async (kind, line, button) => {
  const cwd = scratchDirectory(PHOTOS);
  await commandIn(cwd)(line);
  const page = await openPage();
  await drop(page, join(cwd, 'out'));
  await see(page, /^Verified:/);
  expect(hashOf(await save(page, button))).toBe(hashOf(join(cwd, 'photos/beach.jpg')));
  if (kind !== 'a Factom archive') {
    const all = await unzip(await save(page, 'Save all'));
    await succeed('diff', ['-r', all, 'photos'], cwd);
  }

  const damaged = readFileSync(join(cwd, 'out'));
  damaged[damaged.indexOf(PHOTOS['photos/beach.jpg'].subarray(500, 532))] ^= 1;
  writeFileSync(join(cwd, 'damaged'), damaged);
  await drop(page, join(cwd, 'damaged'));
  await see(page, /^(Damaged|Failed):/);
  expect(await page.getByText(/^Verified:/).count()).toBe(0);
});

test('a deal of bare pieces is drawn and saved, and a proof holds only for its own file', async () => {
  const cwd = scratchDirectory(PHOTOS);
  const plan = await commandIn(cwd)('deal build photos -o out --proofs proofs');
  const page = await openPage();
  await drop(page, join(cwd, 'out'));
  await see(page, plan.cid);
  const [{ cidV1 }] = (await commandIn(cwd)('piece photos/notes.txt')).pieces;
  expect(readFileSync(await save(page, `Save: ${cidV1}`), 'utf8')).toBe('Taken in May.\n'.padEnd(127, '\0'));

  await drop(page, join(cwd, 'proofs/1.cbor'));
  await page.getByLabel('The deal’s PieceCID').fill(plan.cid);
  for (const [file, answer] of [
    ['notes.txt', 'Verified: the file is in slot 1'],
    ['beach.jpg', 'Failed: the proof does not hold'],
  ]) {
    await page.getByLabel('The file that the proof is for').setInputFiles(join(cwd, 'photos', file));
    await page.getByRole('button', { name: 'Verify' }).click();
    await see(page, answer);
  }
  expect(await page.getByText(/^Verified:/).count()).toBe(0);
});

test('a blob proof holds only for its owner’s key', async () => {
  const cwd = scratchDirectory({ text: 'hello, world' });
  const command = commandIn(cwd);
  const [owner, other] = [await command('blob keygen -o key'), await command('blob keygen -o other')];
  await command('blob sign text --name alice --key-file key -o header');
  await command('blob prove text --header header --offset 7 --length 5 -o proof');
  const page = await openPage();
  await drop(page, join(cwd, 'proof'));
  for (const [{ publicKey }, answer] of [
    [other, /^Failed:/],
    [owner, /^Verified:/],
  ]) {
    await page.getByLabel('public key').fill(publicKey);
    await page.keyboard.press('Enter');
    await see(page, answer);
  }
  expect(readFileSync(await save(page, 'Save the bytes'), 'utf8')).toBe('world');
});

test('names stay text, and a likely secret is pointed out', async () => {
  const cwd = scratchDirectory({ 'in/<img src=x>.txt': 'a', 'in/b\u202egpj.exe': 'b', 'in/.env': 'c' });
  const page = await openPage();
  await drop(page, join(cwd, 'in'));
  await page.getByRole('cell', { name: '<img src=x>.txt' }).waitFor();
  await page.getByRole('cell', { name: 'b\\u202egpj.exe' }).waitFor();
  await see(page, '.env may hold a secret');
  expect(await page.locator('img').count()).toBe(0);
});

test('it shows progress and keeps drawing frames while it hashes 1 GiB', async () => {
  const cwd = scratchDirectory();
  const block = seededBytes(2 ** 24);
  for (let i = 0; i < 64; i++) writeFileSync(join(cwd, 'big'), block, { flag: 'a' });
  const page = await openPage();
  await drop(page, join(cwd, 'big'));
  // Work on the page's own thread would let no frame show the bar between its start and its end.
  await page.waitForFunction(() => {
    const { value = 0 } = document.querySelector('progress') ?? {};
    globalThis.seen ??= new Set();
    return globalThis.seen.add(value).size > 5;
  });
  await see(page, (await commandIn(cwd)('piece big')).pieces[0].cid);
  await page.getByRole('button', { name: 'Compare' }).click();
  await page.getByRole('button', { name: 'Cancel' }).last().click();
  await see(page, 'was cancelled');
});

test.each([
  ['light', 1200],
  ['dark', 360],
])('it works by keyboard alone, and is accessible, in %s at %d pixels', async (colorScheme, width) => {
  const cwd = scratchDirectory(PHOTOS);
  const page = await openPage({ colorScheme, viewport: { width, height: 800 } });
  async function tabToAndPress(name) {
    for (let i = 0; i < 20 && (await page.evaluate(() => document.activeElement.textContent)) !== name; i++)
      await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
  }
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), tabToAndPress('Choose a folder')]);
  await chooser.setFiles(join(cwd, 'photos'));
  await see(page, 'Each layout was read back');
  await see(page, 'Download the deal');
  // Set STOWAGE_SCREENSHOTS to a folder to look at the page, or to renew the README's picture.
  if (process.env.STOWAGE_SCREENSHOTS)
    await page.screenshot({
      path: join(process.env.STOWAGE_SCREENSHOTS, `${colorScheme}.png`),
      fullPage: true,
    });
  await Promise.all([page.waitForEvent('download'), tabToAndPress('Download the bundle')]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  const { violations } = await new AxeBuilder({ page }).options({ preload: false }).analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
});

test('the reference has each entry point, with its functions and their examples', async () => {
  const page = await openPage();
  await page.getByRole('link', { name: 'API reference' }).click();
  await see(page, '@x/data-segment/node');
  await page.getByRole('link', { name: '@x/data-segment', exact: true }).first().click();
  await page.getByRole('link', { name: 'computePiece', exact: true }).first().click();
  await see(page, "computePiece('hello')");
});
