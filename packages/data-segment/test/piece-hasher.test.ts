import { Piece } from '@web3-storage/data-segment';
import { coded, hex, inChunks, readJson, run, seededBytes, type VectorInput, vectorBytes } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { BATCH_PAYLOAD } from '../src/hashing/scratch.ts';
import { computePiece } from '../src/operations/compute-piece.ts';
import { PieceHasher } from '../src/operations/piece-hasher.ts';

const BACKENDS = ['native', 'wasm', 'js'] as const;
const { pieces } = readJson(new URL('fixtures/vectors.json', import.meta.url)) as {
  pieces: { cases: { input: VectorInput; root: string; size: string }[] };
};

function peerPiece(payload: Uint8Array) {
  const { root, size } = Piece.fromPayload(payload);
  return { root: new Uint8Array(root), size: Number(size), payloadSize: payload.length };
}

async function expectOnEveryTier(payload: Uint8Array, chunkSizes: number[]): Promise<void> {
  const expected = peerPiece(payload);
  for (const backend of BACKENDS)
    expect(await computePiece(inChunks(payload, chunkSizes), { backend })).toEqual(expected);
}

describe.each(BACKENDS)('the %s tier', (backend) => {
  test.each(pieces.cases)('gives piece vector %#', async ({ input, root, size }) => {
    const payload = vectorBytes(input);
    const piece = await computePiece(payload, { backend });
    expect({ ...piece, root: hex(piece.root) }).toEqual({
      root,
      size: Number(size),
      payloadSize: payload.length,
    });
  });
});

describe('every tier agrees with @web3-storage/data-segment', () => {
  test.each([0, 64, 65, 126, 127, BATCH_PAYLOAD - 1, BATCH_PAYLOAD, BATCH_PAYLOAD + 1, 3 * BATCH_PAYLOAD])(
    'on %d bytes',
    (length) => expectOnEveryTier(seededBytes(length), [100_000]),
  );

  test('on small payloads in small chunks', async () => {
    const chunkings = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(fc.uint8Array({ maxLength: 5000, size: 'max' }), chunkings, expectOnEveryTier),
    );
  });

  test('on several batches with stretches of zeros, in any chunks', async () => {
    const place = fc.noBias(fc.nat(4 * BATCH_PAYLOAD));
    const chunkings = fc.array(fc.integer({ min: 100, max: 3 * BATCH_PAYLOAD }), { minLength: 1 });
    const property = fc.asyncProperty(place, place, place, chunkings, (length, start, zeros, sizes) =>
      expectOnEveryTier(seededBytes(length).fill(0, start, start + zeros), sizes),
    );
    await fc.assert(property, { numRuns: 15 });
  });

  test.each([0, BATCH_PAYLOAD - 1, BATCH_PAYLOAD, 2 * BATCH_PAYLOAD + 4])('on zeros but for byte %d', (at) =>
    expectOnEveryTier(new Uint8Array(2 * BATCH_PAYLOAD + 5).fill(1, at, at + 1), [2 ** 20]),
  );
});

test('hashers take turns, go on after a digest, and start afresh after a reset', () => {
  const payloads = [seededBytes(600_000, 'a'), seededBytes(600_000, 'b')];
  const hashers = payloads.map(() => new PieceHasher());
  for (let end = 200_000; end <= 600_000; end += 200_000) {
    for (const [i, hasher] of hashers.entries()) hasher.update(payloads[i].subarray(end - 200_000, end));
    for (const [i, hasher] of hashers.entries())
      expect(hasher.digest()).toEqual(peerPiece(payloads[i].subarray(0, end)));
  }
  expect(hashers[0].reset().update(seededBytes(5)).digest()).toEqual(peerPiece(seededBytes(5)));
});

test('a root is the caller’s own', () => {
  new PieceHasher().digest().root.fill(1);
  expect(new PieceHasher().digest()).toEqual(peerPiece(new Uint8Array(0)));
});

test('refuses what is not bytes', () => {
  expect(() => new PieceHasher().update('text' as never)).toThrow(coded('INVALID_ARGUMENT'));
});

test('reports progress, and stops at a signal', async () => {
  const controller = new AbortController();
  const onProgress = vi.fn(() => controller.abort());
  const piece = computePiece(new Uint8Array(2 ** 22), { signal: controller.signal, onProgress });
  await expect(piece).rejects.toThrow(coded('ABORTED'));
  expect(onProgress.mock.calls).toEqual([[{ done: 2 ** 20, total: 2 ** 22 }]]);
});

test.each(BACKENDS)('64 MiB in one write needs little more memory on the %s tier', async (backend) => {
  const script = `
    import { PieceHasher } from '${new URL('../dist/operations/piece-hasher.js', import.meta.url)}';
    const payload = new Uint8Array(2 ** 26).fill(7);
    const before = process.resourceUsage().maxRSS;
    const { size } = new PieceHasher({ backend: '${backend}' }).update(payload).digest();
    console.log(JSON.stringify({ size, extra: 1024 * (process.resourceUsage().maxRSS - before) }));`;
  const { json } = await run(process.execPath, ['--input-type=module', '-e', script]);
  expect(json).toMatchObject({ size: 2 ** 27 });
  expect((json as { extra: number }).extra).toBeLessThan(2 ** 25);
});
