/** The page and the API reference, in real browsers. @module */
import { WORKSPACE } from '@x/testing';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe } from 'vitest';
import { launchChromium, launchFirefox } from './browser.ts';
import { testAccess } from './page/access.ts';
import { testMaking } from './page/making.ts';
import { testOpening } from './page/opening.ts';
import { testPreviews } from './page/previews.ts';
import { testProofs } from './page/proofs.ts';
import { testReference } from './page/reference.ts';
import { openSite } from './page/support.ts';
import { succeed } from './project.ts';

beforeAll(async () => {
  await succeed('pnpm', ['--silent', '--filter', '@x/web', 'site'], WORKSPACE);
});

describe('in Chromium', () => testPage(launchChromium));
// It takes five minutes, so it runs only on request.
describe.skipIf(!process.env.FIREFOX)('in Firefox (needs the variable FIREFOX)', () =>
  testPage(launchFirefox),
);

function testPage(launch) {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser?.close());

  const openPage = (options = {}) => openSite(browser, options);
  for (const define of [testMaking, testOpening, testProofs, testPreviews, testAccess, testReference])
    define(openPage);
}
