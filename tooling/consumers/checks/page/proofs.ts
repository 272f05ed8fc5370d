/** Proofs, alone and with their files. @module */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { commandIn, countOf, drop, type OpenPage, PHOTOS, press, save, see } from './support.ts';

export function testProofs(openPage: OpenPage): void {
  test('a proof is checked against the file that comes with it, and is verified only by a trusted CID', async () => {
    const cwd = scratchDirectory(PHOTOS);
    const plan = await commandIn(cwd)('deal build photos -o out --proofs proofs');
    const page = await openPage();
    async function verifyAgainst(cid, answer) {
      await page.getByLabel('The deal’s PieceCID').fill(cid);
      await press(page, 'Verify');
      await see(page, answer);
    }
    await drop(page, cwd, 'proofs/1.cbor', 'photos/notes.txt');
    await see(page, 'The proof fits: the file is in slot 1');
    await see(page, plan.cid);
    expect(await countOf(page, /^Verified:/)).toBe(0);
    await verifyAgainst(plan.pieces[0].cid, 'Failed: expected the proof to lead to deal');
    await verifyAgainst(plan.cid, 'Verified: the file is in slot 1');
    await see(page, 'Zeros at the end of a file are not proven');

    await page.getByLabel('The file that the proof is for').setInputFiles(join(cwd, 'photos/beach.jpg'));
    await verifyAgainst(plan.cid, 'Failed: the proof does not hold');
    expect(await countOf(page, /^Verified:/)).toBe(0);
  });

  test('a proof of a deal of CARs is said to be for a whole CAR, and holds for its own deal', async () => {
    const cwd = scratchDirectory(PHOTOS);
    const plan = await commandIn(cwd)('deal build photos --car -o out --proofs proofs');
    await commandIn(cwd)('deal build photos -o other');
    const page = await openPage();
    await drop(page, cwd, 'proofs/0.cbor', 'photos/beach.jpg');
    await see(page, 'each proof is for a whole CAR');
    await drop(page, cwd, 'proofs/0.cbor', 'other');
    await see(page, /^Failed:/);
    await drop(page, cwd, 'proofs/0.cbor', 'out');
    await see(page, 'The proof fits');
    await page.getByLabel('The deal’s PieceCID').fill(plan.cid);
    await press(page, 'Verify');
    await see(page, 'Verified: the proof is for the whole piece in slot 0');
  });

  test('a blob’s proof and header hold only for their owner’s key and their own file', async () => {
    const cwd = scratchDirectory({ text: 'hello, world', changed: 'hello, there' });
    const command = commandIn(cwd);
    const [owner, other] = [await command('blob keygen -o key'), await command('blob keygen -o other')];
    await command('blob sign text --name alice --key-file key -o header');
    await command('blob prove text --header header --offset 7 --length 5 -o proof');
    const page = await openPage();
    for (const [files, { publicKey }, answer] of [
      [['header', 'text'], owner, 'Verified: that key signed this file'],
      [['header', 'changed'], owner, /^Failed:/],
      [['proof', 'text'], owner, 'Verified: these 5 B of the file'],
      [['proof', 'changed'], owner, 'the file does not have the bytes'],
      [['proof'], other, /^Failed:/],
      [['proof'], owner, /^Verified:/],
    ]) {
      await drop(page, cwd, ...files);
      await page.getByLabel('public key').fill(publicKey);
      await page.keyboard.press('Enter');
      await see(page, answer);
    }
    expect(readFileSync(await save(page, 'Save the bytes'), 'utf8')).toBe('world');
  });
}
