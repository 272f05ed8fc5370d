import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratchDirectory, seededBytes, sha256Hex, stowage } from '@x/testing';
import { describe, expect, test } from 'vitest';

const READERS = process.env.STOWAGE_TEST_GO_READERS;
const TYPE = 'text/plain; charset=utf-8';
const FILES = {
  '.nojekyll.txt': new Uint8Array(0),
  'a.txt': seededBytes(1),
  'dir/big.txt': seededBytes(3_000_000, 1),
  'é 日本.txt': seededBytes(300, 2),
};

describe.skipIf(!READERS)('Greenfield’s Go bundle SDK (run by "pnpm test:live go")', () => {
  test('reads each entry of our bundle, also after "bundle add"', async () => {
    const [cwd, later] = [scratchDirectory(FILES), scratchDirectory({ 'z.txt': 'later' })];
    const bundle = join(later, 'ours.bundle');
    await stowage(['bundle', 'pack', '.', '-o', bundle, '--tag', 'owner=me'], { cwd });
    await stowage(['bundle', 'add', bundle, 'z.txt'], { cwd: later });
    const expected = Object.entries({ ...FILES, 'z.txt': Buffer.from('later') }).map(([name, content]) => ({
      name,
      contentType: TYPE,
      tags: name === 'z.txt' ? null : { owner: 'me' },
      hash: sha256Hex(content),
      contentSha256: sha256Hex(content),
    }));
    expect((await run(READERS, ['read-bundle', bundle])).json).toEqual(expected);
  });

  test('reads the parts of a set, and sees no entry or tag of ours in them', async () => {
    const [cwd, out] = [scratchDirectory(FILES), scratchDirectory()];
    const split = [
      'bundle',
      'pack',
      '.',
      '-o',
      join(out, 'site.bundle'),
      '--split',
      '--max-files',
      '2',
      '--json',
    ];
    const { bundles } = (await stowage(split, { cwd })).json;
    expect(bundles.map(({ part }) => part.count)).toEqual([2, 2]);
    const found = [];
    for (const { path } of bundles) found.push(...(await run(READERS, ['read-bundle', path])).json);
    const expected = Object.entries(FILES).map(([name, content]) => ({
      name,
      contentType: TYPE,
      tags: null,
      hash: sha256Hex(content),
      contentSha256: sha256Hex(content),
    }));
    expect(found).toEqual(expected);
  });

  test('writes the same bytes as we do', async () => {
    const [cwd, out] = [scratchDirectory(FILES), scratchDirectory()];
    const [ours, theirs] = [join(out, 'ours'), join(out, 'theirs')];
    await stowage(['bundle', 'pack', '.', '-o', ours], { cwd });
    await run(READERS, ['write-bundle', theirs, TYPE, ...Object.keys(FILES)], {
      cwd,
      env: { TMPDIR: out },
    });
    expect(sha256Hex(readFileSync(ours))).toBe(sha256Hex(readFileSync(theirs)));
    expect((await stowage(['bundle', 'verify', theirs, '--json'])).json.status).toBe('valid');
  });
});
