/** What holds for every command. @module */
import { appendFileSync, createWriteStream, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeDeal } from '@x/data-segment';
import { scratchDirectory, seededBytes, stowage } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { formatSize, table } from '../src/shell/format.ts';
import { parseSize } from '../src/shell/options.ts';

test.each([
  ['2048', 2048],
  ['1MiB', 2 ** 20],
  [' 32 GiB ', 2 ** 35],
  ['1.1 kB', 1100],
])('reads the size %j', (text, size) => expect(parseSize(text)).toBe(size));

test.each(['', '-1', '0.5', '1e3', '1M', '99999999 TiB'])('refuses the size %j', (text) => {
  expect(() => parseSize(text)).toThrow(/whole bytes/);
});

test('tables are aligned, with untrusted text escaped', () => {
  expect(table(['>size', 'name'], [[formatSize(1536), 'a\x1b[2J\nb']])).toEqual([
    '   size  name',
    '1.5 KiB  a\\u001b[2J\\u000ab',
  ]);
});

test.each([
  [[], 2, 'INVALID_ARGUMENT'],
  [['nonsense'], 2, 'INVALID_ARGUMENT'],
  [['piece', '--nonsense', 'file'], 2, 'INVALID_ARGUMENT'],
  [['deal', 'plan', 'file', '--size', '1000'], 2, 'INVALID_ARGUMENT'],
  [['deal', 'list', 'file'], 1, 'INVALID_DEAL_SIZE'],
  [['piece', 'absent\x1b[2J'], 3, 'FILE_NOT_FOUND'],
  [['piece', '.'], 3, 'IO_ERROR'],
])('%j exits with %d, as one line or one document', async (args, status, code) => {
  const cwd = scratchDirectory({ file: 'text' });
  const [text, json] = await Promise.all([stowage(args, { cwd }), stowage([...args, '--json'], { cwd })]);
  expect([text.status, text.stdout, json.status]).toEqual([status, '', status]);
  expect(text.stderr).toMatch(new RegExp(`(^|\\n)stowage: [ -~]+ \\[${code}\\]\\n$`));
  expect(json.json).toMatchObject({ error: { code, message: expect.any(String) } });
});

test.each([
  'deal extract file 0',
  'bundle cat file name',
  'factom pack file',
  'blob sign - --name a --key-file file',
])('%s never replaces what it reads', async (line) => {
  const cwd = scratchDirectory({ file: '01'.repeat(32) });
  const { status, stderr } = await stowage([...line.split(' '), '-o', './file', '--force'], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining('both an input and the output')]);
  expect(readFileSync(join(cwd, 'file'), 'utf8')).toBe('01'.repeat(32));
});

test('a key given in place of its file is not printed', async () => {
  const { status, stderr } = await stowage(['blob', 'record', '--key-file', 'ab'.repeat(32)]);
  expect([status, stderr]).toEqual([3, expect.not.stringContaining('abab')]);
});

test('a closed pipe is quiet', async () => {
  const cwd = scratchDirectory({ file: seededBytes(2 ** 21) });
  const onSpawn = (child) => child.stdout.once('data', () => child.stdout.destroy());
  expect(await stowage(['deal', 'build', 'file', '-o', '-'], { cwd, onSpawn })).toMatchObject({
    status: 0,
    stderr: '',
  });
});

describe('an interrupted write leaves the old output whole', () => {
  async function interruptBuild(interrupt) {
    const cwd = scratchDirectory({ input: seededBytes(2 ** 22), out: 'old' });
    const onOutput = (child) => interrupt(child, cwd);
    const result = await stowage(['deal', 'build', 'input', '-o', 'out', '--force'], { cwd, onOutput });
    expect(readFileSync(join(cwd, 'out'), 'utf8').slice(0, 9)).toBe('old');
    return { ...result, files: readdirSync(cwd) };
  }

  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('%s also removes the partial file', async (signal, status) => {
    const result = await interruptBuild((child) => child.kill(signal));
    expect(result).toMatchObject({ status, files: ['input', 'out'] });
  });

  test('a kill', async () => {
    expect((await interruptBuild((child) => child.kill('SIGKILL'))).signal).toBe('SIGKILL');
  });

  test('a file that changes after it was listed', async () => {
    const result = await interruptBuild((_, cwd) => appendFileSync(join(cwd, 'input'), 'x'));
    expect(result).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('SOURCE_CHANGED'),
      files: ['input', 'out'],
    });
  });

  test.each(['build file', 'extract deal 0', 'prove deal 0 --format go-json'])(
    'a full disk in deal %s',
    async (line) => {
      const cwd = scratchDirectory({ file: seededBytes(9000), out: 'old' });
      await writeDeal([seededBytes(9000)], createWriteStream(join(cwd, 'deal')));
      const result = await stowage(['deal', ...line.split(' '), '-o', 'out', '--force', '--json'], {
        cwd,
        fileBlocks: 1,
      });
      expect([result.status, result.json.error.code]).toEqual([3, 'NO_SPACE']);
      expect([readdirSync(cwd), readFileSync(join(cwd, 'out'), 'utf8')]).toEqual([
        ['deal', 'file', 'out'],
        'old',
      ]);
    },
  );
});
