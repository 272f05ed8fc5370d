import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import { createSigner, formatAddress, publishFile, quotePublish, readFile } from '@x/ckbfs';
import { createLedger } from '@x/ckbfs/ledger';
import { openLedger, serveLedger } from '@x/ckbfs/node';
import { extractKeyText } from '@x/primitives';
import { hex, run, STOWAGE_BIN, savedForms, scratchDirectory, seededBytes, serve } from '@x/testing';
import { expect, onTestFinished, test } from 'vitest';
import { stowage } from './support/command.ts';

const BIG = seededBytes(1_100_000);
const [KEY, OTHER_KEY] = ['payer', 'other'].map((seed) => hex(seededBytes(32, seed)));
const addressOf = (key) => formatAddress(createSigner(key).lock, 'ckt');
const zlibAdler = (bytes) => deflateSync(bytes).subarray(-4).readUInt32BE();

function workspace(files = {}) {
  const cwd = scratchDirectory({
    'a.txt': 'one ',
    'b.txt': 'two',
    'big.bin': BIG,
    key: KEY,
    other: OTHER_KEY,
    ...files,
  });
  const env = { XDG_STATE_HOME: join(cwd, 'state') };
  const ckbfs = (args, options = {}) => stowage(['ckbfs', ...args], { cwd, env, ...options });
  const json = async (args, options = {}) => {
    const { status, json } = await ckbfs([...args, '--json'], options);
    return { status, ...json };
  };
  return { cwd, ckbfs, json, list: (path = '') => readdirSync(join(cwd, path)).sort() };
}

async function contentOf(ledger, uri) {
  const chunks = [];
  await readFile(ledger, uri, (chunk) => chunks.push(chunk));
  return Buffer.concat(chunks);
}

/** A node with a funded key, behind a proxy that calls `onSend` before each transaction's reply. */
async function node(onSend = () => {}) {
  const ledger = createLedger();
  await ledger.fund(createSigner(KEY).lock, 10n ** 13n);
  const server = await serveLedger(ledger);
  onTestFinished(server.close);
  const sent = [];
  const { url } = await serve(async (_, response, body) => {
    const reply = await (await fetch(server.url, { method: 'POST', body })).text();
    const isSend = JSON.parse(body).method === 'send_transaction';
    if (isSend && onSend(sent.push(JSON.parse(reply).result)) === 'forbidden') response.writeHead(403);
    response.end(response.statusCode === 200 ? reply : '');
  });
  return { ledger, sent, rpc: ['--rpc', url, '--key-file', 'key'] };
}

test('every operation works on a local ledger, with no key', async () => {
  const { json, ckbfs } = workspace();
  const at = ['--ledger', 'ledger'];
  const file = await json(['publish', 'a.txt', ...at]);
  expect(file).toMatchObject({
    status: 0,
    uri: `ckbfs://${file.typeId}`,
    checksum: zlibAdler('one '),
    contentType: 'text/plain',
    network: 'local',
  });
  expect(file.transactions).toEqual([expect.stringMatching(/^[0-9a-f]{64}$/)]);
  const quote = await json(['quote', 'b.txt', '--append', file.uri, ...at]);
  const { fee, locked, checksum } = await json(['append', file.uri, '-', ...at], { stdin: 'two' });
  expect(quote).toMatchObject({ fee, locked, checksum: zlibAdler('one two') });
  expect(checksum).toBe(quote.checksum);
  expect((await json(['transfer', file.uri, addressOf(OTHER_KEY), ...at])).owner).toBe(addressOf(OTHER_KEY));
  expect(await json(['append', file.uri, 'b.txt', ...at])).toMatchObject({
    status: 1,
    error: { code: 'NOT_OWNER' },
  });
  const fork = await json(['fork', file.uri, 'a.txt', ...at]);
  await json(['append', file.uri, 'b.txt', '--owner-key-file', 'other', ...at]);
  const got = await ckbfs(['get', `ckbfs://0x${file.typeId.toUpperCase()}`, '-o', '-', ...at]);
  expect([got.stdout, got.stderr]).toEqual(['one twotwo', expect.stringContaining('local ledger')]);
  expect(await json(['info', fork.uri, '--prove', ...at])).toMatchObject({
    size: 11,
    checksum: zlibAdler('one twoone '),
    verified: 'witness-proofs',
  });
});

test('a quote touches nothing, and a directory is published as quoted', async () => {
  const { json, list } = workspace({ 'site/index.html': '<p>', 'site/img/a.png': seededBytes(300_000) });
  const before = list();
  const { fee, locked, transactions } = await json(['quote', 'site', '--protocol', '3']);
  expect([list(), transactions.length]).toEqual([before, 2]);
  expect(await json(['publish', 'site', '--protocol', '3'])).toMatchObject({
    ...{ fee, locked, version: 3 },
    files: [
      { filename: 'img/a.png', contentType: 'image/png' },
      { filename: 'index.html', contentType: 'text/html' },
    ],
  });
});

test('a stored filename is neither a path nor a terminal command, and damage leaves no output', async () => {
  const { cwd, ckbfs, json, list } = workspace();
  const { uri } = await publishFile(await openLedger(join(cwd, 'ckbfs-ledger')), BIG, {
    filename: '../up\x1b[2J',
  });
  const before = list();
  expect((await ckbfs(['get', uri, '-o', 'out'])).stdout).toContain('../up\\u001b[2J');
  expect([list(), Buffer.compare(readFileSync(join(cwd, 'out')), BIG)]).toEqual([
    [...before, 'out'].sort(),
    0,
  ]);
  expect(await json(['get', uri, '-o', 'out'])).toMatchObject({
    status: 2,
    error: { code: 'OUTPUT_EXISTS' },
  });
  expect(await json(['get', uri, '-o', 'full'], { fileBlocks: 100 })).toMatchObject({
    status: 3,
    error: { code: 'NO_SPACE' },
  });
  const block = join(cwd, 'ckbfs-ledger/blocks/00000002.block');
  const bytes = readFileSync(block);
  writeFileSync(block, bytes.with(9000, ~bytes[9000]));
  expect(await json(['get', uri, '-o', 'damaged'])).toMatchObject({
    status: 1,
    error: { code: 'CHECKSUM_MISMATCH' },
  });
  expect(list()).toEqual([...before, 'out'].sort());
});

test('on a node it shows the quote and asks first', async () => {
  const { ckbfs, json } = workspace();
  const { rpc, sent } = await node();
  const refused = await ckbfs(['publish', 'a.txt', ...rpc]);
  expect([refused.status, refused.stderr, sent]).toEqual([
    2,
    expect.stringMatching(/4 B +a\.txt.*locked +189 CKB, never refunded.*NOT_CONFIRMED/s),
    [],
  ]);
  const { txHash } = await json(['deploy', '--yes', ...rpc]);
  const { uri } = await json([
    'publish',
    'a.txt',
    '--yes',
    '--scripts',
    'own',
    '--own-scripts',
    txHash,
    ...rpc,
  ]);
  expect(await json(['info', uri, '--rpc', rpc[1], '--headers-rpc', rpc[1]])).toMatchObject({
    scripts: 'own',
    verified: 'witness-proofs',
  });
});

test.each([
  ['publish', 'SIGKILL'],
  ['append', 'SIGINT'],
  ['fork', 'SIGKILL'],
  ['transfer', 'SIGKILL'],
])('%s after a %s goes on without paying twice', async (operation, signal) => {
  const { cwd, ckbfs, json } = workspace();
  const [killAt, total] = operation === 'transfer' ? [1, 1] : [2, 3];
  let child: { kill(signal: string): void };
  const { rpc, sent, ledger } = await node((count) => count === killAt && child.kill(signal));
  const { uri } = await publishFile(ledger, '', { to: addressOf(KEY) });
  const operands = { publish: ['big.bin'], transfer: [uri, addressOf(OTHER_KEY)] }[operation] ?? [
    uri,
    'big.bin',
  ];
  const args = [operation, ...operands, '--yes', ...rpc];
  expect((await ckbfs(args, { onSpawn: (spawned) => (child = spawned) })).stdout).toBe('');
  const result = await json(args);
  expect([result.resumed, result.transactions, sent.length]).toEqual([
    killAt,
    sent.map((hash) => hash.slice(2)),
    total,
  ]);
  expect(
    Buffer.compare(await contentOf(ledger, result.uri), operation === 'transfer' ? Buffer.of() : BIG),
  ).toBe(0);
  expect(
    readdirSync(join(cwd, 'state'), { recursive: true }).filter((name) => name.endsWith('.json')),
  ).toEqual([]);
});

test('a ledger survives a full disk and a kill, and the publish then ends as if undisturbed', async () => {
  const { cwd, ckbfs, json, list } = workspace({ 'big.bin': seededBytes(3_000_000) });
  const args = ['publish', 'big.bin', '--ledger', 'ledger'];
  expect(await json(args, { fileBlocks: 200 })).toMatchObject({
    status: 3,
    error: { code: 'NO_SPACE', message: expect.stringContaining('without paying twice') },
  });
  expect(list('ledger/blocks')).toEqual([]);
  let timer: NodeJS.Timeout;
  const onSpawn = (child) => {
    timer = setInterval(
      () => existsSync(join(cwd, 'ledger/blocks/00000001.block')) && child.kill('SIGKILL'),
      1,
    );
  };
  await ckbfs(args, { onSpawn }).finally(() => clearInterval(timer));
  const { transactions } = await publishFile(createLedger(), seededBytes(3_000_000), { filename: 'big.bin' });
  expect((await json(args)).transactions).toEqual(transactions.map((hash) => hash.slice(2)));
});

test('a full disk leaves the ledger as it was, whatever the command', async () => {
  const { cwd, json, list } = workspace();
  const { uri } = await publishFile(await openLedger(join(cwd, 'ckbfs-ledger')), 'x');
  for (const args of [
    ['append', uri, 'big.bin'],
    ['fork', uri, 'big.bin'],
    ['transfer', uri, addressOf(KEY)],
    ['deploy'],
  ]) {
    expect(await json(args, { fileBlocks: 1 })).toMatchObject({ status: 3, error: { code: 'NO_SPACE' } });
  }
  expect(list('ckbfs-ledger/blocks')).toEqual(['00000001.block']);
});

test('a key is read however it was saved, and is never shown', async () => {
  const { json, ckbfs } = workspace();
  const forms = savedForms(`0x${KEY.toUpperCase()}`);
  for (const [, saved] of forms) expect(addressOf(extractKeyText(saved))).toBe(addressOf(KEY));
  const [, stdin] = forms.find(([name]) => /UTF-16/i.test(name));
  expect((await json(['address', '--key-file', '-'], { stdin })).testnet).toBe(addressOf(KEY));
  const { status, stderr } = await ckbfs(['publish', 'a.txt'], { env: { STOWAGE_KEY: `${KEY}0` } });
  expect([status, stderr.includes(KEY.slice(0, 16))]).toEqual([1, false]);
});

test('faults have their exit status, and start no ledger', async () => {
  const { json, list } = workspace();
  const { url } = await serve((_, response) => response.end('<html>'));
  const uri = `ckbfs://${'ab'.repeat(32)}`;
  const before = list();
  const faults = [
    [1, 'INVALID_URI', ['info', 'ckbfs://short']],
    [1, 'INVALID_ADDRESS', ['publish', 'a.txt', '--to', 'ckt1nonsense']],
    [2, 'INVALID_ARGUMENT', ['publish', 'a.txt', '--rpc', url]],
    [2, 'INVALID_ARGUMENT', ['info', uri, '--rpc', url, '--ledger', 'ledger']],
    [3, 'FILE_NOT_FOUND', ['publish', 'absent']],
    [3, 'FILE_NOT_FOUND', ['append', uri, 'a.txt']],
    [3, 'BAD_REPLY', ['get', uri, '-o', 'out', '--rpc', url]],
  ];
  const results = await Promise.all(faults.map(([, , args]) => json(args)));
  expect(results.map(({ status, error }) => [status, error.code])).toEqual(
    faults.map((fault) => fault.slice(0, 2)),
  );
  expect(list()).toEqual(before);
});

test('the content type comes from the extension, never from a whole name', async () => {
  const { json } = workspace({ 'site/.json': '1', 'site/data.json': '1', 'site/json': '1' });
  expect((await json(['publish', 'site'])).files).toMatchObject([
    { filename: '.json', contentType: 'application/octet-stream' },
    { filename: 'data.json', contentType: 'application/json' },
    { filename: 'json', contentType: 'application/octet-stream' },
  ]);
});

test('an error after paying names the transactions and the URI, and a journal inside the input is not published', async () => {
  const { json } = workspace({ 'site/big.bin': BIG, 'site/debug.log': 'x' });
  const { rpc, sent } = await node((count) => count === 2 && 'forbidden');
  const args = ['publish', 'site', '--exclude', '*.log', '--journal-dir', 'site/journals', '--yes', ...rpc];
  const { status, error } = await json(args);
  const result = await json(args);
  expect([status, error.details.transactions, error.details.uris]).toEqual([
    3,
    result.transactions.slice(0, 2),
    [result.uri],
  ]);
  expect(error.message).toMatch(/HTTP 403.*CKB in fees.*without paying twice.*site.journals/);
  expect([result.files.length, result.resumed, sent.length]).toEqual([1, 2, 3]);
  expect(BigInt(error.details.locked) + BigInt(result.locked)).toBe(BigInt(result.capacity));
});

test.skipIf(!existsSync('/dev/full'))(
  'a report that cannot be written keeps the journal (needs /dev/full)',
  async () => {
    const { cwd, json } = workspace();
    const lost = await run(
      'sh',
      ['-c', '"$0" "$1" ckbfs publish a.txt >/dev/full', process.execPath, STOWAGE_BIN],
      { cwd },
    );
    const { uri, resumed, fee } = await json(['publish', 'a.txt']);
    expect([lost.status, lost.stderr, resumed, fee]).toEqual([3, expect.stringContaining(uri), 1, '0']);
  },
);

test('nothing that holds the key is stored', async () => {
  const { json } = workspace({ 'site/a.txt': 'a', 'site/notes.txt': `my key: 0x${KEY.toUpperCase()}` });
  const { rpc, sent, ledger } = await node();
  const { uri } = await publishFile(ledger, '', { to: addressOf(OTHER_KEY) });
  const commands = [
    ['publish', 'site'],
    ['append', uri, 'other', '--owner-key-file', 'other'],
    ['fork', uri, 'a.txt', '--filename', KEY],
  ];
  for (const args of commands)
    expect((await json([...args, '--yes', ...rpc])).error.code).toBe('KEY_IN_CONTENT');
  expect(sent).toEqual([]);
});

test('on a node no write pays unasked, and the recipient and the fee rate are obeyed', async () => {
  const { json } = workspace();
  const { rpc, sent } = await node();
  const to = addressOf(OTHER_KEY);
  const { uri, fee } = await json(['publish', 'a.txt', '--yes', ...rpc]);
  for (const args of [['append', uri, 'b.txt'], ['transfer', uri, to], ['fork', uri, 'b.txt'], ['deploy']])
    expect((await json([...args, ...rpc])).error.code).toBe('NOT_CONFIRMED');
  expect(sent).toHaveLength(1);
  expect(await json(['publish', 'a.txt', '--to', to, '--fee-rate', '2000', '--yes', ...rpc])).toMatchObject({
    owner: to,
    fee: `${2n * BigInt(fee)}`,
  });
});

test('a gzipped key is refused too, by the path of its file', async () => {
  const { json } = workspace({ 'site/key.gz': gzipSync(KEY), 'other.gz': gzipSync(OTHER_KEY) });
  const { error } = await json(['publish', 'site', '--key-file', 'key']);
  expect(error).toMatchObject({ code: 'KEY_IN_CONTENT', details: { names: [join('site', 'key.gz')] } });
  const overridden = await json(['publish', 'other.gz', '--key-file', 'key'], {
    env: { STOWAGE_KEY: OTHER_KEY },
  });
  expect(overridden.error.code).toBe('KEY_IN_CONTENT');
});

test('the folders above several paths are dropped with a warning, or kept on request', async () => {
  const { ckbfs, json } = workspace({ 'a/b/c/x.txt': 'x', 'd/e/f/y.txt': 'y' });
  const paths = ['a/b/c', 'd/e/f'];
  const warning = expect.stringMatching(/^warning: .*--keep-folders/);
  const dropped = await ckbfs(['publish', ...paths, '--json']);
  const kept = await ckbfs(['publish', ...paths, '--keep-folders', '--json']);
  expect([dropped.stderr, (await ckbfs(['quote', ...paths])).stderr, kept.stderr]).toEqual([
    warning,
    warning,
    '',
  ]);
  expect([dropped, kept].map(({ json }) => json.files.map(({ filename }) => filename))).toEqual([
    ['x.txt', 'y.txt'],
    ['a/b/c/x.txt', 'd/e/f/y.txt'],
  ]);
  expect((await json(['quote', ...paths, '--keep-folders'])).locked).toBe(kept.json.locked);
});

test("of a ledger's folder, only the ledger's own files are left out of an input and kept from -o", async () => {
  const { cwd, json } = workspace({ 'site/ledger/notes.txt': 'mine', 'site/ledger/blocks/plan.txt': 'too' });
  const at = ['--ledger', 'site/ledger'];
  const { uri } = await json(['publish', 'a.txt', ...at]);
  const { files } = await json(['publish', 'site', ...at]);
  expect(files.map(({ filename }) => filename)).toEqual(['ledger/blocks/plan.txt', 'ledger/notes.txt']);

  for (const name of ['ledger.json', 'blocks/00000002.block']) {
    const path = join(cwd, 'site/ledger', name);
    const before = readFileSync(path);
    const { status, error } = await json(['get', uri, '-o', path, '--force', ...at]);
    expect([status, error.code, readFileSync(path)]).toEqual([2, 'INVALID_ARGUMENT', before]);
  }
  expect((await json(['get', uri, '-o', 'site/ledger/notes.txt', '--force', ...at])).status).toBe(0);
});

// The first release ran these commands on the fixture's ledger, and could not print their reports.
test("the journals that the first release's commands left are found, and nothing is paid again", async () => {
  const { cwd, json, list } = workspace({
    'a/b/c/index.html': '<p>',
    'd/e/f/main.css': 'p{}',
    'd/e/f/img/Logo.PNG': 'png',
    'd/e/f/README': 'text',
    'top.js': '1;',
    'more.txt': 'more',
  });
  const fixture = new URL('../../ckbfs/test/fixtures/unfinished-commands-v1', import.meta.url);
  cpSync(fixture, join(cwd, 'ckbfs-ledger'), { recursive: true });
  const uri = 'ckbfs://d1f1a14fcb65e1a41cbe69196e0683f4ff9fcc343c5fffc7e1a3fd1b88bd028a';
  const to = 'ckb1qyqt8xaupvm8837nv3gtc9x0ekkj64vud3jqfwyw5v';
  for (const [args, options] of [
    [['publish', 'a/b/c', 'd/e/f', 'top.js']],
    [['append', uri, 'more.txt']],
    [['fork', uri, 'more.txt', '--to', to]],
    [['publish', '-', '--protocol', '3', '--to', to], { stdin: 'piped' }],
    [['publish', 'more.txt', '--filename', 'page.html']],
    [['transfer', uri, to]],
  ])
    expect([args, await json(args, options)]).toMatchObject([args, { status: 0, resumed: 1, fee: '0' }]);
  expect(list('ckbfs-ledger/blocks')).toHaveLength(6);
});

test("a quote takes the payer's address, and warns of a file that the CKBFS SDK would scramble", async () => {
  const { ckbfs } = workspace();
  const omnilock = { codeHash: `0x${'11'.repeat(32)}`, hashType: 'type', args: `0x${'22'.repeat(22)}` };
  const { stdout, stderr } = await ckbfs([
    'quote',
    'big.bin',
    '--payer',
    formatAddress(omnilock, 'ckb'),
    '--json',
  ]);
  const { locked } = quotePublish({ size: BIG.length, filename: 'big.bin' });
  expect([JSON.parse(stdout).locked, stderr]).toEqual([
    `${locked + 200_000_000n}`,
    expect.stringMatching(/^warning: .*scrambles/),
  ]);
});

test.skipIf(process.platform !== 'linux')(
  'a name that is not UTF-8 is refused only where it would be stored (needs Linux)',
  async () => {
    const { cwd, json } = workspace({ 'site/.keep': '' });
    writeFileSync(Buffer.from(`${cwd}/site/caf\xe9`, 'latin1'), 'odd');
    expect((await json(['quote', 'site'])).error.details.names).toEqual([
      expect.objectContaining({ exclude: expect.any(String) }),
    ]);
    expect(await json(['quote', 'site', '--exclude', '.keep', '--filename', 'cafe'])).toMatchObject({
      status: 0,
      size: 3,
    });
  },
);
