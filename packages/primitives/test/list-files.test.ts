import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { coded, savedForms, scratchDirectory } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { collectBytes } from '../src/index.ts';
import { listFiles, withFileSource, withLock } from '../src/node/index.ts';

/** Makes the files, and works in their directory until the test ends. */
function enter(names, contents = {}) {
  const before = process.cwd();
  process.chdir(
    scratchDirectory({ ...Object.fromEntries(names.map((name) => [name, 'text'])), ...contents }),
  );
  onTestFinished(() => process.chdir(before));
}

async function list(paths, options = {}) {
  const [warnings, skipped] = [{}, []];
  const files = await listFiles(paths, {
    ...options,
    onWarning: ({ kind, subjects }) => Object.assign(warnings, { [kind]: subjects }),
    onSkip: (path) => skipped.push(path),
  });
  return { paths: files.map(({ path }) => path.replaceAll('\\', '/')), warnings, skipped };
}

const SITE = ['site/a.log', 'site/b.txt', 'site/sub/b.txt', 'site/sub/c.log'];

describe('excludes', () => {
  test.each([
    [['*.log'], ['site/b.txt', 'site/sub/b.txt']],
    [['/b.txt', 'sub/'], ['site/a.log']],
    [['*.log', '!c.log', 'b.txt'], ['site/sub/c.log']],
    [['site/sub', './site/b.txt'], ['site/a.log']],
    [['site/*.log', 'site/../site/sub/'], ['site/b.txt']],
    [['*.log', 'a.*', '**/b.txt'], []],
  ])('%j leaves %j, and every pattern counts as matched', async (exclude, paths) => {
    enter(SITE);
    expect(await list('site', { exclude })).toEqual({ paths, warnings: {}, skipped: [] });
  });

  test('apply to arguments too, by name or by path', async () => {
    enter(SITE);
    const roots = ['site/a.log', 'site/b.txt', 'site/sub'];
    expect((await list(roots, { exclude: ['*.log'] })).paths).toEqual(['site/b.txt', 'site/sub/b.txt']);
    expect((await list(roots, { exclude: ['sub', join(process.cwd(), 'site/b.txt')] })).paths).toEqual([
      'site/a.log',
    ]);
  });

  test('a pattern is warned of only if it matches in none of the folders', async () => {
    enter([...SITE, 'other/x.tmp']);
    const { warnings } = await list(['site', 'other'], { exclude: ['*.tmp', '*.LOG', '*.log', '!none'] });
    expect(warnings).toEqual({ 'unmatched-pattern': ['*.LOG', '!none'] });
  });

  test('a file with no patterns, as a failed export leaves, is warned of', async () => {
    enter(SITE, { patterns: '' });
    expect((await list('site', { excludeFrom: ['patterns'] })).warnings).toEqual({
      'unmatched-pattern': ['patterns'],
    });
  });

  test('an excluded link does not take its target with it, and an excluded folder is not entered', async () => {
    enter(SITE);
    symlinkSync('b.txt', 'site/link');
    symlinkSync('b.txt', 'site/sub/inner');
    expect(await list('site', { exclude: ['site/link', 'sub'] })).toEqual({
      paths: SITE.slice(0, 2),
      warnings: {},
      skipped: [],
    });
  });

  test.each(savedForms('# logs\n*.log\n!/a.log\nsub/b.txt'))(
    'are read from a file saved as %s',
    async (_, saved) => {
      enter(SITE, { patterns: saved });
      expect((await list('site', { excludeFrom: ['patterns'], exclude: ['/b.txt'] })).paths).toEqual([
        'site/a.log',
      ]);
    },
  );

  test.skipIf(spawnSync('git', ['--version']).status !== 0)('agree with git (needs git)', async () => {
    const parts = ['a', 'b.c', 'dd'];
    const names = parts
      .flatMap((x) => [`r/${x}/f.c`, ...parts.map((y) => `r/${x}/${y}/a`), `r/${x}.c`])
      .filter((name) => name !== 'r/b.c');
    enter(names);
    execFileSync('git', ['init', '-q', '--bare', 'git']);
    const step = fc.constantFrom(...parts, '*', '**', '*.c', '?', '[a-d]*');
    const pattern = fc
      .tuple(
        fc.constantFrom('', '', '!'),
        fc.constantFrom('', '/'),
        fc.array(step, { minLength: 1, maxLength: 3 }),
        fc.constantFrom('', '/'),
      )
      .map(([not, anchor, steps, end]) => not + anchor + steps.join('/') + end);
    await fc.assert(
      fc.asyncProperty(fc.array(pattern, { maxLength: 4 }), async (patterns) => {
        writeFileSync('patterns', patterns.join('\n'));
        const args = [
          '--git-dir=../git',
          '--work-tree=.',
          'ls-files',
          '--others',
          '--exclude-from=../patterns',
        ];
        const expected = execFileSync('git', args, { cwd: 'r', encoding: 'utf8' })
          .split('\n')
          .filter(Boolean);
        const files = await listFiles('r', { excludeFrom: ['patterns'] });
        expect(files.map(({ relativePath }) => relativePath).sort()).toEqual(expected.sort());
      }),
    );
  });
});

test('outputs, partial files, locks and journals are not input', async () => {
  const journal = `d/92b197aa-${'ab'.repeat(20)}/${'cd'.repeat(32)}.json`;
  const own = ['d/.stowage-1f.partial', 'd/.stowage-Xy12ab/0.proof', 'd/.stowage-1f.lock/x', journal];
  enter(['d/.stowage-notes.txt', 'd/a', 'd/out', 'd/proofs/0', ...own]);
  const { paths, skipped } = await withLock('d', () =>
    list('d', { outputs: ['d/out', './d/proofs', 'd', 'absent'] }),
  );
  expect([paths, skipped.length]).toEqual([['d/.stowage-notes.txt', 'd/a'], 5]);
  await expect(list('d/out', { outputs: ['./d/out'] })).rejects.toThrow(
    coded('INVALID_ARGUMENT', /both an input/),
  );
});

test('the folder of a finished journal is not reported as empty, and progress counts the files', async () => {
  enter(['d/a', 'd/b']);
  mkdirSync(`d/92b197aa-${'ab'.repeat(20)}`);
  const events = [];
  await listFiles('d', {
    onFound: (count) => events.push(count),
    onWarning: ({ kind }) => events.push(kind),
  });
  expect(events).toEqual([1, 2]);
});

test('likely secrets and empty folders are reported, unless they are excluded', async () => {
  const secrets = ['d/.env', 'd/.env.local', 'd/.git', 'd/id_ed25519', 'd/key.txt', 'd/tls/server.pem'];
  const harmless = [
    'd/.env.example',
    'd/.gitignore',
    'd/id_ed25519.pub',
    'd/monkey.txt',
    'd/public-key.txt',
    'd/key.png',
  ];
  enter([
    ...secrets.filter((name) => name !== 'd/.git'),
    'd/.git/HEAD',
    'd/.git/config',
    'd/.ssh/config',
    ...harmless,
  ]);
  for (const name of ['d/empty', 'd/cache']) mkdirSync(name);
  const { warnings } = await list('d', { exclude: ['.ssh/*', 'cache'] });
  expect(warnings).toEqual({
    'likely-secret': secrets.map((path) => join(path)),
    'empty-folder': [join('d/empty')],
  });
});

describe.skipIf(process.platform !== 'linux')('odd names, which Linux allows', () => {
  function enterOddFolder() {
    enter(['d/Icon\r', 'd/Icons', 'd/café', "d/it's [*]?\\\n ", 'd/a:b'], { patterns: '*.o\nIcon\r\r\n' });
    mkdirSync(Buffer.from('d/caf\xe9', 'latin1'));
    for (const name of ['1', '2']) writeFileSync(Buffer.from(`d/caf\xe9/${name}`, 'latin1'), name);
  }

  test('are read where names are not stored', async () => {
    enterOddFolder();
    const file = (await listFiles('d', { nameRules: 'any' })).find(({ path }) => path.endsWith('/2'));
    expect(await collectBytes(file.content)).toEqual(Uint8Array.of(50));
    expect(await withFileSource(file.path, collectBytes)).toEqual(Uint8Array.of(50));
  });

  test.each([
    ['utf8', 1, ['Icon\r', 'Icons', 'a:b', 'café', "it's [*]?\\\n "]],
    ['safe', 3, ['Icons', 'a:b', 'café']],
    ['portable', 4, ['Icons', 'café']],
  ])('that are not %s are all listed, each with an exclude for it alone', async (nameRules, count, left) => {
    enterOddFolder();
    const error = await listFiles('d', { nameRules }).catch((thrown) => thrown);
    const exclude = error.details.names.map((name) => name.exclude);
    expect([error.code, exclude.length]).toEqual(['INVALID_TEXT', count]);
    expect(exclude.join('')).toMatch(/^[ -&(-~]+$/);
    expect((await listFiles('d', { nameRules, exclude })).map((file) => file.relativePath)).toEqual(left);
  });

  test("macOS's line for Icon files works", async () => {
    enterOddFolder();
    const { paths } = await list('d', { nameRules: 'any', excludeFrom: ['patterns'] });
    expect(paths.filter((path) => path.includes('Icon'))).toEqual(['d/Icons']);
  });
});

test('a listing stops when the signal fires', async () => {
  enter(SITE);
  symlinkSync('b.txt', 'site/0');
  const controller = new AbortController();
  const onSkip = vi.fn(() => controller.abort());
  await expect(listFiles('site', { onSkip, signal: controller.signal })).rejects.toThrow(coded('ABORTED'));
});

describe('names', () => {
  test.each([
    [undefined, ['a/b/c/x.html', 'd/e/y'], undefined],
    ['keep-listed', ['c/x.html', 'y'], ['a/b', 'd/e']],
    ['inside-listed', ['x.html', 'y'], ['a/b/c', 'd/e']],
  ])(
    'with the naming %s, they are %j, and a warning says what they leave out',
    async (naming, names, dropped) => {
      enter(['a/b/c/x.html', 'd/e/y']);
      const files = await listFiles(['a/b/c', 'd/e/y'], { naming });
      expect(files.map(({ name }) => name)).toEqual(names);
      expect(files.map(({ contentType }) => contentType)).toEqual(['text/html', undefined]);
      expect((await list(['a/b/c', 'd/e/y'], { naming })).warnings['dropped-folder']).toEqual(dropped);
      for (const alone of ['a/b/c', 'a/b/c/', 'a/b/c/x.html']) {
        expect((await listFiles(alone, { naming }))[0].name).toBe('x.html');
        expect((await list(alone, { naming })).warnings).toEqual({});
      }
    },
  );
});

test('thousands of exclude patterns each count as matched, and a later one still overrides an earlier one', async () => {
  const names = Array.from({ length: 600 }, (_, i) => `f${i}.txt`);
  const lines = [
    ...names.map((name, i) => (i % 2 ? `/${name}` : `${name.slice(0, -1)}?`)),
    '!f3.*',
    '!f4.txt',
    'f4.txt',
  ];
  const unused = Array.from({ length: 3000 }, (_, i) => `gone/${i}`);
  enter(
    names.map((name) => `site/${name}`),
    { patterns: [...unused, ...lines].join('\n') },
  );
  const { paths, warnings } = await list('site', { excludeFrom: ['patterns'] });
  expect(paths).toEqual(['site/f3.txt']);
  expect(warnings['unmatched-pattern']).toEqual(unused);
});
