import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { stowage } from './support/command.ts';

function setUp() {
  const cwd = scratchDirectory({
    'app/run.sh': 'echo',
    'app/a.bin': seededBytes(5000),
    'app/b.bin': seededBytes(6000),
  });
  const deal = (line: string, stdin?) => stowage(['deal', ...line.split(' ')], { cwd, stdin });
  return { cwd, deal };
}

function setUpTree() {
  const { cwd, deal } = setUp();
  for (const name of ['a.bin', 'b.bin']) chmodSync(join(cwd, 'app', name), 0o644);
  chmodSync(join(cwd, 'app/run.sh'), 0o750);
  symlinkSync('run.sh', join(cwd, 'app/start'));
  mkdirSync(join(cwd, 'app/logs'));
  return { cwd, deal };
}

describe.skipIf(process.platform === 'win32')('with modes and links (POSIX only)', () => {
  test('--preserve keeps them, and each command that drops them says so', async () => {
    const { cwd, deal } = setUpTree();
    expect((await deal('build app --car -o plain.deal')).stderr).toMatch(
      /lose their modes: app\/run.sh; use --preserve/,
    );
    expect(await deal('build app --car --preserve -o app.deal')).toMatchObject({ status: 0, stderr: '' });
    expect((await deal('list app.deal --names')).stdout).toMatch(
      / logs\/\n.*run.sh\n +link {2}start -> run.sh\n/,
    );

    const plain = await deal('restore app.deal -o plain');
    expect(plain.stderr).toMatch(/skipped start.*--preserve.*\n.*such as run.sh; use --preserve/);
    const kept = await deal('restore app.deal -o kept --preserve --json');
    expect([kept.stderr, kept.json.links, kept.json.skipped]).toMatchObject(['', [{ name: 'start' }], []]);
    expect(statSync(join(cwd, 'kept/run.sh')).mode & 0o777).toBe(0o750);
    expect(readlinkSync(join(cwd, 'kept/start'))).toBe('run.sh');
  });

  test.each([
    '--for mk20',
    '--split 16KiB',
    '--preserve --exclude b.bin',
    '--profile unixfs-v1-2025',
    '--profile unixfs-v1-2025 --preserve --split 16KiB',
  ])('plan --car %s writes nothing, and says what build then writes', async (flags) => {
    const { cwd, deal } = setUpTree();
    const planned = (await deal(`plan app --car --json ${flags}`)).json;
    expect([planned.fileCount > 1, readdirSync(cwd)]).toEqual([true, ['app']]);
    const built = (await deal(`build app --car --json -o out ${flags}`)).json;
    for (const each of built.deals ?? []) delete each.path;
    expect(built).toMatchObject(planned);
  });
});

test.each(['', ' --split 4MiB'])(
  'a pipe is stored under --name, as the same file would be%s',
  async (flags) => {
    const bytes = seededBytes(3_000_000);
    const cwd = scratchDirectory({ 'x.tar.age': bytes });
    const deal = (line: string, stdin?) => stowage(['deal', ...line.split(' ')], { cwd, stdin });
    const piped = await deal(`build - --car --name x.tar.age -o out --json${flags}`, bytes);
    expect(piped.json).toEqual((await deal(`build x.tar.age --car -o out --force --json${flags}`)).json);
    await deal('restore out -o back');
    expect(sha256Hex(readFileSync(join(cwd, 'back/x.tar.age')))).toBe(sha256Hex(bytes));
  },
);

test('an empty pipe is refused, because the command before it has probably failed', async () => {
  const { cwd, deal } = setUp();
  const result = await deal('build - --car --name x -o out', '');
  expect([result.status, result.stderr, readdirSync(cwd)]).toEqual([
    2,
    expect.stringMatching(/stdin is empty/),
    ['app'],
  ]);
});

test.each([
  ['build app --preserve -o out', /--preserve needs --car/],
  ['plan app --profile unixfs-v1-2025', /--profile needs --car/],
  ['build - --name x -o out', /--name needs --car/],
  ['build app --car --name x -o out', /is a folder/],
  ['build - app --car --name x -o out', /without other paths/],
  ['build - --car --name x --preserve -o out', /either --name or --preserve/],
  ['build - --car --name ../x -o out', /UNSAFE_NAME/],
  ['plan --car', /needs the files/],
  ['plan app --car --profile kubo', /unixfs-v1-2025/],
])('deal %s is refused before anything is read', async (line, message) => {
  const { cwd, deal } = setUp();
  expect((await deal(line)).stderr).toMatch(message);
  expect(readdirSync(cwd)).toEqual(['app']);
});
