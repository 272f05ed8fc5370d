/** Containers, whole and damaged. @module */
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { succeed } from '../project.ts';
import {
  alter,
  commandIn,
  countOf,
  damage,
  downloadsOf,
  drop,
  hashOf,
  holdJobs,
  type OpenPage,
  PHOTOS,
  press,
  rowOf,
  save,
  see,
  unzip,
} from './support.ts';

const cut = (bytes) => bytes.subarray(0, bytes.length - 5000);
const overwrite = (start, end) => (bytes) => void bytes.subarray(start, end).fill(0xff);

export function testOpening(openPage: OpenPage): void {
  test.each([
    ['a deal of CARs', 'deal build photos --car -o out'],
    ['a bundle', 'bundle pack photos -o out'],
    ['a header-first bundle', 'bundle pack photos --layout header-first -o out'],
  ])('%s gives all its files back, and with one of them damaged, the others', async (_, line) => {
    const cwd = scratchDirectory(PHOTOS);
    await commandIn(cwd)(line);
    const page = await openPage();
    await drop(page, cwd, 'out');
    await see(page, /^Verified:/);
    expect(hashOf(await save(page, 'Save: beach.jpg'))).toBe(hashOf(cwd, 'photos/beach.jpg'));
    await succeed('diff', ['-r', await unzip(await save(page, 'Save all')), 'photos'], cwd);

    damage(join(cwd, 'out'), PHOTOS['photos/trip/harbour.jpg']);
    await drop(page, cwd, 'out');
    await see(page, 'Damaged: 1 of 4 files');
    expect(await countOf(page, /^Verified:/)).toBe(0);
    expect(await page.locator('tbody tr:visible').first().textContent()).toMatch(
      /^trip\/harbour\.jpg.*damaged/,
    );
    expect(await rowOf(page, 'harbour.jpg').getByRole('button').count()).toBe(0);
    rmSync(join(cwd, 'photos/trip/harbour.jpg'));
    await succeed('diff', ['-r', await unzip(await save(page, 'Save the 3 readable files')), 'photos'], cwd);
  });

  test('a Factom archive gives its data back, but not once it is damaged', async () => {
    const cwd = scratchDirectory(PHOTOS);
    await commandIn(cwd)('factom pack photos/beach.jpg -o out');
    const page = await openPage();
    await drop(page, cwd, 'out');
    await see(page, /^Verified:/);
    expect(hashOf(await save(page, 'Save: data', 'data'))).toBe(hashOf(cwd, 'photos/beach.jpg'));
    damage(join(cwd, 'out'), PHOTOS['photos/beach.jpg']);
    await drop(page, cwd, 'out');
    await see(page, /^Damaged:/);
  });

  test.each([
    ['a deal that is cut short', 'deal build photos -o x.deal', cut, 'deal list'],
    [
      'a deal of CARs that is cut short and has lost its name',
      'deal build photos --car -o x',
      cut,
      'deal list',
    ],
    ['a deal without an index', 'deal build photos -o x.deal', overwrite(-4096), 'verify'],
    ['a bundle that is cut short', 'bundle pack photos -o x.bundle', cut, 'bundle verify'],
    ['a bundle with a damaged version', 'bundle pack photos -o x.bundle', overwrite(-1), 'bundle verify'],
    [
      'a bundle with a damaged index and no name',
      'bundle pack photos -o x',
      overwrite(-60, -20),
      'bundle verify',
    ],
    [
      'an archive with damaged magic',
      'factom pack photos/beach.jpg -o x.fds',
      overwrite(0, 1),
      'factom verify',
    ],
  ])('%s gets the command’s error, and no new deal', async (_, line, change, check) => {
    const cwd = scratchDirectory(PHOTOS);
    const [page, command, name] = [await openPage(), commandIn(cwd), line.split(' ').at(-1)];
    await command(line);
    alter(join(cwd, name), change);
    // The command adds advice about its own flags.
    const message = (await command(`${check} ${name}`, 1)).error.message.replace(/; [^;]* --.*/, '');
    await drop(page, cwd, name);
    await see(page, /^Not verified: this looks like a damaged/);
    await see(page, message);
    expect(await countOf(page, /^Verified:|One Filecoin deal/)).toBe(0);

    await press(page, 'Treat it as an ordinary file');
    await see(page, 'One Filecoin deal');
    await see(page, message);
  });

  test('a deal of CARs that has lost its index is not called verified, but gives its files', async () => {
    const cwd = scratchDirectory(PHOTOS);
    await commandIn(cwd)('deal build photos --car -o x');
    alter(join(cwd, 'x'), overwrite(-4096));
    const page = await openPage();
    await drop(page, cwd, 'x');
    await see(page, /^Not verified: .*no index/);
    await succeed('diff', ['-r', await unzip(await save(page, 'Save all')), 'photos'], cwd);
  });

  test('a damaged folder in a deal is marked, and the files outside it are saved', async () => {
    const cwd = scratchDirectory(PHOTOS);
    await commandIn(cwd)('deal build photos --car -o out');
    alter(join(cwd, 'out'), (bytes) => {
      bytes[bytes.indexOf('harbour.jpg')] ^= 1;
    });
    const page = await openPage();
    await drop(page, cwd, 'out');
    await see(page, /^Damaged:/);
    await see(page, 'may be a folder');
    expect(await rowOf(page, 'trip').textContent()).toContain('damaged');
    const saved = await unzip(await save(page, 'Save the 2 readable files'));
    expect(readdirSync(saved).sort()).toEqual(['beach.jpg', 'notes.txt']);
  });

  test('a bare piece is saved exactly by its PieceCID or its length, or else with its zeros', async () => {
    const cwd = scratchDirectory(PHOTOS);
    const plan = await commandIn(cwd)('deal build photos -o out');
    const [notes, beach] = (await commandIn(cwd)('piece photos/notes.txt photos/beach.jpg')).pieces;
    const page = await openPage();
    const answer = (text) => page.getByLabel('The file’s PieceCID').fill(text);
    await drop(page, cwd, 'out');
    await see(page, plan.cid);

    await press(page, 'Save a file by its PieceCID');
    await answer(beach.cid);
    expect(hashOf(await save(page, 'Save the file'))).toBe(hashOf(cwd, 'photos/beach.jpg'));

    await press(page, `Save: ${notes.cidV1}`);
    for (const [wrong, error] of [
      ['13', 'holds data past the 13 bytes'],
      [notes.cidV1, 'holds no length'],
      [beach.cid, 'of another piece'],
    ]) {
      await answer(wrong);
      await press(page, 'Save the file');
      await see(page, error);
    }
    await answer('14');
    expect(readFileSync(await save(page, 'Save the file'), 'utf8')).toBe('Taken in May.\n');

    await press(page, `Save: ${notes.cidV1}`);
    const padded = await save(page, 'Save the piece with its zeros', `${notes.cidV1}.padded`);
    expect(readFileSync(padded, 'utf8')).toBe('Taken in May.\n'.padEnd(127, '\0'));
  });

  test('the deals of a split folder open together, and a lost or cut one costs only its own files', async () => {
    const files = Object.fromEntries(
      [0, 1, 2, 3, 4, 5].map((i) => [`in/${i}.bin`, seededBytes(90_000, i + 1)]),
    );
    const cwd = scratchDirectory(files);
    const { deals } = await commandIn(cwd)('deal build in --car --split 256KiB -o set');
    writeFileSync(join(cwd, 'set/.DS_Store'), 'not a deal');
    const page = await openPage();
    await drop(page, cwd, 'set');
    await see(page, /^Verified:/);
    for (const { cid } of deals) await see(page, cid);
    await succeed('diff', ['-r', await unzip(await save(page, 'Save all')), 'in'], cwd);

    const first = join(cwd, deals[0].path);
    alter(first, (bytes) => bytes.subarray(0, 1000));
    await drop(page, cwd, 'set');
    await see(page, /^Not verified: 1-of-\d\.deal: this looks like a damaged deal/);
    expect(hashOf(await save(page, 'Save: 5.bin'))).toBe(hashOf(cwd, 'in/5.bin'));

    rmSync(first);
    await drop(page, cwd, 'set');
    await see(page, /^Incomplete: \d of 6 files/);
    await see(page, `deal 1 of the set (${deals[0].cid}) is missing`);
    expect(await rowOf(page, '0.bin').textContent()).toContain('missing');
    const saved = readdirSync(
      await unzip(await save(page, (await page.getByText(/^Save the \d/).textContent()) ?? '')),
    );
    expect([saved.includes('0.bin'), saved.includes('5.bin')]).toEqual([false, true]);
  });

  test('each version of a folder can be opened, with its links and empty folders, even without the last deal', async () => {
    const cwd = scratchDirectory({ 'in/kept.bin': seededBytes(90_000), 'in/note.txt': 'first' });
    const command = commandIn(cwd);
    mkdirSync(join(cwd, 'in/empty'));
    symlinkSync('note.txt', join(cwd, 'in/link'));
    await command('deal build in --car --preserve --split 256KiB -o set');
    writeFileSync(join(cwd, 'in/note.txt'), 'second');
    const { deals } = await command('deal build in --car --preserve --split 256KiB --base set -o set');
    const page = await openPage();
    await drop(page, cwd, 'set');
    await see(page, 'Verified: every file of this version');
    await see(page, 'It points to note.txt');
    const all = await unzip(await save(page, 'Save all'));
    expect(readdirSync(all).sort()).toEqual(['empty', 'kept.bin', 'note.txt']);
    expect(readFileSync(join(all, 'note.txt'), 'utf8')).toBe('second');
    await page.getByLabel('several versions').selectOption({ label: 'Version 1 of 2' });
    expect(readFileSync(await save(page, 'Save: note.txt'), 'utf8')).toBe('first');

    rmSync(join(cwd, deals.at(-1).path));
    await drop(page, cwd, 'set');
    await see(page, 'Incomplete: the set lacks 1 deal');
    await see(page, 'all passed their checks');
    expect(readFileSync(await save(page, 'Save: note.txt'), 'utf8')).toBe('second');
  });

  test('one part of a split bundle is not called verified, and containers among other files are pointed out', async () => {
    const cwd = scratchDirectory(PHOTOS);
    await commandIn(cwd)('bundle pack photos --split --max-files 2 -o site.bundle');
    const parts = readdirSync(cwd).filter((name) => name.endsWith('.bundle'));
    const page = await openPage();
    await drop(page, cwd, parts[0]);
    await see(page, /^Incomplete:/);
    await see(page, 'lacks part 2 of 2');

    await drop(page, cwd, ...parts, 'photos/notes.txt');
    await see(page, 'These are not ordinary files');
    await press(page, 'Open the containers together');
    await see(page, /^Verified:/);
  });

  test('rows past the first 200 can be reached and found, and two files saved in a row keep their names', async () => {
    const many = Array.from({ length: 450 }, (_, i) => [`in/${String(i).padStart(3, '0')}.txt`, `file ${i}`]);
    const cwd = scratchDirectory({
      ...Object.fromEntries(many),
      'in/Makefile': 'all:\n',
      'in/page': '<html>',
    });
    await commandIn(cwd)('bundle pack in -o out');
    const page = await openPage();
    await drop(page, cwd, 'out');
    await see(page, '1 to 200 of 452');
    await press(page, 'Next');
    await press(page, 'Next');
    await see(page, '401 to 452 of 452');

    const release = await holdJobs(page);
    await press(page, 'Save: Makefile');
    await press(page, 'Save: page');
    const saved = await downloadsOf(page, 2, release);
    expect(saved.map(({ name }) => name)).toEqual(['Makefile', 'page']);

    await page.getByLabel('Find by name').fill('321');
    await see(page, '1 to 1 of 1');
    expect(readFileSync(await save(page, 'Save: 321.txt'), 'utf8')).toBe('file 321');
  });

  test('a save that fails names its file, in sight of the button', async () => {
    const cwd = scratchDirectory(PHOTOS);
    await commandIn(cwd)('bundle pack photos -o out');
    const page = await openPage({ viewport: { width: 360, height: 640 } });
    await drop(page, cwd, 'out');
    await see(page, /^Verified:/);
    rmSync(join(cwd, 'out'));
    await press(page, 'Save: trip/map.png');
    const failure = page.locator('#downloads > *').filter({ hasText: /^trip\/map\.pngFailed:/ });
    const { y, height } = await failure.boundingBox();
    expect([y > 0, y + height <= 640]).toEqual([true, true]);
  });
}
