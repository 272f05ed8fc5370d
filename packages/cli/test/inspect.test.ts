import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toByteSource } from '@x/primitives';
import { fuzzDecoder, savedForms, scratchDirectory, seededBytes, stowage, unhex } from '@x/testing';
import { expect, test } from 'vitest';
import { aggregate, assembleDeal, vectors } from '../../data-segment/test/vectors.ts';
import { inspectFile } from '../src/commands/inspect/index.ts';

const HASH = 'ab'.repeat(32);
const [proof] = vectors.proofEncodings.cases;
const inspect = async (argument, options?) => (await stowage(['inspect', argument, '--json'], options)).json;

/** Runs each line in a directory with `file` and `key`, and returns the bytes of `out` with the last report. */
async function make(...lines: string[]) {
  const cwd = scratchDirectory({ file: 'some content', key: '01'.repeat(32) });
  const reports = [];
  for (const line of lines) reports.push((await stowage([...line.split(' '), '--json'], { cwd })).json);
  return { stdin: readFileSync(join(cwd, 'out')), report: reports.at(-1) };
}
const SIGN = 'blob sign file --name my-name --key-file key --timestamp 1700000000 -o';
const PROVE = [`${SIGN} header`, 'blob prove file --header header --offset 5 --length 7 -o out'];

test('PieceCIDs of both versions, given or saved', async () => {
  const { v1, v2, root } = aggregate('smallest');
  const whole = { kind: 'piece-cid', version: 2, root, size: 512, payloadSize: 508, cidV1: v1 };
  expect(await inspect(` ${v2.toUpperCase()}\r\n`)).toEqual(whole);
  expect(await inspect('-', { stdin: savedForms(v2)[3][1] })).toEqual(whole);
  expect(await inspect(v1)).toEqual({ kind: 'piece-cid', version: 1, root, cidV1: v1 });
  expect((await inspect(v2.slice(0, -1))).error.code).toBe('INVALID_CID');
});

test('CKBFS URIs of both forms', async () => {
  expect(await inspect(`ckbfs://0x${HASH}`)).toEqual({ kind: 'ckbfs-uri', typeId: HASH });
  expect(await inspect(`ckbfs://${HASH}i3`)).toEqual({ kind: 'ckbfs-uri', txHash: HASH, index: 3 });
  expect((await inspect('ckbfs://abc')).error.code).toBe('INVALID_URI');
});

test('a deal, and its proof', async () => {
  const deal = await inspect('-', { stdin: assembleDeal(vectors.indexScans.cases[0]) });
  expect(deal).toMatchObject({ kind: 'deal', size: 2 ** 22, slots: 32, segmentCount: 25, badEntryCount: 15 });
  const expected = { kind: 'deal-proof', pieceSize: 128, dealSize: 512, slot: 0, offset: 0, dealId: '0' };
  expect(await inspect('-', { stdin: unhex(proof.aggregationCbor) })).toMatchObject({
    ...expected,
    format: 'cbor',
  });
  expect(await inspect('-', { stdin: savedForms(proof.aggregationGoJson)[3][1] })).toMatchObject({
    ...expected,
    format: 'go-json',
  });
});

test.each(['trailer', 'header-first'])('a bundle in the %s layout', async (layout) => {
  const made = await make(`bundle pack file key --layout ${layout} -o out`);
  expect(await inspect('-', made)).toMatchObject({ kind: 'bundle', layout, entryCount: 2, dataSize: 76 });
});

test('a Factom archive, whose metadata cannot drive the terminal', async () => {
  const made = await make('factom pack file --namespace ab --metadata "\u009b2J" -o out');
  expect(await inspect('-', made)).toMatchObject({
    kind: 'factom-archive',
    chainId: made.report.chainId,
    size: 12,
    namespaceHex: '6162',
  });
  expect((await stowage(['inspect', '-'], made)).stdout).toMatch(/^metadataJson +"\\u009b2J"/m);
});

test('a blob’s header and proof', async () => {
  const { stdin, report } = await make(`${SIGN} out`);
  const header = { name: 'my-name', timestamp: 1_700_000_000, root: report.root, sealHash: report.sealHash };
  expect(await inspect('-', { stdin: savedForms(`${stdin}`)[3][1] })).toMatchObject({
    kind: 'blob-header',
    ...header,
  });
  expect(await inspect('-', await make(...PROVE))).toMatchObject({
    kind: 'blob-proof',
    offset: 5,
    length: 7,
    ...header,
  });
});

test.each([
  ['deal', 'deal build inner -o out'],
  ['bundle', 'bundle pack inner -o out'],
])('a %s that starts with an archive is not taken for one', async (kind, line) => {
  expect((await inspect('-', await make('factom pack file -o inner', line))).kind).toBe(kind);
});

test.each([
  ['nothing', ''],
  ['a key', HASH],
  ['other JSON', '{"a":1}'],
  ['a plain piece', seededBytes(127 * 2 ** 14)],
])('%s is not recognised, nor quoted', async (_, stdin) => {
  const { status, stderr } = await stowage(['inspect', '-'], { stdin });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^stowage: this is not a deal[^\d]+\[UNRECOGNISED\]\n$/),
  ]);
});

fuzzDecoder(
  'files to inspect',
  async () => {
    const recipes = [
      ['deal build file -o out'],
      ['bundle pack file -o out'],
      ['factom pack file -o out'],
      [`${SIGN} out`],
      PROVE,
    ];
    const made = await Promise.all(recipes.map((lines) => make(...lines)));
    return [...made.map(({ stdin }) => stdin), unhex(proof.aggregationCbor)];
  },
  async (bytes) => {
    const finding = await inspectFile(toByteSource(bytes));
    for (const [, value] of finding?.facts ?? [])
      if (typeof value === 'number') expect(value).toBeGreaterThanOrEqual(0);
  },
);
