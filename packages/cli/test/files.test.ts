import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { flipByteOf, hex, rangeHandler, scratchDirectory, seededBytes, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { stowage } from './support/command.ts';

const PHOTO = seededBytes(50_000, 'photo');

/** A folder to store, and a way to run the command beside it. */
function setUp() {
  const cwd = scratchDirectory({
    'site/photo.jpg': PHOTO,
    'site/sub/a.txt': 'hello',
    key: hex(seededBytes(32)),
  });
  const run = (line) => stowage([...line.split(' '), '--json'], { cwd });
  return { cwd, run };
}

function damage(path) {
  const paths = statSync(path).isDirectory() ? readdirSync(path, { recursive: true }) : [''];
  for (const name of paths.filter((name) => !name || /\.(blob|block)$/.test(name))) {
    const bytes = readFileSync(join(path, name));
    if (flipByteOf(PHOTO, bytes)) return writeFileSync(join(path, name), bytes);
  }
  throw new Error('the photo was not found');
}

describe.each([
  ['a deal', 'deal build site --car -o out', 'photo.jpg', (made) => made.cid],
  ['a deal, by its root', 'deal build site --car -o out', 'photo.jpg', (made) => made.rootCid],
  ['a bundle', 'bundle pack site -o out', 'photo.jpg'],
  ['a header-first bundle', 'bundle pack site --layout header-first -o out', 'photo.jpg'],
  ['a Factom archive', 'factom pack site/photo.jpg -o out', 'data', (made) => made.chainId],
  [
    'a blob store',
    'blob put store site/photo.jpg --name alice --key-file key',
    'alice',
    (made) => made.publicKey,
  ],
])('%s', (_, line, name, identifierOf) => {
  const source = line.startsWith('blob') ? 'store' : 'out';

  test('is listed, verified and written out, but not once it is damaged', async () => {
    const { cwd, run } = setUp();
    expect((await run(line)).status).toBe(0);
    const { files, trust } = (await run(`list ${source}`)).json;
    expect([trust, files.find((file) => file.name === name)]).toMatchObject([
      'index',
      { type: 'file', size: PHOTO.length },
    ]);
    expect((await run(`verify ${source}`)).json).toMatchObject({ status: 'valid', failed: [] });
    await run(`get ${source} --path ${name} -o copy`);
    expect(readdirSync(join(cwd, 'copy'))).toEqual([name]);
    expect(new Uint8Array(readFileSync(join(cwd, 'copy', name)))).toEqual(PHOTO);

    damage(join(cwd, source));
    expect(await run(`verify ${source}`)).toMatchObject({
      status: 1,
      json: { status: 'invalid', failed: [{ name }] },
    });
    expect([(await run(`get ${source} -o again`)).status, existsSync(join(cwd, 'again'))]).toEqual([
      1,
      false,
    ]);
  });

  test('is held to the identifier that the user trusts, which is never ignored', async () => {
    const [ours, theirs] = [setUp(), setUp()];
    writeFileSync(join(theirs.cwd, 'site/photo.jpg'), 'forged');
    writeFileSync(join(theirs.cwd, 'key'), hex(seededBytes(32, 'forger')));
    const made = (await ours.run(line)).json;
    await theirs.run(line);
    const verify = `verify ${source} --trust ${identifierOf?.(made) ?? 'anything'}`;
    expect((await theirs.run(verify)).status).toBe(identifierOf ? 1 : 2);
    if (identifierOf)
      expect((await ours.run(verify)).json).toMatchObject({ status: 'valid', trust: 'identifier' });
  });
});

test('CKBFS files are read from a ledger by their URIs', async () => {
  const { cwd, run } = setUp();
  const uris = (await run('ckbfs publish site --ledger ledger')).json.files.map(({ uri }) => uri).join(' ');
  expect((await run(`get ${uris} --ledger ledger -o copy`)).json).toMatchObject({
    trust: 'checksum',
    size: 50_005,
  });
  expect(readFileSync(join(cwd, 'copy/sub/a.txt'), 'utf8')).toBe('hello');
  expect((await run(`list ${uris}`)).json.error.message).toMatch(/^--rpc must be given/);
});

test('a deal of bare pieces lists its pieces, and a piece by itself is a plain CAR', async () => {
  const { run } = setUp();
  await run('deal build site -o bare');
  const { pieces } = (await run('piece site/photo.jpg site/sub/a.txt')).json;
  expect((await run('list bare')).json.files.map(({ name }) => name)).toEqual(
    pieces.map(({ cidV1 }) => cidV1),
  );
  await run('deal build site --car -o deal');
  await run('deal extract deal 0 -o piece');
  expect((await run('inspect piece')).json.kind).toBe('car');
  expect((await run('verify piece')).json).toMatchObject({ status: 'valid', files: { length: 2 } });
});

test('a split bundle needs all of its parts, unless the user says otherwise', async () => {
  const { run } = setUp();
  await run('bundle pack site --split --max-files 1 -o s.bundle');
  expect((await run('verify s.part-002.bundle s.part-001.bundle')).json.files).toHaveLength(2);
  expect((await run('verify s.part-001.bundle')).json.error.code).toBe('INCOMPLETE_SET');
  expect((await run('verify s.part-001.bundle --partial')).json.files).toHaveLength(1);
});

test.each(['deal build site --car', 'bundle pack site', 'factom pack site/photo.jpg'])(
  'the output of "%s" is read from a URL, and asked for twice at most if ranges are ignored',
  async (line) => {
    const { cwd, run } = setUp();
    await run(`${line} -o out`);
    const bytes = readFileSync(join(cwd, 'out'));
    const plain = await serve((_, response) => response.end(bytes));
    for (const { url } of [await serve(rangeHandler(bytes)), plain]) {
      expect((await run(`verify ${url}/out`)).json.status).toBe('valid');
    }
    expect(plain.requests).toHaveLength(2);
  },
);

test('get does not replace its own source, and another file is not recognised', async () => {
  const { cwd, run } = setUp();
  await run('bundle pack key -o site/key');
  const before = readFileSync(join(cwd, 'site/key'));
  expect((await run('get site/key -o site --force')).json.error.message).toMatch(
    /both an input and the output/,
  );
  expect(readFileSync(join(cwd, 'site/key'))).toEqual(before);
  expect((await run('list site/photo.jpg')).json.error.code).toBe('UNRECOGNISED');
});
