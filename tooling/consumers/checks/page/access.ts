/** Keyboards, phones and screen readers. @module */
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import {
  commandIn,
  damage,
  downloadsOf,
  drop,
  isFirefox,
  type OpenPage,
  PHOTOS,
  press,
  see,
} from './support.ts';

export function testAccess(openPage: OpenPage): void {
  test.each([
    ['light', 1200, 800],
    ['dark', 360, 640],
  ])(
    'it works by keyboard alone, and is accessible, in %s at %d pixels',
    async (colorScheme, width, height) => {
      const cwd = scratchDirectory(PHOTOS);
      const page = await openPage({ colorScheme, viewport: { width, height } });

      async function tabToAndPress(name) {
        for (
          let i = 0;
          i < 20 && (await page.evaluate(() => document.activeElement.textContent)) !== name;
          i++
        )
          await page.keyboard.press('Tab');
        await page.keyboard.press('Enter');
      }

      async function check(name) {
        // Set STOWAGE_SCREENSHOTS to a folder to look at the page, or to renew the README's picture.
        const folder = process.env.STOWAGE_SCREENSHOTS;
        if (folder && !isFirefox(page))
          await page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`), fullPage: true });
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
        const { violations } = await new AxeBuilder({ page }).options({ preload: false }).analyze();
        expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
      }

      const [chooser] = await Promise.all([
        page.waitForEvent('filechooser'),
        tabToAndPress('Choose a folder'),
      ]);
      await (isFirefox(page) ? drop(page, cwd, 'photos') : chooser.setFiles(join(cwd, 'photos')));
      await see(page, 'gave the same bytes back');
      await see(page, 'Download the deal');
      await check('making');
      await downloadsOf(page, 1, () => tabToAndPress('Download the bundle'));

      await commandIn(cwd)('deal build photos --car -o photos.deal');
      damage(join(cwd, 'photos.deal'), PHOTOS['photos/trip/map.png']);
      await drop(page, cwd, 'photos.deal');
      const verdict = await page.getByText('Damaged: 1 of 4 files').boundingBox();
      expect([verdict.y > 0, verdict.y + verdict.height < height]).toEqual([true, true]);
      await check('opening');
      await press(page, 'View: notes.txt');
      await see(page, 'Taken in May');
      await check('preview');
    },
  );
}
