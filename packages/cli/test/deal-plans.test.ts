import {
  closeSync,
  ftruncateSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { readJson, scratchDirectory, seededBytes, vectorBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { serveGateway } from '../../data-segment/test/support/gateway-mock.ts';
import { stowage } from './support/command.ts';

const FILES = { 'in/a': seededBytes(200), 'in/b': seededBytes(3000, 1), 'in/c': seededBytes(900, 2) };

function workplace(files = FILES) {
  const cwd = scratchDirectory(files);
  const cli = (line: string) => stowage(line.split(' '), { cwd });
  return {
    cwd,
    cli,
    at: (name: string) => join(cwd, name),
    json: async (line) => (await cli(`${line} --json`)).json,
  };
}

test('a saved plan is built exactly, also from moved files, or refused with the name of the file', async () => {
  const { json, at } = workplace();
  const plan = await json('deal plan in --order largest --size 64KiB');
  writeFileSync(at('plan'), JSON.stringify(plan));
  const build = (from, flags = '') => json(`deal build ${from} --pieces plan -o out --force${flags}`);
  expect(await build('in')).toEqual(plan);
  expect((await build('in', ' --size 128KiB')).error.code).toBe('DEAL_MISMATCH');
  renameSync(at('in'), at('moved'));
  expect((await build('moved')).cid).toBe(plan.cid);
  writeFileSync(at('moved/c'), seededBytes(900, 3));
  expect((await build('moved')).error).toMatchObject({
    code: 'COMMITMENT_MISMATCH',
    message: expect.stringMatching(/^moved.c /),
  });
});

test('--proofs --force removes an older deal’s proofs, and nothing else', async () => {
  const { cli, at } = workplace({ ...FILES, 'proofs/2024.json': '{"mine":true}' });
  await cli('deal build in -o out --proofs proofs --format go-json');
  await cli('deal build in/a in/b -o out --proofs proofs --force');
  expect(readdirSync(at('proofs'))).toEqual(['0.cbor', '1.cbor', '2024.json']);
});

test('a 65 GiB file is refused before it is hashed', async () => {
  const { json, at } = workplace();
  const file = openSync(at('in/huge'), 'w');
  ftruncateSync(file, 65 * 2 ** 30);
  closeSync(file);
  expect((await json('deal plan in')).error).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringMatching(/--max-size.*in.huge/),
  });
});

test('leftovers and excluded files are no pieces, an odd name is, and a secret is warned of', async () => {
  const odd = process.platform === 'win32' ? 'in/Icon' : 'in/Icon\r';
  const { cli } = workplace({
    ...FILES,
    [odd]: 'x',
    'in/.env': 'A=1',
    'in/x.log': 'x',
    'in/.stowage-1a2b3c4d.partial': 'x',
  });
  const { json, stderr } = await cli('deal plan in --exclude *.log --json');
  expect(json.pieces.map(({ name }) => name.slice(3))).toEqual(['.env', odd.slice(3), 'a', 'b', 'c']);
  expect(stderr).toMatch(/warning: .*\.env/);
});

test('--split gives plans that can each be built', async () => {
  const { json, at } = workplace({ ...FILES, 'in/d': seededBytes(4000, 3) });
  const { deals } = await json('deal plan in --split 8KiB');
  expect(deals.map(({ size, pieces }) => [size, pieces.length])).toEqual([
    [8192, 2],
    [8192, 2],
  ]);
  writeFileSync(at('plan'), JSON.stringify(deals[1]));
  const names = deals[1].pieces.map(({ name }) => name).join(' ');
  expect((await json(`deal build ${names} --pieces plan -o out`)).cid).toBe(deals[1].cid);
});

test('a file that is no CAR is a warning, and with --for an error that names it', async () => {
  const { cases } = readJson(
    new URL('../../data-segment/test/fixtures/providers.json', import.meta.url),
  ).curioPdpIndexing;
  const { payloads } = cases.find(({ name }) => name === 'CAR, plain file, CAR');
  const { cli, json, cwd } = workplace(
    Object.fromEntries(payloads.map((input, i) => [`in/${i}`, vectorBytes(input)])),
  );
  expect((await cli('deal plan in')).stdout).toMatch(/warning: in.1: .*not a CAR/);
  expect((await json('deal build in --for pdp -o out --proofs proofs')).error).toMatchObject({
    code: 'UNFIT_FOR_PROVIDER',
    message: expect.stringMatching(/in.1$/),
  });
  expect(readdirSync(cwd)).toEqual(['in']);
});

test('a piece that was padded up to a minimum is planned, built and verified', async () => {
  const { json, at } = workplace({ ...FILES, padded: Buffer.concat([FILES['in/a']], 2032) });
  const { pieces } = await json('piece in/a padded --size 2KiB');
  expect(pieces[0].cid).toBe(pieces[1].cid);
  writeFileSync(at('list'), pieces[0].cid);
  const { cid } = await json('deal build in/a --pieces list -o out --proofs proofs');
  expect((await json(`deal verify proofs/0.cbor --piece in/a --piece-size 2KiB --deal ${cid}`)).status).toBe(
    'valid',
  );
});

test('damage in another slot stops a proof, and --deal catches it in every reading command', async () => {
  const { json, at, cwd } = workplace();
  const { cid } = await json('deal build in -o out');
  const bytes = readFileSync(at('out'));
  writeFileSync(at('out'), bytes.with(0, bytes[0] ^ 1));
  const [unconfirmed, proved, listed, extracted] = await Promise.all(
    [
      'prove out 1 -o proof',
      `prove out 1 -o proof --deal ${cid}`,
      `list out --deal ${cid}`,
      `extract out 0 -o file --deal ${cid}`,
    ].map((line) => json(`deal ${line}`)),
  );
  expect([unconfirmed, proved, listed, extracted].map(({ error }) => error.code)).toEqual([
    'BAD_SEGMENT',
    'DEAL_MISMATCH',
    'DEAL_MISMATCH',
    'COMMITMENT_MISMATCH',
  ]);
  expect(listed.segments.map(({ verdict }) => verdict)).toEqual(['commitment-mismatch', 'ok', 'ok']);
  expect(readdirSync(cwd)).toEqual(['in', 'out']);
});

test('a plain piece on Curio has no index', async () => {
  const { json } = workplace();
  const [{ cidV1 }] = (await json('piece in/b')).pieces;
  const { url } = await serveGateway('curio', [FILES['in/b']]);
  expect(await json(`deal list ${url}/piece/${cidV1}`)).toEqual({
    size: 4096,
    hasIndex: false,
    segments: [],
  });
});

test.each(['cbor', 'abi'])(
  'prove-all makes from the plan alone what prove makes from the deal, as %s',
  async (format) => {
    const { json, at } = workplace();
    const plan = await json('deal build in --order largest -o out');
    expect(plan).toMatchObject({ format: 'stowage-deal-plan', version: 1 });
    writeFileSync(at('plan'), JSON.stringify(plan));
    const flags = `--format ${format} --deal-id 18446744073709551615 --provider f01000`;
    for (const slot of [0, 1, 2]) await json(`deal prove out ${slot} ${flags} -o ${slot}`);
    for (const name of ['in', 'out']) rmSync(at(name), { recursive: true });
    const { deal, proofs } = await json(`deal prove-all plan ${flags} -o proofs`);
    expect(deal.cid).toBe(plan.cid);
    expect(proofs.map((path) => readFileSync(at(path)))).toEqual(
      ['0', '1', '2'].map((name) => readFileSync(at(name))),
    );
  },
);

test('prove-all writes nothing for another deal, and replaces proofs only with --force', async () => {
  const { json, at, cwd } = workplace();
  const plan = await json('deal plan in');
  writeFileSync(at('plan'), JSON.stringify(plan));
  const proveAll = (flags) => json(`deal prove-all plan --format go-json -o proofs ${flags}`);
  expect((await proveAll(`--deal ${plan.index.cid}`)).error.code).toBe('DEAL_MISMATCH');
  expect((await proveAll(`--deal-id ${2n ** 64n}`)).error.code).toBe('INVALID_ARGUMENT');
  expect(readdirSync(cwd)).toEqual(['in', 'plan']);
  const dealId = () => readJson(at('proofs/2.json')).AuxDataSource.DealID;
  await proveAll('--deal-id 1');
  expect([(await proveAll('--deal-id 2')).error.code, dealId()]).toEqual(['OUTPUT_EXISTS', 1]);
  await proveAll('--deal-id 2 --force');
  expect(dealId()).toBe(2);
});
