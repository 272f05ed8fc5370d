import {
  appendFileSync,
  chmodSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { coded, inChunks, run, scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { describe, expect, test, vi } from 'vitest';
import { collectBytes, readRange } from '../src/index.ts';
import { listFiles, openFileSource, withFileSource, withLock, writeFileAtomic } from '../src/node/index.ts';

function runScript(body: string, options) {
  const script = `import { withLock, writeFileAtomic } from '${new URL('../dist/node/index.js', import.meta.url)}';${body}`;
  return run(process.execPath, ['--input-type=module', '-e', script], options);
}

describe('an atomic file', () => {
  test('has every chunk, small, large or zero', async () => {
    const path = join(scratchDirectory(), 'out');
    const bytes = seededBytes(2 ** 20)
      .fill(0, 100_000, 400_000)
      .fill(0, 700_000);
    await writeFileAtomic(path, inChunks(bytes, [5, 70_000, 60_000, 131_072]));
    expect(sha256Hex(readFileSync(path))).toBe(sha256Hex(bytes));
  });

  test('replaces nothing unasked, not even a file that appears meanwhile', async () => {
    const directory = scratchDirectory({ old: 'old' });
    await expect(writeFileAtomic(join(directory, 'old'), 'new')).rejects.toThrow(coded('OUTPUT_EXISTS'));
    const late = join(directory, 'late');
    await expect(writeFileAtomic(late, async () => writeFileSync(late, 'first'))).rejects.toThrow(
      coded('OUTPUT_EXISTS'),
    );
    expect([readdirSync(directory), readFileSync(late, 'utf8')]).toEqual([['late', 'old'], 'first']);
  });

  test('keeps the permissions of the file that it replaces, and a link to it', async () => {
    const directory = scratchDirectory();
    await writeFileAtomic(join(directory, 'key'), 'old', { mode: 0o600 });
    symlinkSync('key', join(directory, 'link'));
    await writeFileAtomic(join(directory, 'link'), 'new', { overwrite: true });
    expect(readFileSync(join(directory, 'key'), 'utf8')).toBe('new');
    expect(statSync(join(directory, 'key')).mode & 0o777).toBe(0o600);
  });

  test.each([0o664, 0o777, 0o400])('keeps the mode %d whatever the umask', async (mode) => {
    const path = join(scratchDirectory({ out: 'old' }), 'out');
    chmodSync(path, mode);
    await writeFileAtomic(path, 'new', { overwrite: true });
    expect(statSync(path).mode & 0o777).toBe(mode);
  });

  test('is OUTPUT_EXISTS only where overwriting would work', async () => {
    const directory = scratchDirectory();
    for (const path of [directory, `${directory}/new/`]) {
      await expect(writeFileAtomic(path, 'new')).rejects.toThrow(coded('IO_ERROR', /is a directory/));
    }
    symlinkSync('absent', join(directory, 'link'));
    await expect(writeFileAtomic(join(directory, 'link'), 'new')).rejects.toThrow(coded('OUTPUT_EXISTS'));
    await writeFileAtomic(join(directory, 'link'), 'new', { overwrite: true });
    expect(readFileSync(join(directory, 'absent'), 'utf8')).toBe('new');
  });

  test.each([
    ['a failing writer', "throw new Error('broken')", undefined, 'broken'],
    ['an exit', 'process.exit(1)', undefined, ''],
    ['a full disk', '', 8, 'NO_SPACE'],
  ])('%s leaves the old file, and nothing else', async (_, ending, fileBlocks, told) => {
    const cwd = scratchDirectory({ out: 'old' });
    const writer = `async (sink) => { await sink(new Uint8Array(1e5).fill(1)); ${ending} }`;
    const result = await runScript(`await writeFileAtomic('out', ${writer}, { overwrite: true })`, {
      cwd,
      fileBlocks,
    });
    expect([result.status, result.stderr]).toEqual([1, expect.stringContaining(told)]);
    expect([readdirSync(cwd), readFileSync(join(cwd, 'out'), 'utf8')]).toEqual([['out'], 'old']);
  });
});

describe('reading files', () => {
  test('a file that changes is noticed', async () => {
    const path = join(scratchDirectory({ file: 'abcdef' }), 'file');
    await withFileSource(path, async (source) => {
      expect(await readRange(source, 1, 2)).toEqual(Uint8Array.of(98, 99));
      appendFileSync(path, 'g');
      await expect(readRange(source, 1, 2)).rejects.toThrow(coded('SOURCE_CHANGED'));
    });
  });

  test('a missing file and a directory are told apart', async () => {
    const directory = scratchDirectory();
    await expect(openFileSource(join(directory, 'none'))).rejects.toThrow(coded('FILE_NOT_FOUND'));
    await expect(openFileSource(directory)).rejects.toThrow(coded('IO_ERROR', /directory/));
  });

  test('a listing is sorted by bytes, skips links, and notices a later change', async () => {
    const directory = scratchDirectory({ 'a.b': '1', 'a/z': '22', B: '', é: '' });
    symlinkSync('.', join(directory, 'loop'));
    const onSkip = vi.fn();
    const files = await listFiles(directory, { onSkip });
    expect(files.map(({ relativePath, size }) => `${relativePath} ${size}`)).toEqual([
      'B 0',
      'a/z 2',
      'a.b 1',
      'é 0',
    ]);
    expect(onSkip.mock.calls).toEqual([[join(directory, 'loop'), 'a symbolic link']]);
    appendFileSync(files[1].path, '2');
    await expect(collectBytes(files[1].content)).rejects.toThrow(coded('SOURCE_CHANGED'));
  });
});

describe('a lock', () => {
  test('refuses a second writer until the first has ended', async () => {
    const directory = scratchDirectory();
    await withLock(directory, () =>
      expect(withLock(directory, async () => {})).rejects.toThrow(coded('LOCKED')),
    );
    expect([await withLock(directory, async () => 'mine'), readdirSync(directory)]).toEqual(['mine', []]);
  });

  test('outlives no killed holder', async () => {
    const cwd = scratchDirectory();
    const { signal } = await runScript(
      "await withLock('.', async () => process.kill(process.pid, 'SIGKILL'))",
      { cwd },
    );
    expect([signal, readdirSync(cwd).length]).toEqual(['SIGKILL', 1]);
    expect(await withLock(cwd, async () => 'mine')).toBe('mine');
  });
});
