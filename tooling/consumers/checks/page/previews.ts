/** Looking at stored files. @module */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory, seededBytes, WORKSPACE } from '@x/testing';
import { expect, test } from 'vitest';
import { commandIn, drop, type OpenPage, press, see } from './support.ts';
import { redThenBlue } from './webm.ts';

const SCRIPT = "localStorage.setItem('ran', 'yes')";
const SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="30" onload="${SCRIPT}"><script>${SCRIPT}</script></svg>`;
const HTML = `<!doctype html><script>${SCRIPT}</script><h1>Stored</h1>`;
const MIB = 2 ** 20;

async function view(page, name, selector) {
  if (await page.locator('dialog').count()) await press(page, 'Close');
  await press(page, `View: ${name}`);
  const shown = page.locator(`dialog ${selector}`);
  await shown.waitFor();
  return shown;
}

const widthOf = (image) => image.evaluate((element) => element.decode().then(() => element.naturalWidth));
const hasRun = (page) => page.evaluate(() => localStorage.getItem('ran') !== null);

export function testPreviews(openPage: OpenPage): void {
  test('images and text are shown from inside a deal', async () => {
    const png = readFileSync(join(WORKSPACE, 'docs/images/page.png'));
    const cwd = scratchDirectory({
      'in/a b/#1%.png': png,
      'in/nameless': png,
      'in/main.ts': 'one\r\n\ttwo\u202e\n',
      'in/long.txt': `a${'é'.repeat(200_000)}`,
      'in/random.zip': seededBytes(1000),
    });
    await commandIn(cwd)('deal build in --car -o out');
    const page = await openPage();
    await drop(page, cwd, 'out');
    for (const name of ['a b/#1%.png', 'nameless'])
      expect(await widthOf(await view(page, name, 'img'))).toBe(png.readUInt32BE(16));
    expect(await (await view(page, 'main.ts', 'pre')).textContent()).toBe('one\n\ttwo\\u202e\n');
    expect(await (await view(page, 'long.txt', 'pre')).textContent()).toHaveLength(2 ** 17);
    await see(page, 'only the start of the file');
    expect(await (await view(page, 'random.zip', 'p')).textContent()).toContain('only text, images, video');
  });

  test('the scripts of a stored page or SVG never run in the page’s origin', async () => {
    // Without the page's Content Security Policy, so that the test does not rest on it.
    const page = await openPage({ hasPolicy: false, expectedErrors: /localStorage|insecure|404/i });
    const cwd = scratchDirectory({ 'in/a.svg': SVG, 'in/a.html': HTML, 'in/a.webm': redThenBlue(20, 100) });
    await commandIn(cwd)('bundle pack in -o out');
    await drop(page, cwd, 'out');
    expect(await (await view(page, 'a.html', 'pre')).textContent()).toBe(HTML);
    const image = await view(page, 'a.svg', 'img');
    expect(await widthOf(image)).toBe(40);

    /** Loads a URL as a document, as "Open image in new tab" does. */
    const load = (src) =>
      page.evaluate(async (src) => {
        const frame = Object.assign(document.createElement('iframe'), { src });
        await new Promise((onload) => document.body.append(Object.assign(frame, { onload })));
        return frame.contentDocument?.documentElement.textContent ?? 'another origin';
      }, src);
    expect(await load(await image.getAttribute('src'))).toBe('another origin');
    const video = await view(page, 'a.webm', 'video');
    expect(await load(await video.getAttribute('src'))).toBe('not on the server');
    expect(await hasRun(page)).toBe(false);

    // The same SVG does run once it has a URL of the page's origin, so the checks above can fail.
    await load(
      await page.evaluate((svg) => URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' })), SVG),
    );
    expect(await hasRun(page)).toBe(true);
  });

  test.each([
    ['deal', 'deal build in --car -o out'],
    ['bundle', 'bundle pack in -o out'],
  ])('a video in a %s plays and seeks, from small ranges', async (_, line) => {
    const cwd = scratchDirectory({ 'in/film.webm': redThenBlue(120, MIB) });
    await commandIn(cwd)(line);
    const page = await openPage();
    await drop(page, cwd, 'out');
    await page.evaluate(() => {
      const { postMessage } = MessagePort.prototype;
      globalThis.sizes = [];
      MessagePort.prototype.postMessage = function (reply) {
        globalThis.sizes.push(reply.body.size);
        postMessage.call(this, reply);
      };
    });
    const video = await view(page, 'film.webm', 'video');
    const { colour, sizes } = await video.evaluate(async (player) => {
      const next = (type) => new Promise((resolve) => player.addEventListener(type, resolve, { once: true }));
      if (player.readyState === 0) await next('loadedmetadata');
      player.currentTime = 118.5;
      await next('seeked');
      const sizes = [...globalThis.sizes];
      player.muted = true;
      await Promise.all([next('ended'), player.play()]);
      const canvas = document.createElement('canvas').getContext('2d');
      canvas.drawImage(player, 0, 0);
      return { colour: [...canvas.getImageData(8, 8, 1, 1).data].map((value) => value > 128), sizes };
    });
    expect(colour).toEqual([false, false, true, true]);
    expect(Math.max(...sizes)).toBe(4 * MIB);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(100 * MIB);
  });
}
