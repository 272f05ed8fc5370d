import { readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { coded, run, scratchDirectory } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { readRange } from '../src/index.ts';
import {
  findFileSet,
  withFileSources,
  withLock,
  writeFileAtomic,
  writeFolderAtomic,
} from '../src/node/index.ts';

const replaces = async (folder) => (await readdir(folder)).filter((name) => name.endsWith('.part')).sort();
const OLD = { '1.part': 'old', '2.part': 'old', '3.part': 'old', 'notes.txt': 'mine' };

function writeSet(directory, text, options = {}, meanwhile = () => {}) {
  async function build(folder) {
    await writeFileAtomic(folder.stagedPath('1.part'), text);
    await meanwhile();
    await folder.writeFile('2.part', (sink) => sink(Buffer.from(text)));
  }
  return writeFolderAtomic(directory, build, { replaces, ...options });
}

async function readSet(directory) {
  const paths = await findFileSet(directory, replaces);
  return paths.map((path) => `${basename(path)} ${readFileSync(path)}`).join();
}

describe('a set of files', () => {
  test('replaces the whole older set only if told to, and nothing else', async () => {
    const directory = scratchDirectory({ '3.part': 'old', 'notes.txt': 'mine' });
    await expect(writeSet(directory, 'new')).rejects.toThrow(coded('OUTPUT_EXISTS', /3\.part/));
    await writeSet(directory, 'new', { overwrite: true });
    expect(readdirSync(directory).sort()).toEqual(['1.part', '2.part', 'notes.txt']);
  });

  test('a new file does not replace one outside the set unless told to, and then keeps its mode', async () => {
    const directory = scratchDirectory();
    const path = join(directory, '2.part');
    const options = { replaces: async () => [] };
    const saveMine = () => writeFileSync(path, 'mine', { mode: 0o600 });
    const writeAndSave = (folder) => writeFileAtomic(folder.stagedPath('2.part'), 'new').then(saveMine);
    await expect(writeFolderAtomic(directory, writeAndSave, options)).rejects.toThrow(coded('OUTPUT_EXISTS'));
    const { mode } = statSync(path);
    await writeSet(directory, 'new', { ...options, overwrite: true });
    expect([readFileSync(path, 'utf8'), statSync(path).mode]).toEqual(['new', mode]);
  });

  test('a folder of the older set goes only if nothing else is in it', async () => {
    const directory = scratchDirectory({ 'a/1.part': 'old', 'b/1.part': 'old', 'b/notes.txt': 'mine' });
    await writeSet(directory, 'new', { overwrite: true, replaces: async () => ['a/1.part', 'b/1.part'] });
    expect(readdirSync(directory, { recursive: true }).sort()).toEqual([
      '1.part',
      '2.part',
      'b',
      join('b/notes.txt'),
    ]);
  });

  test('a write that fails leaves what others have put into its new folders', async () => {
    const root = scratchDirectory();
    const directory = join(root, 'backup/photos');
    const loser = writeSet(directory, 'loser', {}, () => writeSet(directory, 'winner'));
    await expect(loser).rejects.toThrow(coded('OUTPUT_EXISTS'));
    expect(await readSet(directory)).toBe('1.part winner,2.part winner');
    expect([readdirSync(root), readdirSync(directory).length]).toEqual([['backup'], 2]);
  });

  test('of writers that finish together, one set remains', async () => {
    const directory = join(scratchDirectory(), 'out');
    const locksSeen = [];
    async function findSet(folder) {
      const names = await replaces(folder);
      if (folder === directory) locksSeen.push(readdirSync(folder).some((name) => name.startsWith('.lock-')));
      return names;
    }
    const options = { replaces: findSet };
    const write = (name) =>
      writeFolderAtomic(directory, (folder) => folder.writeFile(`${name}.part`, () => {}), options);
    const results = await Promise.allSettled([...'abcd'].map(write));
    expect(results.map(({ reason }) => reason?.code).sort()).toEqual([
      ...Array(3).fill('OUTPUT_EXISTS'),
      undefined,
    ]);
    expect(await readSet(directory)).toMatch(/^.\.part $/);
    // Without a lock the writers could still finish one by one, by chance.
    expect(locksSeen).toContain(true);
  });

  /** Replaces the set in another process, which runs `fault` in place of the rename or link of this number. */
  function replaceWith(fault, step, directory) {
    const script = `
      import fs from 'node:fs';
      import { syncBuiltinESMExports } from 'node:module';
      let calls = 0;
      for (const name of ['renameSync', 'linkSync']) {
        const real = fs[name];
        fs[name] = (...args) => { if (calls++ === ${step}) { ${fault} } return real(...args); };
      }
      syncBuiltinESMExports();
      const { writeFolderAtomic } = await import(${JSON.stringify(new URL('../dist/node/index.js', import.meta.url))});
      const replaces = async (folder) => fs.readdirSync(folder).filter((name) => name.endsWith('.part'));
      await writeFolderAtomic(process.argv[1], async (folder) => {
        for (const name of ['1.part', '2.part']) fs.writeFileSync(folder.stagedPath(name), 'new');
      }, { replaces, overwrite: true });`;
    return run(process.execPath, ['--input-type=module', '-e', script, directory]);
  }

  test.each([0, 1, 2, 3, 4, 5, 6])(
    'a kill at step %d leaves one whole set, and a rerun replaces that',
    async (step) => {
      const directory = scratchDirectory(OLD);
      expect((await replaceWith("process.kill(process.pid, 'SIGKILL')", step, directory)).status).not.toBe(0);
      expect(await readSet(directory)).toBe(
        step === 0 ? '1.part old,2.part old,3.part old' : '1.part new,2.part new',
      );
      const visible = (await replaces(directory)).map((name) => readFileSync(join(directory, name), 'utf8'));
      expect(new Set(visible).size).toBeLessThan(2);
      await writeSet(directory, 'again', { overwrite: true });
      expect(await readSet(directory)).toBe('1.part again,2.part again');
    },
  );

  test.each([2, 6])('a rename that fails at step %d brings the older set back', async (step) => {
    const directory = scratchDirectory(OLD);
    const { stderr } = await replaceWith(
      "throw Object.assign(new Error(), { code: 'EACCES' })",
      step,
      directory,
    );
    expect(stderr).toContain('permission denied');
    expect(readdirSync(directory).sort()).toEqual(Object.keys(OLD));
    expect(await readSet(directory)).toBe('1.part old,2.part old,3.part old');
  });
});

describe('an input is never replaced', () => {
  const REFUSED = coded('INVALID_ARGUMENT', /both an input and the output/);

  test('by a file, under any of its names, even if it becomes an input later', async () => {
    const directory = scratchDirectory({ 'store/a': 'input' });
    const [input, link] = [join(directory, 'store/a'), join(directory, 'link')];
    symlinkSync(input, link);
    for (const [output, read] of [
      [input, link],
      [link, input],
      [input, join(directory, 'store')],
    ]) {
      const inputs = [];
      await expect(
        writeFileAtomic(output, async () => inputs.push(read), { overwrite: true, inputs }),
      ).rejects.toThrow(REFUSED);
    }
    expect(readFileSync(input, 'utf8')).toBe('input');
    await writeFileAtomic(join(directory, 'store/b'), 'a new file', { inputs: [join(directory, 'store')] });
  });

  test.each([
    ['a file of a folder', '2.part', undefined],
    ['a file of the older set', '3.part', replaces],
  ])('nor as %s', async (_, name, finder) => {
    const directory = scratchDirectory(OLD);
    const inputs = [];
    const options = { overwrite: true, inputs, replaces: finder };
    await expect(
      writeSet(directory, 'new', options, () => inputs.push(join(directory, name))),
    ).rejects.toThrow(REFUSED);
    expect(await readSet(directory)).toBe('1.part old,2.part old,3.part old');
  });
});

test('of writers that ask for a lock together, one gets it, and never two', async () => {
  for (let round = 0; round < 10; round++) {
    const directory = scratchDirectory();
    let [holders, most] = [0, 0];
    async function hold() {
      most = Math.max(most, ++holders);
      await readdir(directory);
      holders--;
    }
    await Promise.allSettled(Array.from({ length: 16 }, () => withLock(directory, hold)));
    expect(most).toBe(1);
  }
});

test('many files can be open together, and one that changes meanwhile is noticed', async () => {
  const names = Array.from({ length: 40 }, (_, i) => String(100 + i));
  const directory = scratchDirectory(Object.fromEntries(names.map((name) => [name, name])));
  await withFileSources(
    names.map((name) => join(directory, name)),
    async (sources) => {
      const read = await Promise.all(sources.map((source) => readRange(source, 0, 3)));
      expect(read.map((bytes) => String(Buffer.from(bytes)))).toEqual(names);
      writeFileSync(join(directory, '139'), 'other');
      await expect(readRange(sources[39], 0, 3)).rejects.toThrow(coded('SOURCE_CHANGED'));
    },
  );
});
