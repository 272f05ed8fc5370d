import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hex, readJson, savedForms, serve } from '@x/testing';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { define } from '../src/commands/blob/index.ts';
import { ALICE, AS_OWNER, DATA, OWNER, OWNER_KEY, workspace } from './support/blob.ts';

const { groups } = readJson(new URL('../../ddrp-blob/test/fixtures/vectors.json', import.meta.url));
const casesOf = (name, wanted) =>
  groups.find(({ group, profile }) => group === name && profile === wanted).cases;

test.each(['pip3', 'ddrpd', 'fnd'])('root extends a short input with zeros under %s', async (profile) => {
  const { root } = casesOf('merkle', profile).find(({ name }) => name === 'first byte');
  const flag = profile === 'pip3' ? '' : ` --profile ${profile}`;
  expect(await workspace({ byte: '\x01' }).json(`root byte${flag}`)).toEqual({
    root,
    profile,
    backend: 'wasm',
  });
});

test('a file that is too large is refused with its true size, and a stream as soon as it is too long', async () => {
  const { cwd, failure } = workspace();
  truncateSync(join(cwd, 'note'), 2 ** 27);
  for (const command of ['root note', 'diff data note', `put store note ${AS_OWNER}`]) {
    expect(await failure(command), command).toMatch(/^1 OUT_OF_BOUNDS.* 134217728/);
  }
  expect(await failure('root - --profile fnd', { stdin: new Uint8Array(2 ** 20 + 1) })).toMatch(
    /^1 OUT_OF_BOUNDS/,
  );
});

test('keygen writes a private key once, and never prints it', async () => {
  const { cwd, text, json, failure } = workspace();
  const made = await text('keygen -o new.key --profile fnd --json');
  expect(made.stdout + made.stderr).not.toContain(readFileSync(join(cwd, 'new.key'), 'utf8').trim());
  expect(made.json.txt).toBe(`f${Buffer.from(made.json.publicKey, 'hex').toString('base64')}`);
  expect(await failure('keygen -o new.key')).toMatch(/^2 OUTPUT_EXISTS/);
  expect(await json('record --key-file new.key --profile fnd')).toEqual(made.json);
  await json('keygen -o note --force');
  for (const file of ['new.key', 'note']) expect(statSync(join(cwd, file)).mode & 0o777).toBe(0o600);
});

test('sign reports what scripts need, and verify checks data, key, name and profile', async () => {
  const { json, failure } = workspace();
  const signed = await json('sign data --name demo --timestamp 1700000000 --profile ddrpd -o header', {
    env: { STOWAGE_KEY: OWNER_KEY },
  });
  expect(signed).toMatchObject({
    name: 'demo',
    timestamp: 1_700_000_000,
    root: (await json('root data --profile ddrpd')).root,
    sealHash: expect.stringMatching(/^[0-9a-f]{64}$/),
    signature: expect.stringMatching(/^1[bc][0-9a-f]{128}$/),
    publicKey: OWNER,
  });
  const against = `--header header --public-key ${OWNER}`;
  expect(await json(`verify - ${against}`, { stdin: DATA })).toMatchObject({
    status: 'valid',
    root: signed.root,
  });
  expect(await failure(`verify note ${against}`)).toMatch(/^1 ROOT_MISMATCH/);
  expect(await failure(`verify data ${against} --name other`)).toMatch(/^1 INVALID_SEAL/);
  expect(await failure(`verify data ${against} --profile fnd`)).toMatch(
    /^1 INVALID_SEAL.*under the ddrpd profile/,
  );
  expect(await failure('verify data --header header')).toMatch(/^2 INVALID_ARGUMENT.*--public-key/);
  const mistake = await failure(`verify data --header header --public-key ${OWNER_KEY}`);
  expect(mistake).toMatch(/^1 INVALID_KEY/);
  expect(mistake).not.toContain(OWNER_KEY);
});

test('a proof gives its bytes back, and a changed one gives nothing', async () => {
  const { cwd, text, json, failure } = workspace();
  await json(`sign data ${AS_OWNER} -o header`);
  await json('prove data --header header --offset 65000 --length 1KiB -o proof');
  const { stdoutBytes } = await text(`verify proof --public-key DDRPKEY:${OWNER} -o -`);
  expect(hex(stdoutBytes)).toBe(hex(DATA.subarray(65_000, 66_024)));
  const proof = readJson(join(cwd, 'proof'));
  writeFileSync(join(cwd, 'proof'), JSON.stringify({ ...proof, pieces: `00${proof.pieces.slice(2)}` }));
  expect(await failure(`verify proof --public-key ${OWNER} -o out`)).toMatch(/^1 INVALID_PROOF/);
  expect(await failure('prove note --header header --sector 0 -o out')).toMatch(/^1 ROOT_MISMATCH/);
  expect(readdirSync(cwd)).not.toContain('out');
});

test('keys and headers read the same however they were saved', async () => {
  const { cwd, json } = workspace();
  const signed = await json(`sign note ${AS_OWNER} -o header`);
  const texts = {
    secret: `0x${OWNER_KEY}`,
    hex: `0x${OWNER.toUpperCase()}`,
    txt: `"DDRPKEY:${OWNER}"`,
    header: readFileSync(join(cwd, 'header'), 'utf8'),
  };
  for (const [i, [form]] of savedForms('').entries()) {
    for (const [file, content] of Object.entries(texts))
      writeFileSync(join(cwd, file + i), savedForms(content)[i][1]);
    const results = await Promise.all([
      json(
        `write store${i} note --name demo --key-file secret${i} --public-key txt${i} --timestamp ${signed.timestamp}`,
      ),
      json(`verify note --header header${i} --public-key hex${i}`),
    ]);
    for (const { signature } of results) expect(signature, form).toBe(signed.signature);
  }
});

test('diff draws the sectors as a grid', async () => {
  const edited = new Uint8Array(18 * 4096);
  edited.set(DATA.subarray(0, 4096 + 9));
  const { text, json } = workspace({ old: DATA.subarray(0, 3 * 4096), new: edited.fill(1, 17 * 4096) });
  const lines = (await text('diff old new --profile fnd')).stdout
    .split('\n')
    .map((line) => line.replaceAll(' ', ''));
  expect(lines.slice(1, 3)).toEqual(['0=#-.............', '16.+..............']);
  expect(lines[16]).toBe('240................');
  expect(await json('diff old new --profile fnd')).toMatchObject({
    changed: [1, 2, 17],
    added: [17],
    cleared: [2],
  });
});

test('diff warns when it compares a stored file with a plain one', async () => {
  const { text, putDirectly } = workspace();
  await putDirectly('store', 'note');
  expect((await text('diff store note --name demo')).stderr).toMatch(/only one side was stored/);
  expect((await text('diff store store --name demo')).stderr).toBe('');
});

test('write, sync and read, with the rules on keys, rate and time', async () => {
  const { text, json, failure } = workspace({
    chunk: new Uint8Array(256).fill(7),
    log: DATA.subarray(0, 70 * 1024),
  });
  await json(`write store log ${AS_OWNER}`);
  expect(await failure('sync store mirror')).toMatch(/^2 INVALID_ARGUMENT.*--public-key/);
  expect(await failure(`sync store mirror --public-key ${ALICE}`)).toMatch(/^1 INVALID_SEAL/);
  expect(await json(`sync store mirror --public-key ${OWNER}`)).toMatchObject({ sectorBytes: 70 * 1024 });

  expect((await text(`write store chunk --append ${AS_OWNER}`)).stderr).toMatch(/warning: replicas/);
  expect(await failure('sync store mirror')).toMatch(/^1 RATE_LIMITED.*--no-rate-limit/);
  expect(await json('sync store mirror --no-rate-limit')).toMatchObject({
    sectorBytes: 256,
    blobs: [{ changed: [1] }],
  });
  expect(hex((await text('read mirror --name demo -o -')).stdoutBytes)).toBe(
    hex(DATA.subarray(0, 70 * 1024)) + '07'.repeat(256),
  );

  expect(await failure('write store note --name demo --key-file alice.key')).toMatch(/^1 INVALID_SEAL/);
  expect(await failure(`write store note ${AS_OWNER} --timestamp 4000000000`)).toMatch(
    /^1 FUTURE_TIMESTAMP.*--max-future/,
  );
  expect(await failure(`write store note ${AS_OWNER} --offset 16MiB`)).toMatch(/^1 OUT_OF_BOUNDS/);
  expect(await failure('read store --name other -o out')).toMatch(/^1 BLOB_NOT_FOUND/);
  expect(await failure('list nowhere')).toMatch(/^3 FILE_NOT_FOUND/);
  await json(`write store note --replace ${AS_OWNER}`);
  expect(await json('list store')).toMatchObject({ profile: 'pip3', blobs: [{ name: 'demo', usedSize: 4 }] });
});

test('a delegate writes, syncs and proves its partition; its label is escaped', async () => {
  const { text, json, failure } = workspace();
  const [label, name] = ['al\x1bice', 'al\x1bice.demo'];
  await json(`delegate store ${label}:DDRPKEY:${ALICE}:1KiB ${AS_OWNER}`);
  expect((await text('subdomains store --name demo')).stdout).toContain(
    `al\\u001bice.demo  131072  1 KiB  ${ALICE}`,
  );
  expect(await json(`write store note --name ${name} --key-file alice.key`)).toMatchObject({
    offset: 131_072,
  });
  expect(await json(`write store note --replace ${AS_OWNER}`)).toMatchObject({ offset: 132_096 });
  expect(await failure(`write store note --offset 0 ${AS_OWNER}`)).toMatch(/^1 OUTSIDE_PARTITION/);
  expect(await failure(`delegate store bob:${ALICE}:1MiB ${AS_OWNER}`)).toMatch(
    /^1 OUTSIDE_PARTITION.*owner has data/,
  );

  expect(await failure(`sync store mirror --name ${name} --public-key ${OWNER}`)).toMatch(
    /"demo", so sync that name first/,
  );
  await json(`sync store mirror --public-key ${OWNER}`);
  await json(`prove mirror --name ${name} --offset 131072 --length 4 -o proof`);
  expect((await text(`verify proof --store mirror --public-key ${OWNER} -o -`)).stdout).toBe('note');

  const { stderr } = await text(`delegate store ${label}:${ALICE}:3 bob:${ALICE}:100 --force ${AS_OWNER}`);
  expect(stderr).toContain('ice.demo was shrunk: it now has bytes 131072 to 131074');
  expect(await failure(`read store --name ${name} -o out`)).toMatch(/^1 OUTSIDE_PARTITION/);
});

test('the chain decides who owns a name', async () => {
  let keys = [OWNER, ALICE];
  const { url } = await serve((request, response) => {
    if (request.headers.authorization !== `Basic ${btoa('x:token')}`) return response.writeHead(401).end();
    const data = `00${keys.map((key) => `06014a${hex(Buffer.from(`DDRPKEY:${key}`))}`).join('')}`;
    return response.end(
      JSON.stringify({ result: { info: { name: 'demo', state: 'CLOSED', registered: true, data } } }),
    );
  });
  const { text, json, failure } = workspace();
  const login = { env: { STOWAGE_RPC_TOKEN: 'token' } };
  const found = await text(`owner demo --rpc ${url} --json`, login);
  expect([found.json.publicKey, found.json.ignored]).toEqual([OWNER, [ALICE]]);
  expect(found.stderr).toMatch(/warning: demo has 2 keys/);
  expect(await failure(`owner demo --rpc ${url}`)).toMatch(/^3 HTTP_ERROR.*STOWAGE_RPC_TOKEN/);

  await json(`write store note ${AS_OWNER} --rpc ${url}`, login);
  keys = [];
  expect(await failure(`read store --name demo --rpc ${url} -o out`, login)).toMatch(/^1 NO_OWNER/);
  expect(await json('read store --name demo -o out')).toMatchObject({ keySource: 'store' });
});

test('every command has an example', () => {
  let help = '';
  const blob = new Command('blob').configureOutput({ writeOut: (text) => (help += text) });
  define(blob);
  expect(blob.commands).toHaveLength(18);
  for (const command of blob.commands) {
    command.outputHelp();
    expect(help).toContain(`Example:\n  stowage blob ${command.name()} `);
  }
});
