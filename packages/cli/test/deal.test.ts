import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rangeHandler, savedForms, scratchDirectory, serve, sha256Hex, unhex, vectorBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { serveLotus } from '../../data-segment/test/support/lotus-mock.ts';
import { aggregate, assembleDeal, payloadsOf, vectors } from '../../data-segment/test/support/vectors.ts';
import { stowage } from './support/command.ts';

const vector = aggregate('gaps');
const payloads = payloadsOf(vector);

/** A directory with the vector's payloads, and a way to run the command there. */
function workplace(files = {}) {
  const cwd = scratchDirectory({
    ...Object.fromEntries(payloads.map((bytes, i) => [`in/${i}`, bytes])),
    ...files,
  });
  return {
    cwd,
    cli: (line: string, options = {}) => stowage(line.split(' '), { cwd, ...options }),
    read: (name: string) => readFileSync(join(cwd, name)),
  };
}
const failure = (status, code) => ({
  status,
  json: { error: expect.objectContaining({ code, message: expect.any(String) }) },
});
const outcome = ({ status, json }) => ({ status, json });

describe('piece', () => {
  const { input, root, size, v1, v2 } = vectors.pieces.cases[20];
  const payload = vectorBytes(input);

  test.each(['native', 'wasm', 'js'])('hashes a file and stdin on the %s tier', async (backend) => {
    const { json } = await workplace({ file: payload }).cli(`piece file - --json --backend ${backend}`, {
      stdin: payload,
    });
    const piece = { cid: v2, cidV1: v1, root, size: Number(size), payloadSize: payload.length };
    const kernel = backend === 'native' ? expect.stringMatching(/^(avx512|sha-ni|hashtree)$/) : backend;
    expect(json).toEqual({ pieces: ['file', '-'].map((name) => ({ name, ...piece })), backend, kernel });
  });

  test('each name gets its own CID, wherever stdin stands among the files', async () => {
    const [a, piped, b] = [18, 19, 20].map((i) => vectors.pieces.cases[i]);
    const { cli } = workplace({ a: vectorBytes(a.input), b: vectorBytes(b.input) });
    const { stdout } = await cli('piece a - b', { stdin: vectorBytes(piped.input) });
    expect(stdout).toMatch(new RegExp(`^${a.v2} .* a\\n${piped.v2} .* -\\n${b.v2} .* b\\n`, 'm'));
    expect(new Set([a.v2, piped.v2, b.v2]).size).toBe(3);
  });
});

describe('writing', () => {
  test('plan and build give the vector’s deal, and draw it', async () => {
    const { cli, read } = workplace();
    const expected = {
      cid: vector.v2,
      cidV1: vector.v1,
      root: vector.root,
      size: Number(vector.dealSize),
      pieces: vector.pieces.map(({ offset, size }, slot) => ({
        cid: expect.any(String),
        slot,
        offset: Number(offset),
        size: Number(size),
      })),
    };
    expect((await cli(`deal plan in --size ${vector.dealSize} --json`)).json).toMatchObject(expected);
    expect((await cli(`deal build in -o out --size ${vector.dealSize} --json`)).json).toMatchObject(expected);
    expect(sha256Hex(read('out'))).toBe(vector.stream.sha256);
    const piped = await cli(`deal build in -o - --size ${vector.dealSize}`);
    expect(sha256Hex(piped.stdoutBytes)).toBe(vector.stream.sha256);
    expect(piped.stderr).toMatch(/^█[█▒·≡]{62}≡$/m);
  });

  test('a piece list gives the same deal, however it was saved', async () => {
    const { cli } = workplace();
    const { pieces } = (await cli('deal plan in --json')).json;
    const [, stdin] = savedForms(pieces.map(({ cid }) => cid).join('\n'))[3];
    expect((await cli(`deal plan --pieces - --size ${vector.dealSize} --json`, { stdin })).json.cid).toBe(
      vector.v2,
    );
  });

  test('files that are not the listed pieces leave nothing behind', async () => {
    const { cli, cwd } = workplace();
    writeFileSync(join(cwd, 'list'), (await cli('deal plan in --json')).stdout);
    writeFileSync(join(cwd, 'in/0'), payloads[0].with(0, payloads[0][0] ^ 1));
    const result = await cli('deal build in --pieces list -o out --proofs proofs --json');
    expect(outcome(result)).toEqual(failure(1, 'COMMITMENT_MISMATCH'));
    expect(readdirSync(cwd)).toEqual(['in', 'list']);
  });

  test('an empty directory is no deal', async () => {
    const result = await stowage(['deal', 'build', '.', '-o', 'out', '--json'], { cwd: scratchDirectory() });
    expect(outcome(result)).toEqual(failure(2, 'INVALID_ARGUMENT'));
  });

  test('a second run needs --force, and does not pack the first one’s output', async () => {
    const { cli } = workplace();
    const build = 'deal build in -o in/out --proofs in/proofs --json';
    const first = await cli(build);
    expect(outcome(await cli(build))).toEqual(failure(2, 'OUTPUT_EXISTS'));
    expect((await cli(`${build} --force`)).json).toEqual(first.json);
  });
});

describe('reading', () => {
  async function built() {
    const place = workplace();
    const { json } = await place.cli(
      `deal build in -o deal --proofs proofs --size ${vector.dealSize} --json`,
    );
    return { ...place, pieces: json.pieces };
  }

  test('lists, and extracts the exact file from a path, stdin or a URL', async () => {
    const { cli, read, pieces } = await built();
    expect((await cli('deal list deal --json')).json.segments).toMatchObject(
      vector.pieces.map(({ root, offset, size }, slot) => ({
        slot,
        root,
        offset: Number(offset),
        size: Number(size),
        verdict: 'ok',
      })),
    );
    const { url } = await serve(rangeHandler(read('deal')));
    for (const source of ['deal', '-', url]) {
      const { stdoutBytes } = await cli(`deal extract ${source} ${pieces[1].cid} -o -`, {
        stdin: read('deal'),
      });
      expect(stdoutBytes).toEqual(payloads[1]);
    }
  });

  test.each(['cbor', 'go-json', 'dag-json', 'abi'])(
    'a %s proof from the deal’s bytes verifies',
    async (format) => {
      const { cli, read } = await built();
      await cli(`deal prove deal 1 -o proof --format ${format}`);
      expect(read('proof').equals(read('proofs/1.cbor'))).toBe(format === 'cbor');
      const result = await cli(`deal verify proof --piece in/1 --deal ${vector.v2} --json`);
      expect(outcome(result)).toMatchObject({
        status: 0,
        json: { status: 'valid', format, slot: 1, unverified: [] },
      });
    },
  );

  test('a proof is never valid for another file, another deal, or no deal', async () => {
    const { cli } = await built();
    const verify = async (flags) => outcome(await cli(`deal verify proofs/1.cbor --json ${flags}`));
    expect(await verify(`--piece in/0 --deal ${vector.v2}`)).toEqual(failure(1, 'INVALID_PROOF'));
    expect(await verify(`--piece in/1 --deal ${aggregate('smallest').v2}`)).toEqual(
      failure(1, 'DEAL_MISMATCH'),
    );
    expect(await verify('--piece in/1')).toEqual(failure(2, 'INVALID_ARGUMENT'));
    expect((await verify(`--piece in/1 --deal ${vector.v1}`)).json.unverified).toEqual(['dealSize']);
  });

  test('a truncated or damaged deal gives an error and no output', async () => {
    const { cli, cwd, read } = await built();
    const deal = read('deal');
    for (const [stdin, code] of [
      [deal.subarray(0, -1), 'INVALID_DEAL_SIZE'],
      [deal.with(0, deal[0] ^ 1), 'COMMITMENT_MISMATCH'],
    ]) {
      expect(outcome(await cli('deal extract - 0 -o out --json', { stdin }))).toEqual(failure(1, code));
      expect((await cli('deal extract - 0 -o -', { stdin })).stdout).toBe('');
    }
    expect(existsSync(join(cwd, 'out'))).toBe(false);
  });

  test('a hostile index fails the listing but shows every slot; a plain piece is an answer', async () => {
    const [hostile, plain] = vectors.indexScans.cases;
    const { cli } = workplace({ hostile: assembleDeal(hostile), plain: assembleDeal(plain) });
    const { status, json } = await cli('deal list hostile --json');
    expect([status, json.error.code]).toEqual([1, 'BAD_SEGMENT']);
    expect(json.segments.map(({ verdict }) => verdict)).toEqual(hostile.slots.map((slot) => slot.expect));
    expect(outcome(await cli('deal list plain --json'))).toMatchObject({
      status: 0,
      json: { hasIndex: false, segments: [] },
    });
  });
});

test.each([
  ['active', 0],
  ['expired', 1],
  ['not-found', 1],
  ['rpc-error', 3],
])('a deal that is %s on chain exits with %d', async (expected, exitStatus) => {
  const { response } = vectors.dealChecks.cases.find((check) => check.expect === expected);
  const proof = unhex(vectors.proofEncodings.cases[0].inclusionCbor);
  const { cli } = workplace({ proof, file: payloadsOf(aggregate('smallest'))[0] });
  const { status, json } = await cli(
    `deal verify proof --piece file --rpc ${(await serveLotus(response)).url} --deal-id 42 --json`,
  );
  expect([status, json.status]).toEqual([exitStatus, expected]);
});
