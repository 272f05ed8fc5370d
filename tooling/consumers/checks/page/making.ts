/** Ordinary files. What the page shows and saves is compared with what the command makes. @module */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import {
  commandIn,
  countOf,
  downloadsOf,
  drop,
  hashOf,
  holdJobs,
  type OpenPage,
  PHOTOS,
  press,
  save,
  see,
  unzip,
} from './support.ts';

export function testMaking(openPage: OpenPage): void {
  test('a dropped folder gives the command’s PieceCIDs, deals, proofs, bundle and comparison', async () => {
    const cwd = scratchDirectory(PHOTOS);
    const [page, command] = [await openPage(), commandIn(cwd)];
    await drop(page, cwd, 'photos');
    await see(page, (await command('deal build photos --car -o folder.deal --proofs cars')).cid);
    expect(hashOf(await save(page, 'Download the deal'))).toBe(hashOf(cwd, 'folder.deal'));
    const carProofs = await unzip(await save(page, 'Download its proofs', 'folder.deal.proofs.zip'));
    expect(hashOf(carProofs, '1.cbor')).toBe(hashOf(cwd, 'cars/1.cbor'));

    await page.getByLabel('a piece of its own').check();
    const plan = await command('deal build photos --order largest -o pieces.deal --proofs proofs');
    for (const { cid } of [...plan.pieces, plan]) await see(page, cid);
    for (const { id } of (await command('compare photos/beach.jpg')).protocols) await see(page, id);

    // beach.jpg comes first, so its data starts the drawing.
    const width = await page.locator('rect.payload').first().getAttribute('width');
    expect(Number.parseFloat(width)).toBeCloseTo((100 * 1_700_000 * (128 / 127)) / plan.size, 2);

    expect(hashOf(await save(page, 'Download the deal'))).toBe(hashOf(cwd, 'pieces.deal'));
    const proofs = await unzip(await save(page, 'Download its proofs', 'pieces.deal.proofs.zip'));
    expect(hashOf(proofs, 'trip/harbour.jpg.proof.cbor')).toBe(hashOf(cwd, 'proofs/1.cbor'));
    await command('bundle pack photos -o files.bundle');
    expect(hashOf(await save(page, 'Download the bundle'))).toBe(hashOf(cwd, 'files.bundle'));
  });

  test('a first small file is said not to be a container, gets no warning, and has each CID explained', async () => {
    const page = await openPage();
    await drop(page, scratchDirectory({ 'hello.txt': 'hello' }), 'hello.txt');
    await see(page, 'This was not recognised');
    await see(page, 'A file’s PieceCID is what Filecoin calls its bytes alone');
    await see(page, 'A deal of 1 KiB with the PieceCID');
    await see(page, 'the PieceCID of a deal that holds only this file');
    expect(await countOf(page, /Warning|Curio|and verified\./)).toBe(0);
  });

  test('names stay text, and a likely secret is pointed out', async () => {
    const cwd = scratchDirectory({ 'in/<img src=x>.txt': 'a', 'in/b\u202egpj.exe': 'b', 'in/.env': 'c' });
    const page = await openPage();
    await drop(page, cwd, 'in');
    await page.getByRole('cell', { name: '<img src=x>.txt' }).waitFor();
    await page.getByRole('cell', { name: 'b\\u202egpj.exe' }).waitFor();
    await see(page, '.env may hold a secret');
    expect(await page.locator('img').count()).toBe(0);
  });

  test('two downloads at once both arrive, and whatever is cancelled can be started again', async () => {
    const cwd = scratchDirectory({ 'in/a': 'a', 'in/b': 'b' });
    const page = await openPage();
    let release = await holdJobs(page);
    await drop(page, cwd, 'in');
    await press(page, 'Cancel');
    await see(page, 'Reading was cancelled');
    await release();
    await press(page, 'Start again');
    await see(page, 'Download the deal');
    await see(page, 'gave the same bytes back');

    release = await holdJobs(page);
    await press(page, 'Download the deal');
    await press(page, 'Download the bundle');
    await page.getByRole('button', { name: 'Cancel' }).last().click();
    await press(page, 'Start again');
    const saved = await downloadsOf(page, 2, release);
    expect(saved.map(({ name }) => name)).toEqual(['files.bundle', 'folder.deal']);
  });

  test('a large file is hashed in a worker, which reports its progress', async () => {
    const cwd = scratchDirectory();
    const block = seededBytes(2 ** 24);
    for (let i = 0; i < 16; i++) writeFileSync(join(cwd, 'big'), block, { flag: 'a' });
    const page = await openPage();
    await page.evaluate(() => {
      new MutationObserver(() => {
        const status = document.querySelector('progress[value]')?.parentElement.textContent;
        if (status?.startsWith('Hashing')) globalThis.hashingStatus = status;
      }).observe(document.body, { childList: true, subtree: true });
    });
    await drop(page, cwd, 'big');
    await see(page, (await commandIn(cwd)('piece big')).pieces[0].cid);
    expect(await page.evaluate(() => globalThis.hashingStatus)).toMatch(/ of 256 MiB/);
    await see(page, 'Compare, which may take minutes');
  });
}
