import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { installWorkspace, run, scratchDirectory, seededBytes, sha256Hex, WORKSPACE } from '@x/testing';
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

  test.each([
    ['--preserve', 11],
    ['--preserve --profile unixfs-v1-2025', 6],
  ])('with %s, a changed time makes the version that was planned', async (flags, sharedKilobytes) => {
    const { cwd, deal } = setUpTree();
    await deal(`build app --car -o v1 ${flags}`);
    expect((await deal(`plan app --car --base v1 --json ${flags}`)).json.deals).toEqual([]);
    utimesSync(join(cwd, 'app/a.bin'), 1000, 1000);
    const planned = (await deal(`plan app --car --base v1 --json ${flags}`)).json;
    const built = (await deal(`build app --car --base v1 -o v2 --json ${flags}`)).json;
    expect(built).toMatchObject(planned);
    // With the profile, the time lies in the file's only block.
    expect(Math.floor(built.sharedBytes / 1000)).toBe(sharedKilobytes);
    await deal('restore v1 v2 --preserve -o out');
    expect(statSync(join(cwd, 'out/a.bin'))).toMatchObject({ mtimeMs: 1e6, size: 5000 });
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

test.skipIf(spawnSync('age', ['--version']).error)(
  'the private archive of the guide comes back (needs age)',
  async () => {
    const guide = readFileSync(join(WORKSPACE, 'docs/archives.md'), 'utf8');
    const section = guide.split(/^## /m).find((text) => text.startsWith('Keeping an archive private'));
    const script = Array.from(section.matchAll(/^```sh\n(.*?)^```$/gms), ([, code]) => code).join('');
    const secret = 'the text of a private diary';
    const cwd = scratchDirectory({ 'photos/diary.txt': secret });
    const env = { PATH: `${installWorkspace(cwd)}${delimiter}${process.env.PATH}` };
    const result = await run('bash', ['-ec', script], { cwd, env });
    expect(result.status, result.stderr).toBe(0);
    expect(readFileSync(join(cwd, 'back/photos/diary.txt'), 'utf8')).toBe(secret);
    expect(readFileSync(join(cwd, 'private/1-of-1.deal'), 'latin1')).not.toContain('diary');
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
  ['build - --car --name x -o app/a.bin', /OUTPUT_EXISTS/],
  ['plan --car', /needs the files/],
  ['plan app --car --profile kubo', /unixfs-v1-2025/],
])('deal %s is refused before anything is read', async (line, message) => {
  const { cwd, deal } = setUp();
  expect((await deal(line)).stderr).toMatch(message);
  expect(readdirSync(cwd)).toEqual(['app']);
});
