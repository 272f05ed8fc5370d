import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { flipByteOf, hex, scratchDirectory, seededBytes } from '@x/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { stowage } from './support/command.ts';

const VIDEO = Buffer.from(seededBytes(100_000, 'video'));
const PAGE = '<h1>Hello</h1>';

function setUp() {
  const cwd = scratchDirectory({
    'site/index.html': PAGE,
    'site/media/a.mp4': VIDEO,
    key: hex(seededBytes(32)),
  });
  const run = (line) => stowage(line.split(' '), { cwd });
  const json = async (line) => (await run(`${line} --json`)).json;
  /** Resolves once the server has printed its report. `stop` gives what the process wrote. */
  function serve(line) {
    return new Promise((resolve, reject) => {
      function onSpawn(child) {
        onTestFinished(() => void child.kill());
        const stop = () => child.kill() && ended;
        child.stdout.once('data', (report) => resolve({ ...JSON.parse(report), stop }));
      }
      const ended = stowage([...line.split(' '), '--json'], { cwd, onSpawn });
      ended.then(({ stderr }) => reject(new Error(stderr)));
    });
  }
  return { cwd, run, json, serve };
}

/** Each stores the site, and returns the arguments that open it. */
describe.each([
  ['a deal', 'index', ({ run }) => run('deal build site --car -o out').then(() => 'out')],
  ['a bundle', 'index', ({ run }) => run('bundle pack site -o out').then(() => 'out')],
  [
    'CKBFS files',
    'checksum',
    async ({ json }) => {
      const { files } = await json('ckbfs publish site --ledger ledger');
      return `${files.map(({ uri }) => uri).join(' ')} --ledger ledger`;
    },
  ],
  [
    'a split bundle on CKBFS',
    'index',
    async ({ run, json }) => {
      await run('bundle pack site --split --max-files 1 -o s.bundle');
      const { files } = await json('ckbfs publish s.part-001.bundle s.part-002.bundle --ledger ledger');
      return `${files.map(({ uri }) => uri).join(' ')} --ledger ledger --unpack`;
    },
  ],
  [
    'a deal in a Factom store',
    'identifier',
    async ({ run, json }) => {
      await run('deal build site --car -o inner');
      return `out --unpack --trust ${(await json('factom pack inner -o out')).chainId}`;
    },
  ],
  [
    'a bundle in one of two blobs',
    'index',
    async ({ run }) => {
      await run('bundle pack site -o inner');
      await run('blob put store inner --name alice --key-file key');
      await run('blob put store site/index.html --name bob --key-file key');
      return 'store --unpack-path alice';
    },
  ],
])('a site in %s', (_, trust, store) => {
  test('is verified, printed and served', async () => {
    const tools = setUp();
    const source = await store(tools);
    expect(await tools.json(`verify ${source}`)).toMatchObject({
      status: 'valid',
      trust,
      files: { length: 2 },
    });
    const printed = await tools.run(`cat ${source} --path media/a.mp4 --offset 70000 --length 100`);
    expect([printed.status, Buffer.from(printed.stdoutBytes)]).toEqual([0, VIDEO.subarray(70_000, 70_100)]);

    const { url } = await tools.serve(`serve ${source}`);
    expect(await (await fetch(url)).text()).toBe(PAGE);
    const range = await fetch(`${url}/media/a.mp4`, { headers: { range: 'bytes=-100' } });
    expect([range.headers.get('content-type'), Buffer.from(await range.arrayBuffer())]).toEqual([
      'video/mp4',
      VIDEO.subarray(-100),
    ]);
  });
});

test.each(['deal build site --car', 'bundle pack site'])(
  '"%s" gives no byte of a damaged file',
  async (line) => {
    const { cwd, run, serve } = setUp();
    await run(`${line} -o out`);
    const bytes = readFileSync(join(cwd, 'out'));
    expect(flipByteOf(VIDEO, bytes)).toBe(true);
    writeFileSync(join(cwd, 'out'), bytes);
    expect(await run('cat out --path media/a.mp4 --length 10')).toMatchObject({ status: 1, stdout: '' });
    const { url, stop } = await serve('serve out');
    expect([(await fetch(`${url}/media/a.mp4`)).status, (await fetch(url)).status]).toEqual([500, 200]);
    expect((await stop()).stderr).toMatch(/^warning: \/media\/a\.mp4: .*_MISMATCH\]$/m);
  },
);

test('cat needs --path only if there are several files, and --unpack needs a container', async () => {
  const { run, json } = setUp();
  await run('factom pack site/index.html -o one');
  await run('bundle pack site -o two');
  expect(await run('cat one')).toMatchObject({ status: 0, stdout: PAGE, stderr: '' });
  expect(await run('cat two')).toMatchObject({ status: 2, stderr: expect.stringContaining('--path') });
  expect((await json('cat two --path media')).error.code).toBe('INVALID_ARGUMENT');
  expect((await run('cat two --path media')).stderr).toContain('PATH_NOT_FOUND');
  expect((await json('list one --unpack')).error).toMatchObject({
    code: 'UNRECOGNISED',
    message: expect.stringMatching(/^cannot unpack the stored file/),
  });
});

test.each(['serve store', 'blob serve store'])('%s takes --cors and --allow-host', async (line) => {
  const { run, serve } = setUp();
  await run('blob put store site/index.html --name alice --key-file key');
  const { url } = await serve(`${line} --cors * --allow-host files.example`);
  const ask = async (host) => (await once(get(url, { headers: { host } }), 'response'))[0].resume();
  expect((await ask('files.example')).headers['access-control-allow-origin']).toBe('*');
  expect((await ask('other.example')).statusCode).toBe(403);
});

test('a quote for several CKBFS files says what one bundle of them locks', async () => {
  const { run, json } = setUp();
  await run('bundle pack site -o site.bundle');
  const asBundle = await json('ckbfs quote site.bundle');
  expect(asBundle.advice).toBeUndefined();
  expect((await run('ckbfs quote site')).stdout).toContain(`would lock about ${asBundle.locked / 1e8} CKB`);
});
