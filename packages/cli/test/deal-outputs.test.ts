import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, STOWAGE_BIN, scratchDirectory, seededBytes, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { stowage } from './support/command.ts';

const PROJECT = {
  'proj/a': seededBytes(3000, 1),
  'proj/b': seededBytes(3500, 2),
  'proj/c': seededBytes(3500, 3),
};

function setUp(files = {}) {
  const cwd = scratchDirectory({ ...PROJECT, ...files });
  const deal = (line: string, options = {}) => stowage(['deal', ...line.split(' ')], { cwd, ...options });
  return {
    cwd,
    deal,
    json: async (line) => (await deal(`${line} --json`)).json,
    at: (name) => join(cwd, name),
    namesIn: async (deals) =>
      (await deal(`list ${deals} --names --json`)).json.entries
        .filter(({ type }) => type === 'file')
        .map(({ name }) => name),
    limited: (limit, line) =>
      run(
        'sh',
        ['-c', `ulimit ${limit}; exec "$0" "$@"`, process.execPath, STOWAGE_BIN, ...line.split(' ')],
        { cwd },
      ),
  };
}

describe('an output inside the input', () => {
  const MINE = {
    'proj/archive/notes.txt': 'mine',
    'proj/archive/2024.json': '{}',
    'proj/archive/old.deal': 'mine',
  };
  const ALL = ['a', 'archive/2024.json', 'archive/notes.txt', 'archive/old.deal', 'b', 'c'];

  test.each(['-o proj/archive --proofs proj/archive', '-o proj --proofs proj'])(
    'with %s, only our own deals and proofs are left out',
    async (flags) => {
      const { json, namesIn } = setUp(MINE);
      const first = await json(`build proj --car --split 8KiB ${flags}`);
      expect(await namesIn(first.deals.map(({ path }) => path).join(' '))).toEqual(ALL);
      expect(await json(`build proj --car --split 8KiB ${flags} --force`)).toEqual(first);
    },
  );

  test.each(['', ' --car'])('the user’s files in --proofs are packed by build%s', async (car) => {
    const { json } = setUp(MINE);
    const first = await json(`build proj -o out --proofs proj/archive${car}`);
    expect(first.fileCount ?? first.pieces.length).toBe(ALL.length);
    expect(await json(`build proj -o out --proofs proj/archive --force${car}`)).toEqual(first);
  });
});

test.each([
  ['build proj -o out --proofs proj --format go-json', 'proj/0.json'],
  ['build proj --car -o out --proofs proj --format go-json', 'proj/0.json'],
  ['build proj/1-of-1.deal --car --split 64KiB -o proj', 'proj/1-of-1.deal'],
  ['build proj --car --split 64KiB -o set --exclude-from set/9-of-9.deal', 'set/9-of-9.deal'],
  ['build proj/a proj/b --car -o proj/b', 'proj/b'],
])('deal %s --force does not replace its input', async (line, input) => {
  const { json, at } = setUp({ [input]: 'mine' });
  expect((await json(`${line} --force`)).error.message).toMatch(/both an input and the output/);
  expect(readFileSync(at(input), 'utf8')).toBe('mine');
});

test('restore --force does not replace a deal, but writes beside it', async () => {
  const { json, at } = setUp({ 'proj/x.deal': 'inside' });
  mkdirSync(at('r'));
  await json('build proj --car -o r/x.deal');
  const stored = readFileSync(at('r/x.deal'));
  for (const source of ['r/x.deal', 'r']) {
    expect((await json(`restore ${source} -o r --force`)).error.message).toMatch(
      /both an input and the output/,
    );
    expect([readdirSync(at('r')), readFileSync(at('r/x.deal'))]).toEqual([['x.deal'], stored]);
  }
  writeFileSync(at('r/a'), 'old');
  expect((await json('restore r -o r --force --path a')).size).toBe(3000);
});

test('a set whose last renames were killed is read whole, and the next build clears it away', async () => {
  const { json, at, namesIn } = setUp();
  await json('build proj --car --split 8KiB -o deals');
  await json('build proj/a --car --split 16KiB -o new');
  renameSync(at('new'), at('deals/.stowage-0123abcd.pending'));
  expect(await namesIn('deals')).toEqual(['a']);
  await json('build proj/b --car --split 16KiB -o deals --force');
  expect([readdirSync(at('deals')), await namesIn('deals')]).toEqual([['1-of-1.deal'], ['b']]);
});

test('--force keeps a proof of the same deal in another format, and without it no proof is removed', async () => {
  const { json, at } = setUp();
  await json('build proj/a -o out --proofs proofs --format abi');
  await json('build proj/a -o out --proofs proofs --force');
  await json('build proj/b -o other --proofs proofs --format go-json');
  expect(readdirSync(at('proofs'))).toEqual(['0.abi', '0.cbor', '0.json']);
});

test('a server that ignores ranges is asked for a deal at most twice', async () => {
  const { json, at } = setUp();
  const { cid, cidV1 } = await json('build proj --car -o out');
  const bytes = readFileSync(at('out'));
  const { url, requests } = await serve((_, response) =>
    response.writeHead(200, { 'content-length': bytes.length }).end(bytes),
  );
  for (const path of ['out', `piece/${cid}`, `piece/${cidV1}`]) {
    for (const line of ['list URL', 'restore URL -o back --force', 'extract URL 0 -o piece --force']) {
      expect((await json(line.replace('URL', `${url}/${path}`))).error).toBeUndefined();
      expect(requests.splice(0).length).toBeLessThanOrEqual(2);
    }
  }
});

describe.skipIf(process.platform !== 'linux')('in a process of its own', () => {
  test('Ctrl-C removes only what the build wrote, also in a folder that was new', async () => {
    const { deal, at, cwd } = setUp({ 'proj/big': seededBytes(2 ** 24) });
    function interrupt(child) {
      mkdirSync(at('backup'), { recursive: true });
      writeFileSync(at('backup/mine'), 'mine');
      child.kill('SIGINT');
    }
    const { status } = await deal('build proj --car --split 4MiB --backend js -o backup/photos', {
      onOutput: interrupt,
    });
    expect([status, readdirSync(cwd), readdirSync(at('backup'))]).toEqual([
      130,
      ['backup', 'proj'],
      ['mine'],
    ]);
  });

  test('135 files and their 135 deals need few descriptors', async () => {
    const files = Array.from({ length: 135 }, (_, i) => [`many/${i}`, seededBytes(17_000, i)]);
    const { limited, at } = setUp(Object.fromEntries(files));
    const built = await limited(
      '-n 100',
      'deal build many --car --split 64KiB -o deals --proofs proofs --json',
    );
    expect(built.json.deals.length).toBeGreaterThanOrEqual(135);
    expect((await limited('-n 100', 'deal restore deals -o back --json')).json.fileCount).toBe(135);
    expect(new Uint8Array(readFileSync(at('back/134')))).toEqual(files[134][1]);
  });

  test('two hashing threads start within 2 GiB of addresses', async () => {
    const { limited } = setUp({ big: Buffer.alloc(2 ** 23, 1) });
    expect(await limited('-v 2097152', 'piece big --threads 2 --backend js')).toMatchObject({
      status: 0,
      stderr: '',
    });
  });
});
