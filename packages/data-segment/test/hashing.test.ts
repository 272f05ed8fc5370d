import { createHash } from 'node:crypto';
import { Fr32 } from '@web3-storage/data-segment';
import { zeroRoot as emptyRoot } from '@x/merkle';
import { coded, hex, readJson, run, seededBytes, sha256Hex, type VectorInput, vectorBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { activeBackend, treeHasher, zeroRoot } from '../src/hashing/index.ts';
import { loadJsSteps } from '../src/hashing/js.ts';
import { LEAVES } from '../src/hashing/scratch.ts';
import { loadWasmSteps } from '../src/hashing/wasm.ts';

const { zeroCommitments, pieces } = readJson(new URL('fixtures/vectors.json', import.meta.url)) as {
  zeroCommitments: { cases: { level: number; root: string }[] };
  pieces: { cases: { input: VectorInput; root: string }[] };
};
const { fr32 } = readJson(new URL('../../fr32/test/fixtures/vectors.json', import.meta.url)) as {
  fr32: { cases: { input: VectorInput; paddedLength: number; paddedSha256: string }[] };
};

describe.each([
  ['wasm', loadWasmSteps],
  ['js', loadJsSteps],
] as const)('the %s kernel', (_, loadSteps) => {
  test('pads the Fr32 vectors, whatever its memory held', () => {
    const { memory, pad } = loadSteps();
    const padded = (bytes: Uint8Array, length: number): Uint8Array => {
      memory.fill(0xff, LEAVES);
      pad(bytes);
      return memory.subarray(LEAVES, LEAVES + length);
    };
    for (const { input, paddedLength, paddedSha256 } of fr32.cases) {
      expect(sha256Hex(padded(vectorBytes(input), paddedLength))).toBe(paddedSha256);
    }
    expect(hex(padded(seededBytes(130), 256))).toBe(hex(Fr32.pad(seededBytes(130))));
  });
});

describe.each(['native', 'wasm', 'js'] as const)('the %s tier', (backend) => {
  test('gives the zero commitments', () => {
    for (const { level, root } of zeroCommitments.cases)
      expect(hex(emptyRoot(treeHasher(backend), level))).toBe(root);
  });

  test.each([0, 1, 2, 3, 4, 5, 15, 16, 17, 33, 4096, 4097, 9000])(
    'hashes %d pairs as node:crypto does',
    (count) => {
      const pairs = seededBytes(64 * count + 1).subarray(1);
      const [parents, expected] = [new Uint8Array(32 * count), new Uint8Array(32 * count)];
      for (let i = 0; i < count; i++) {
        expected.set(
          createHash('sha256')
            .update(pairs.subarray(64 * i, 64 * i + 64))
            .digest(),
          32 * i,
        );
        expected[32 * i + 31] &= 0x3f;
      }
      treeHasher(backend).hashPairs(pairs, parents);
      expect(hex(parents)).toBe(hex(expected));
    },
  );

  test('refuses half a pair, and too little room', () => {
    const { hashPairs } = treeHasher(backend);
    expect(() => hashPairs(new Uint8Array(32), new Uint8Array(16))).toThrow(
      coded('INVALID_ARGUMENT', /pairs/),
    );
    expect(() => hashPairs(new Uint8Array(128), new Uint8Array(32))).toThrow(
      coded('INVALID_ARGUMENT', /parents/),
    );
  });
});

test('a zero root is the caller’s own', () => {
  zeroRoot(3).fill(1);
  expect(hex(zeroRoot(3))).toBe(zeroCommitments.cases[3].root);
});

test('the fastest tier is picked, and an unknown one refused', () => {
  expect([activeBackend(), activeBackend('js')]).toEqual(['native', 'js']);
  expect(() => activeBackend('gpu' as never)).toThrow(coded('INVALID_ARGUMENT'));
});

const NO_WASM = 'WebAssembly.Module = function () { throw new WebAssembly.CompileError("forbidden"); };';
const NO_NODE = 'process.getBuiltinModule = undefined;';

test.each([
  { lacks: 'a WASM compiler', setUp: NO_WASM, flags: [], picked: 'native', missing: 'wasm' },
  { lacks: 'addons', setUp: '', flags: ['--no-addons'], picked: 'wasm', missing: 'native' },
  { lacks: 'Node’s modules', setUp: NO_NODE, flags: [], picked: 'wasm', missing: 'native' },
  {
    lacks: 'addons and WASM',
    setUp: 'delete globalThis.WebAssembly;',
    flags: ['--no-addons'],
    picked: 'js',
    missing: 'wasm',
  },
])('a runtime without $lacks gets the same root from $picked', async ({ setUp, flags, picked, missing }) => {
  const vector = pieces.cases.find(({ input }) => 'length' in input && input.length === 1_040_385);
  if (vector === undefined) throw new Error('the vector is missing');
  const script = `
    ${setUp}
    const { activeBackend } = await import('${new URL('../dist/hashing/index.js', import.meta.url)}');
    const { computePiece } = await import('${new URL('../dist/operations/compute-piece.js', import.meta.url)}');
    const { root } = await computePiece(process.stdin);
    const refusal = await computePiece('', { backend: '${missing}' }).catch((error) => error.code);
    console.log(JSON.stringify([activeBackend(), Buffer.from(root).toString('hex'), refusal]));`;
  const result = await run(process.execPath, [...flags, '--input-type=module', '-e', script], {
    stdin: vectorBytes(vector.input),
  });
  expect(result.stderr).toBe('');
  expect(result.json).toEqual([picked, vector.root, 'BACKEND_UNAVAILABLE']);
});
