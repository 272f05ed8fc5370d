import { readdirSync, readFileSync, symlinkSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { writeStore } from '@x/factom-datastore';
import { hex, rangeHandler, scratchDirectory, seededBytes, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { MockNode } from '../../factom-datastore/test/support/mock-node.ts';
import {
  bytesOf,
  entryHash,
  gather,
  handmadeStore,
  KEY,
  same,
  sha256d,
  vectors,
} from '../../factom-datastore/test/support/stores.ts';
import { showPasses } from '../src/commands/factom/write.ts';
import { stowage } from './support/command.ts';

const data = seededBytes(25_000);
const store = handmadeStore(data);
const chainId = hex(store.chainId);

function workspace(files = {}) {
  const cwd = scratchDirectory({ data, key: KEY.es, ...files });
  const before = readdirSync(cwd);
  return {
    cwd,
    /** The arguments are split at spaces; `more` are taken as they are. */
    factom: (line, { more = [], ...options } = {}) =>
      stowage(['factom', ...line.split(' '), ...more], { cwd, ...options }),
    read: (name) => readFileSync(join(cwd, name)),
    created: () => readdirSync(cwd).filter((name) => !before.includes(name)),
  };
}

const failure = ({ status, json }) => [status, json.error.code];

describe('offline', () => {
  let large: Uint8Array | undefined;

  test('pack and quote give the known store, and get gives it back', async () => {
    const vector = vectors.stores.cases.find(({ name }) => name === 'identical blocks');
    const { factom, read } = workspace({ data: bytesOf(vector.data) });
    const expected = {
      chainId: vector.chainId,
      firstEntryHash: vector.firstEntryHash,
      entryCount: vector.uniqueEntryCount,
      credits: vector.uniqueCost,
    };
    expect((await factom('quote data --json')).json).toMatchObject(expected);
    expect((await factom('pack data -o a --json')).json).toMatchObject(expected);
    expect((await factom(`get a --chain-id ${vector.chainId} -o out --json`)).json).toMatchObject({
      verified: true,
    });
    expect(same(read('out'), read('data'))).toBe(true);
    expect(failure(await factom(`verify a --chain-id ${chainId} --json`))).toEqual([1, 'INVALID_STORE']);
  });

  test('--first-entry is checked against an archive too', async () => {
    const { factom } = workspace({ a: (await gather((sink) => writeStore(data, sink))).bytes });
    expect(failure(await factom(`verify a --first-entry ${chainId} --json`))).toEqual([1, 'ENTRY_NOT_FOUND']);
  });

  test('the two namespace flags keep their order', async () => {
    const { json } = await workspace().factom(
      'quote data --namespace é --namespace-hex 0xFF --namespace= --namespace b --json',
    );
    expect(json.chainId).toBe(hex(handmadeStore(data, { namespace: ['é', [255], '', 'b'] }).chainId));
  });

  test('pipes, URLs and ranges', async () => {
    const { factom } = workspace();
    const packed = await factom('pack - -o - --compress gzip', { stdin: data });
    expect(packed.stderr).toContain(chainId);
    expect(same((await factom('get - -o -', { stdin: packed.stdoutBytes })).stdoutBytes, data)).toBe(true);
    const { url } = await serve(rangeHandler((await factom('pack data -o -')).stdoutBytes));
    const range = await factom(`get ${url}/a --offset 10KiB --length 5 -o -`);
    expect([range.stdoutBytes, range.stderr]).toEqual([
      data.slice(10_240, 10_245),
      expect.stringMatching(/verified +no/),
    ]);
  });

  test('a damaged archive, or a taken name, leaves things as they were', async () => {
    const { factom, read, cwd, created } = workspace();
    await factom('pack data -o a');
    expect(failure(await factom('get a -o key --json'))).toEqual([2, 'OUTPUT_EXISTS']);
    expect(failure(await factom('pack data -o ./data --force --json'))).toEqual([2, 'INVALID_ARGUMENT']);
    writeFileSync(join(cwd, 'a'), read('a').with(20_000, read('a')[20_000] ^ 1));
    expect(failure(await factom('get a -o key --force --json'))).toEqual([1, 'ENTRY_MISMATCH']);
    expect([String(read('key')), created()]).toEqual([KEY.es, ['a']]);
  });

  test.each([
    'get URL -o out',
    'get URL --offset 3MB --length 9 -o out',
    'export URL -o out',
    'verify URL',
    'info URL',
  ])('%s asks a server that ignores Range at most twice', async (line) => {
    large ??= (await gather((sink) => writeStore(seededBytes(4_000_000), sink))).bytes;
    const { url, requests } = await serve((_, response) =>
      response.writeHead(200, { 'content-length': large.length }).end(large),
    );
    expect((await workspace().factom(line.replace('URL', url))).status).toBe(0);
    expect(requests.length).toBeLessThanOrEqual(2);
  });

  test.each([
    ['pack data --metadata-file meta -o meta', 'meta'],
    ['pack data --metadata-file link -o meta', 'meta'],
    ['get a -o ./a', 'a'],
    ['export a -o a', 'a'],
  ])('%s --force keeps its input', async (line, name) => {
    const a = (await gather((sink) => writeStore(data, sink))).bytes;
    const { factom, read, cwd } = workspace({ a, meta: '{}' });
    symlinkSync('meta', join(cwd, 'link'));
    const before = read(name);
    expect(failure(await factom(`${line} --force --json`))).toEqual([2, 'INVALID_ARGUMENT']);
    expect(read(name)).toEqual(before);
  });

  test.each([
    ['pack empty -o a', 1, 'EMPTY_CONTENT'],
    ['pack data -o a --metadata {a:1}', 1, 'INVALID_METADATA'],
    ['pack data -o a --namespace-hex abc', 2, 'INVALID_ARGUMENT'],
    ['pack absent -o a', 3, 'FILE_NOT_FOUND'],
    ['get data -o out', 1, 'INVALID_ARCHIVE'],
    [`get ${chainId} -o out`, 2, 'INVALID_ARGUMENT'],
    ['address', 2, 'INVALID_ARGUMENT'],
  ])('%s ends with status %d', async (line, ...expected) => {
    const { factom, created } = workspace({ empty: '' });
    expect([failure(await factom(`${line} --json`)), created()]).toEqual([expected, []]);
  });

  test('metadata is escaped for the terminal, and any depth can be printed', async () => {
    const { factom } = workspace();
    expect((await factom('quote data --metadata', { more: ['"\u009b31m\u202e"'] })).stdout).toContain(
      '"\\u009b31m\\u202e"',
    );
    const deep = '['.repeat(5000) + ']'.repeat(5000);
    expect((await factom(`quote data --json --metadata ${deep}`)).json.metadataJson).toBe(deep);
  });

  test('a key and metadata may be saved as PowerShell saves them', async () => {
    const saved = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const { factom } = workspace({ key: saved(`${KEY.es} ${KEY.ec}\n`), meta: saved('{\n"é": 2.50\n}') });
    expect((await factom('address --key-file key --json')).json).toEqual({ address: KEY.ec });
    expect((await factom('quote data --metadata-file meta --json')).json.metadataJson).toBe('{"é":2.50}');
  });

  test('a folder is refused with advice', async () => {
    expect((await workspace().factom('quote .')).stderr).toMatch(/is a directory; .* with tar/);
  });

  test('progress shows each pass against the size of the file', () => {
    const shown = [];
    const progress =
      (activity) =>
      ({ done, total }) =>
        shown.push(`${activity}: ${done}/${total}`);
    const show = showPasses({ progress }, { size: 10 });
    for (const done of [4, 10, 13]) show({ done, total: 20 });
    expect(shown).toEqual([
      'hashing, pass 1 of 2: 4/10',
      'hashing, pass 1 of 2: 10/10',
      'hashing, pass 2 of 2: 3/10',
    ]);
  });
});

describe.each(['pack a', 'get a', 'export a'])('%s', (command) => {
  test('on a full disk leaves nothing', async () => {
    const { factom, created } = workspace({
      a: (await gather((sink) => writeStore(seededBytes(200_000), sink))).bytes,
    });
    expect([failure(await factom(`${command} -o out --json`, { fileBlocks: 100 })), created()]).toEqual([
      [3, 'NO_SPACE'],
      [],
    ]);
  });

  test.each(['SIGINT', 'SIGKILL'])('under %s leaves no output', async (signal) => {
    const { factom, cwd, created } = workspace();
    // Its input never ends, so the signal always finds it at work.
    const onSpawn = (child) => {
      const watcher = watch(cwd, () => child.kill(signal));
      child.on('exit', () => watcher.close());
    };
    const stalled = (await serve(() => {})).url;
    const input = command === 'pack a' ? 'pack /dev/zero' : command.replace(/a$/, `${stalled}/a`);
    const result = await factom(`${input} -o out`, { onSpawn, env: { TMPDIR: scratchDirectory() } });
    expect(result.signal ?? result.status).toBe(signal === 'SIGINT' ? 130 : signal);
    if (signal === 'SIGINT') expect(created()).toEqual([]);
    else expect(created()).not.toContain('out');
  });
});

describe('with a node', () => {
  test('publish asks first; then the store is read, exported and republished', async () => {
    const node = await MockNode.start(100);
    const { factom, read } = workspace();
    const rpc = `--rpc ${node.url} --json`;
    const unasked = await factom(`publish data --key-file key ${rpc}`);
    expect([failure(unasked), node.balance]).toEqual([[2, 'NOT_CONFIRMED'], 100]);
    expect(unasked.stderr).toMatch(/to pay +37 entry credits for 5 entries/);

    const published = await factom(`publish data --yes ${rpc}`, { env: { STOWAGE_KEY: KEY.es } });
    const firstEntryHash = hex(entryHash(store.first));
    expect(published.json).toMatchObject({
      chainId,
      firstEntryHash,
      entryCount: 5,
      credits: 37,
      paid: 37,
      confirmed: false,
    });
    expect(published.stdout + published.stderr).not.toContain(KEY.es);
    expect(failure(await factom(`get ${chainId} -o out ${rpc}`))).toEqual([3, 'CHAIN_PENDING']);
    await factom(`get ${chainId} --first-entry ${firstEntryHash} -o out ${rpc}`);
    expect(same(read('out'), data)).toBe(true);

    node.closeBlock();
    expect((await factom(`publish data --key-file key ${rpc}`)).json).toMatchObject({
      status: 'exists',
      paid: 0,
    });
    await factom(`export ${chainId} -o exported ${rpc}`);
    expect(same(read('exported'), (await factom('pack data -o -')).stdoutBytes)).toBe(true);

    expect((await factom(`republish ${chainId} --namespace b --quote ${rpc}`)).json).toMatchObject({
      credits: 11,
    });
    await factom(`republish ${chainId} --namespace b --key-file key --yes ${rpc}`);
    node.closeBlock();
    expect(
      (await factom(`verify --data-hash ${hex(sha256d(data))} --namespace b ${rpc}`)).json,
    ).toMatchObject({ verified: true });
    expect((await factom(`address --key-file key ${rpc}`)).json.balance).toBe(100 - 37 - 11);
  });

  test('a publish that is killed before its reveals is finished for nothing', async () => {
    const node = await MockNode.start(37);
    const { factom } = workspace();
    const line = `publish data --key-file key --yes --rpc ${node.url} --json`;
    const onSpawn = (child) => {
      node.intercept = (method) => (method.startsWith('reveal') && child.kill('SIGKILL') ? 'cut' : undefined);
    };
    expect([(await factom(line, { onSpawn })).signal, node.balance]).toEqual(['SIGKILL', 0]);
    node.intercept = (method) => void (method === 'ack' && node.closeBlock());
    expect((await factom(`${line} --wait`)).json).toMatchObject({
      status: 'published',
      paid: 0,
      confirmed: true,
    });
  });

  test('the key is never published, in any of its forms', async () => {
    const node = await MockNode.start(100);
    const { factom } = workspace({ '.env': `SEED=${hex(bytesOf(KEY.seed))}` });
    const pay = `--key-file key --yes --rpc ${node.url} --json`;
    const inFile = await factom(`publish .env ${pay}`);
    expect([failure(inFile)[1], inFile.stderr]).toEqual([
      'KEY_IN_CONTENT',
      expect.stringMatching(/warning.*\.env/),
    ]);
    for (const line of [
      `publish data --metadata "${KEY.es}"`,
      `republish ${chainId} --namespace-hex ${hex(bytesOf(KEY.seed))}`,
    ])
      expect(failure(await factom(`${line} ${pay}`))[1]).toBe('KEY_IN_CONTENT');
    expect(node.log).toEqual([]);
  });

  test('the refusal of a key names where it is, even in a gzip file', async () => {
    const node = await MockNode.start(100);
    const { factom } = workspace({ 'a.gz': gzipSync(KEY.es.repeat(9)), meta: `"${KEY.es}"` });
    const line = `publish a.gz --namespace ${KEY.es} --metadata-file meta --key-file key --yes --json`;
    const { json } = await factom(`${line} --rpc ${node.url}`);
    expect([json.error.details.names, node.log]).toEqual([['a.gz', '--namespace', 'meta'], []]);
  });

  test('--batch-size caps what is paid for ahead of its reveal', async () => {
    const node = await MockNode.start(37);
    await workspace().factom(`publish data --key-file key --yes --batch-size 2 --rpc ${node.url}`);
    const order = node.log.filter((method) => /^(commit|reveal)/.test(method)).map((method) => method[0]);
    expect(order.join('')).toBe('ccrrccrrcr');
  });

  test('Ctrl-C after paying says how to resume', async () => {
    const node = await MockNode.start(37);
    const onSpawn = (child) => {
      node.intercept = (method) => (method.startsWith('reveal') && child.kill('SIGINT') ? 'drop' : undefined);
    };
    const result = await workspace().factom(`publish data --key-file key --yes --rpc ${node.url}`, {
      onSpawn,
    });
    expect([result.status, result.stderr]).toEqual([
      130,
      expect.stringMatching(/to pay +37.*within an hour/s),
    ]);
  });

  test('the report of a paid write is not lost to a closed pipe, and a wait for the node is explained', async () => {
    const node = Object.assign(await MockNode.start(37), { loading: true });
    node.intercept = () => {
      node.loading = node.count('heights') < 3;
    };
    const line = `publish data --key-file key --yes --rpc ${node.url}`;
    const { status, stderr } = await workspace().factom(line, { onSpawn: (child) => child.stdout.destroy() });
    expect(status).toBe(3);
    expect(stderr).toMatch(
      /^Waiting, because the node is still loading[^\n]*\nchain .*paid +37 entry credits/s,
    );
  });

  test('a node that drops commits, and a chain that is not there', async () => {
    const node = await MockNode.start();
    node.intercept = () => 'drop';
    const { factom } = workspace();
    const rpc = `--rpc ${node.url} --json`;
    const dropped = await factom(`publish data --key-file key --yes --ack-timeout 0.1 ${rpc}`);
    expect(failure(dropped)).toEqual([3, 'NOT_ACKNOWLEDGED']);
    expect(dropped.json.error.details).toMatchObject({ chainId, paid: 0, unacknowledgedCredits: 37 });
    expect(failure(await factom(`info ${chainId} ${rpc}`))).toEqual([1, 'CHAIN_NOT_FOUND']);
    node.loading = true;
    expect(failure(await factom(`address --key-file key ${rpc}`))).toEqual([3, 'NODE_SYNCING']);
  });

  test('many requests at once print no warning', async () => {
    const large = handmadeStore(seededBytes(500_000));
    const node = (await MockNode.start()).add(...large.entries).closeBlock();
    expect(await workspace().factom(`verify ${hex(large.chainId)} --rpc ${node.url}`)).toMatchObject({
      status: 0,
      stderr: '',
    });
  });

  test('the login is sent, and never shown', async () => {
    const { url, requests } = await serve((_, response) => response.writeHead(401).end('401 Unauthorized.'));
    const result = await workspace().factom(`info ${chainId} --rpc ${url}`, {
      env: { STOWAGE_RPC_TOKEN: 'me:secret' },
    });
    expect([result.status, requests[0].headers.authorization]).toEqual([3, `Basic ${btoa('me:secret')}`]);
    expect(result.stderr).not.toContain('secret');
  });
});
