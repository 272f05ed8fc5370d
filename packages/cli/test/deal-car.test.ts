import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { rangeHandler, scratchDirectory, seededBytes, serve } from '@x/testing';
import { expect, test } from 'vitest';
import { stowage } from './support/command.ts';

const PHOTOS = {
  'photos/cat.jpg': seededBytes(3000, 1),
  'photos/trips/rome.jpg': seededBytes(3500, 2),
  'photos/z.txt': 'last',
};
/** From `ipfs-car pack photos`, version 3.1.0. */
const ROOT = 'bafybeihpnlbz2mrpaglivcivfgmnyrasfeinlp5k62liann3rbivymdcse';

function setUp(files = {}) {
  const cwd = scratchDirectory({ ...PHOTOS, ...files });
  const deal = (line: string) => stowage(['deal', ...line.split(' ')], { cwd });
  return { cwd, deal, read: (path) => new Uint8Array(readFileSync(join(cwd, path))) };
}

test('a folder goes into one deal for Boost, is listed, and comes back under its CID', async () => {
  const { cwd, deal, read } = setUp({ 'photos/build.log': 'x' });
  const built = await deal('build photos --car --for boost --exclude *.log --proofs proofs -o one.deal');
  const [, cidV1, size, length] = /--commp (\w+) \\\n +--piece-size (\d+) --car-size (\d+)/.exec(
    built.stdout,
  );
  expect(built.stdout).toContain(`--payload-cid ${ROOT}`);
  expect([Number(length), readdirSync(join(cwd, 'proofs'))]).toEqual([read('one.deal').length, ['0.cbor']]);

  const [slots, names, restored] = await Promise.all([
    deal('list one.deal --json'),
    deal('list one.deal --names'),
    deal(`restore one.deal -o out --deal ${cidV1} --json`),
  ]);
  expect(slots.json).toMatchObject({
    size: Number(size),
    segments: [{ isCar: true, car: { roots: [ROOT] } }],
  });
  expect(names.stdout).toMatch(/2.9 KiB {2}cat.jpg\n +trips\/\n3.4 KiB {2}trips\/rome.jpg\n/);
  expect(restored.json).toMatchObject({ rootCid: ROOT, verifiedAgainst: 'deal', fileCount: 3, size: 6504 });
  expect(read('out/trips/rome.jpg')).toEqual(PHOTOS['photos/trips/rome.jpg']);
});

test('Boost’s flags ask for no DataCap, which needs a deal of 1 MiB', async () => {
  const { deal } = setUp();
  const small = await deal('build photos --car --for boost --size 512KiB -o small.deal');
  expect(small.stdout).toMatch(/--payload-cid \w+ --verified=false\n.*DataCap.*--size 1MiB/s);
  const large = await deal('build photos --car --for boost --size 1MiB -o large.deal');
  expect(large.stdout).toMatch(/--verified=false\n.*DataCap, leave out --verified=false/s);
});

test('a split folder comes back from URLs, and a missing or wrong deal is named', async () => {
  const { cwd, deal, read } = setUp();
  const { json } = await deal('build photos --car --split 8KiB --proofs proofs -o deals --json');
  expect(json).toMatchObject({
    rootCid: ROOT,
    deals: [{ path: join('deals', '1-of-3.deal') }, { size: 8192 }, { size: 2048 }],
  });
  const [first, spare, last] = json.deals;
  expect(existsSync(join(cwd, last.pieces[0].proof))).toBe(true);
  const gateway = await serve(rangeHandler(read(last.path)));
  const plain = await serve((_, response) =>
    response.writeHead(200, { 'content-length': 8128 }).end(read(first.path)),
  );

  const empty = await serve((_, response) => response.writeHead(404).end());

  const [all, some, missing, wrong, absent] = await Promise.all([
    deal(
      `restore ${gateway.url}/piece/${last.cid} ${plain.url}/1.deal ${spare.path} -o all --deal ${last.cid}`,
    ),
    deal(`restore ${spare.path} -o some --path z.txt --path trips`),
    deal(`restore ${last.path} -o missing`),
    deal(`restore ${first.path} ${last.path} -o wrong --deal ${first.cid} --json`),
    deal(`restore ${spare.path} ${last.path} ${empty.url}/1.deal?token=secret -o missing`),
  ]);
  expect(absent.stderr).toMatch(/404.*the deal is 1.deal \[/);
  expect(all).toMatchObject({ status: 0, stderr: expect.stringMatching(/ignores ranges/) });
  expect(read('all/cat.jpg')).toEqual(PHOTOS['photos/cat.jpg']);
  expect([some.status, readdirSync(join(cwd, 'some'))]).toEqual([0, ['trips', 'z.txt']]);
  expect(missing).toMatchObject({ status: 1, stderr: expect.stringContaining(`deal 1 of 3 (${first.cid})`) });
  expect([wrong.status, wrong.json.error.code]).toEqual([1, 'DEAL_MISMATCH']);
  expect(['missing', 'wrong'].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
});

test("every command trusts the CID in a provider's URL, and needs only the last deal's URL", async () => {
  const { cwd, deal, read } = setUp({ 'forged/cat.jpg': seededBytes(100, 3) });
  const { deals } = (await deal('build photos --car --split 8KiB -o deals --json')).json;
  await deal(`build forged --car --size ${deals.at(-1).size} -o forged.deal`);
  const honest = await serve((request, ...rest) =>
    rangeHandler(read(deals.find(({ cidV1 }) => request.url.endsWith(cidV1)).path))(request, ...rest),
  );
  const lying = await serve(rangeHandler(read('forged.deal')));
  const run = async (line, { url }) =>
    (
      await stowage([...line.replace('URL', `${url}/piece/${deals.at(-1).cid}`).split(' '), '--json'], {
        cwd,
      })
    ).json;

  const lines = ['deal restore URL -o out', 'deal list URL', 'deal extract URL 0 -o out', 'get URL -o out'];
  for (const { error } of await Promise.all(lines.map((line) => run(line, lying))))
    expect(error.code).toBe('DEAL_MISMATCH');
  expect(existsSync(join(cwd, 'out'))).toBe(false);
  expect(await run('deal restore URL -o out', honest)).toMatchObject({
    verifiedAgainst: 'deal',
    fileCount: 3,
  });
  expect(await run('verify URL', honest)).toMatchObject({ status: 'valid', trust: 'identifier' });
});

test("other tools' CARs: other hashes are verified, a changed name is told, and --for checks the blocks", async () => {
  const fixture = (name) =>
    readFileSync(new URL(`../../car-deal/test/fixtures/${name}.car`, import.meta.url));
  const damaged = fixture('sha512');
  damaged[damaged.indexOf('small')] ^= 1;
  const { cwd, deal } = setUp({
    'good.car': fixture('sha512'),
    'bad.car': damaged,
    'latin.car': fixture('latin1-name'),
  });
  const [slots, restored, renamed, got, built, ...refused] = await Promise.all([
    deal('list good.car'),
    deal('restore good.car -o good --json'),
    deal('restore latin.car -o latin'),
    stowage(['get', 'latin.car', '-o', 'got'], { cwd }),
    deal('build good.car --for boost -o good.deal'),
    deal('build good.car bad.car --for mk20 -o bad.deal'),
    deal('plan bad.car --for boost'),
  ]);
  expect(slots.stderr).toMatch(/plain CAR file, --names/);
  expect([restored.json.size, built.status]).toEqual([156, 0]);
  for (const { stderr } of [renamed, got]) expect(stderr).toMatch(/%E9.*not UTF-8/);
  for (const { stderr } of refused)
    expect(stderr).toMatch(/does not match its CID.*bad\.car.*UNFIT_FOR_PROVIDER/s);
  expect(existsSync(join(cwd, 'bad.deal'))).toBe(false);
});

test('get takes a directory of deals, or a deal and a piece', async () => {
  const { deal, read } = setUp({ 'deals/._1-of-2.deal': 'left by macOS' });
  const { json } = await deal('pack photos --car --split 8KiB -o deals --json');
  const [{ path, pieces }] = json.deals;
  await Promise.all([deal('get deals -o folder'), deal(`get ${path} ${pieces[0].cid} -o piece`)]);
  expect(read('folder/cat.jpg')).toEqual(PHOTOS['photos/cat.jpg']);
  expect(read('piece')).toEqual(read(path).subarray(0, pieces[0].payloadSize));
});

test('a wrong --root or --deal is refused by restore, list and get', async () => {
  const { cwd, deal } = setUp();
  await deal('build photos --car -o one.deal');
  const { rootCid, cidV1 } = (await deal('build photos/z.txt --car -o other.deal --json')).json;
  const codeOf = async (line) => (await deal(`${line} --json`)).json.error?.code;
  expect(await codeOf(`restore one.deal -o out --root ${rootCid}`)).toBe('MISSING_BLOCK');
  expect(await codeOf(`list one.deal --names --deal ${cidV1}`)).toBe('DEAL_MISMATCH');
  expect(await codeOf(`get one.deal 0 -o out --deal ${cidV1}`)).toBe('DEAL_MISMATCH');
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});

test('--force leaves no proof of an older deal, whether that was split or not', async () => {
  const { cwd, deal } = setUp();
  const build = async (flags) => (await deal(`build photos --car --proofs out --force --json ${flags}`)).json;
  const proofs = () => readdirSync(join(cwd, 'out')).filter((name) => !name.endsWith('.deal'));
  await build('--split 8KiB -o out');
  await build('-o one.deal');
  expect(proofs()).toEqual(['0.cbor']);
  const { deals } = await build('--split 16KiB -o out');
  expect(proofs()).toEqual([deals[0].cid]);
});

test.each([
  ['build photos --split 1MiB -o out', 2, /--split needs --car/],
  ['build photos --car --order largest -o out', 2, /--order/],
  ['build - --car -o out', 2, /stream/],
  ['build photos --car --for pdp --size 2GiB -o out', 1, /--split 1GiB/],
  ['build photos --car --max-size 1KiB -o out', 1, /--split/],
])('deal %s is refused', async (line, status, message) => {
  const { cwd, deal } = setUp();
  expect(await deal(line)).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd)).toEqual(['photos']);
});

test('a first small deal gets no warning about Curio, and its proof is said to be for a whole CAR', async () => {
  const { deal } = setUp();
  const built = await deal('build photos --car --proofs proofs -o one.deal');
  expect(built.stdout).not.toMatch(/warning|Curio/);
  const [, cid] = /^deal +(\w+)$/m.exec(built.stdout);
  const { stderr } = await deal(`verify proofs/0.cbor --piece photos/cat.jpg --deal ${cid}`);
  expect(stderr).toMatch(/does not hold.*for a whole CAR/s);
});
