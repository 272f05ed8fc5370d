/** The API reference. Building it has already failed if a public type has no page. @module */
import { test } from 'vitest';
import { type OpenPage, see } from './support.ts';

export function testReference(openPage: OpenPage): void {
  test('the reference leads from its front page to a function and its types, and back to the page', async () => {
    const page = await openPage();
    const link = (name) => page.locator('.col-content').getByRole('link', { name, exact: true }).first();
    await page.getByRole('link', { name: 'API reference' }).click();
    await see(page, 'Publish, append to and read files on Nervos CKB');
    await link('@x/ckbfs').click();
    await see(page, 'Stores a new file, in as many transactions');
    await link('publishFile').click();
    await see(page, 'not a network');
    // What its options are, from the type that declares them.
    await see(page, 'Each byte of it locks one CKB');
    await link('SizeOptions').waitFor();
    await link('Names').click();
    await see(page, 'The name and media type that are stored');

    await page.getByRole('link', { name: 'The Stowage page' }).click();
    await see(page, 'Drop files or a folder here');
  });
}
