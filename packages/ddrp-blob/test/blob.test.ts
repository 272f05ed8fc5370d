import { coded, hex, inChunks, seededBytes, sha256Hex, unhex, vectorBytes } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { rulesOf } from '../src/format/profiles.ts';
import { updateCost } from '../src/format/update-rules.ts';
import { SectorHasher } from '../src/hashing/sector-hasher.ts';
import { pickEngine } from '../src/hashing/tiers.ts';
import {
  activeBackend,
  blobSize,
  computeRoot,
  diffBases,
  foldBase,
  loadBlob,
  PROFILES,
  SparseBlob,
  verifySector,
} from '../src/index.ts';
import { BACKENDS, blobOf, plainRoot, plainSectorHash, same, vectors } from './support/index.ts';

describe.each(BACKENDS)('on the %s tier', (backend) => {
  test.each(vectors('merkle'))('$profile root, base and paths: $name', async ({ profile, ...vector }) => {
    const blob = blobOf(vector.blob, { profile, backend });
    expect(hex(blob.root())).toBe(vector.root);
    expect(sha256Hex(blob.base())).toBe(vector.baseSha256);
    expect(hex(foldBase(blob.base(), blob))).toBe(vector.root);
    for (const { id, hash, proof } of vector.sectors) {
      expect([hex(blob.sectorHash(id)), hex(blob.proveSector(id))]).toEqual([hash, proof]);
    }
    expect(hex(await computeRoot(blob.read(0, blob.usedSize), blob))).toBe(vector.root);
  });

  test.each(vectors('proofVerify'))('$profile sector proof: $name', ({ profile, ...vector }) => {
    const { sector, sectorId, proof, root } = vector;
    const verify = () =>
      verifySector(vectorBytes(sector), sectorId, unhex(proof), unhex(root), { profile, backend });
    if (vector.valid) expect(verify).not.toThrow();
    else expect(verify).toThrow(coded('INVALID_PROOF'));
  });

  test.each(vectors('diff'))('$profile diff and its cost: $name', ({ profile, from, to, changed, cost }) => {
    const [older, newer] = [from, to].map((writes) => blobOf(writes, { profile, backend }).base());
    expect(diffBases(older, newer)).toEqual(changed);
    if (cost !== undefined) expect(updateCost(rulesOf(profile), newer, changed, false)).toBe(cost);
  });

  test.each(vectors('chunkChain'))('running values of chain %#', ({ sector, chain, leaf }) => {
    const values = new SectorHasher(rulesOf('pip3'), backend).chainValues(blobOf(sector).sector(0));
    for (const [count, value] of Object.entries(chain)) expect(hex(values[count])).toBe(value);
    expect(hex(values[256])).toBe(leaf);
  });
});

describe.each(PROFILES)('a %s blob', (profile) => {
  const size = blobSize(profile);
  const sectorSize = size / 256;

  test('the hashes of zeros that are known ahead are the true ones', () => {
    expect(new SparseBlob({ profile }).sectorHash(9)).toEqual(
      plainSectorHash(new Uint8Array(sectorSize), profile),
    );
    expect(new SparseBlob({ profile }).root()).toEqual(plainRoot(new Uint8Array(size), profile));
  });

  test('behaves as a plain array, and its clones keep what they had', () => {
    const zeros = new Uint8Array(size);
    const step = fc.record({
      kind: fc.constantFrom('write', 'write', 'zeros', 'clear', 'root', 'clone'),
      sector: fc.constantFrom(0, 1, 2, 255),
      at: fc.oneof(fc.constantFrom(0, 1, sectorSize - 1), fc.nat(sectorSize - 1)),
      length: fc.oneof(fc.nat(3), fc.constant(sectorSize), fc.nat(2 * sectorSize)),
    });
    const property = fc.property(fc.array(step, { minLength: 4, maxLength: 14 }), (steps) => {
      let blob = new SparseBlob({ profile });
      const model = new Uint8Array(size);
      const left = [];
      for (const [i, { kind, sector, at, length: wanted }] of steps.entries()) {
        const offset = sector * sectorSize + at;
        const length = Math.min(wanted, size - offset);
        const bytes = kind === 'write' ? seededBytes(length, i) : new Uint8Array(length);
        if (kind === 'root') blob.root();
        else if (kind === 'clone') {
          left[0] = { blob, bytes: model.slice() };
          blob = blob.clone();
        } else {
          model.set(bytes, offset);
          if (kind === 'clear') blob.clear(offset, length);
          else blob.write(offset, bytes);
        }
        expect(same(blob.read(offset, length), model.subarray(offset, offset + length))).toBe(true);
      }
      expect(model[blob.usedSize - 1]).not.toBe(0);
      expect(same(model.subarray(blob.usedSize), zeros.subarray(blob.usedSize))).toBe(true);
      for (const pair of [{ blob, bytes: model }, ...left]) {
        expect(same(pair.blob.read(0, size), pair.bytes)).toBe(true);
        expect(pair.blob.root()).toEqual(plainRoot(pair.bytes, profile));
      }
    });
    fc.assert(property, { numRuns: profile === 'fnd' ? 40 : 8 });
  });

  test('chunk boundaries never change a root', async () => {
    const data = seededBytes(5 * sectorSize + 77);
    const whole = new Uint8Array(size);
    whole.set(data);
    const expected = plainRoot(whole, profile);
    for (const sizes of [
      [999],
      [sectorSize],
      [2 * sectorSize],
      [1, 4 * sectorSize + 1],
      [3 * sectorSize, 5],
    ]) {
      expect(await computeRoot(inChunks(data, sizes), { profile })).toEqual(expected);
      expect((await loadBlob(inChunks(data, sizes), { profile })).root()).toEqual(expected);
    }
  });

  test('hashes nothing while empty, and one sector and its path after a one-byte write', async () => {
    const rows = vi.spyOn(pickEngine(), 'hashRows');
    onTestFinished(() => rows.mockRestore());
    const empty = new SparseBlob({ profile }).write(5, new Uint8Array(99));
    expect(await computeRoot(new Uint8Array(size), { profile })).toEqual(empty.root());
    expect(empty.base()).toHaveLength(8192);
    expect(rows).not.toHaveBeenCalled();

    const blob = new SparseBlob({ profile }).write(0, seededBytes(40 * sectorSize));
    blob.root();
    rows.mockClear();
    blob.write(7 * sectorSize, Uint8Array.of(1)).root();
    const bytesPerLane = rows.mock.calls.reduce((sum, [length, count]) => sum + length * count, 0);
    expect(bytesPerLane).toBeGreaterThanOrEqual(sectorSize / 2);
    expect(bytesPerLane).toBeLessThanOrEqual(sectorSize + 8 * 64);
  });

  test('refuses what ends past its last byte, and writes none of it', async () => {
    const blob = new SparseBlob({ profile });
    expect(() => blob.write(size - 1, Uint8Array.of(1, 2))).toThrow(coded('OUT_OF_BOUNDS'));
    expect(blob.usedSize).toBe(0);
    expect(() => blob.read(0, 2 ** 40)).toThrow(coded('OUT_OF_BOUNDS'));
    expect(() => blob.clear(size + 1)).toThrow(coded('OUT_OF_BOUNDS'));
    function* endless() {
      for (;;) yield new Uint8Array(2 ** 20);
    }
    await expect(computeRoot(endless(), { profile })).rejects.toThrow(coded('OUT_OF_BOUNDS'));
    await expect(loadBlob(new Uint8Array(size + 1), { profile })).rejects.toThrow(coded('OUT_OF_BOUNDS'));
  });
});

test('neither keeps its input nor hands out its own memory', () => {
  const input = Uint8Array.of(1, 2, 3);
  const blob = new SparseBlob().write(0, input);
  const root = hex(blob.root());
  for (const bytes of [
    input,
    blob.read(0, 3),
    blob.sector(0),
    blob.sectorHash(0),
    blob.base(),
    blob.root(),
  ]) {
    bytes.fill(9);
  }
  expect([hex(blob.read(0, 3)), hex(blob.root()), hex(foldBase(blob.base()))]).toEqual([
    '010203',
    root,
    root,
  ]);
});

test('takes memory only for the sectors that hold data', () => {
  const before = process.memoryUsage().arrayBuffers;
  const blobs = Array.from({ length: 100 }, () => new SparseBlob().write(2 ** 24 - 1, Uint8Array.of(1)));
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(blobs.length * 2 * 65_536);
});

test('two hashes cannot pose as a sector one level up', () => {
  const blob = new SparseBlob({ profile: 'fnd' }).write(0, seededBytes(9000));
  const pose = () =>
    verifySector(blob.base().subarray(0, 64), 0, blob.proveSector(0).subarray(32), blob.root(), blob);
  expect(pose).toThrow(coded('INVALID_PROOF', /must be 4096 bytes/));
});

test('refuses bad arguments, and stops when aborted', async () => {
  for (const offset of [-1, 0.5, Number.NaN]) {
    expect(() => new SparseBlob().read(offset, 1)).toThrow(coded('INVALID_ARGUMENT'));
  }
  expect(() => new SparseBlob().sector(256)).toThrow(coded('INVALID_ARGUMENT'));
  expect(() => new SparseBlob({ profile: 'footnote' })).toThrow(coded('INVALID_ARGUMENT'));
  await expect(computeRoot('x', { signal: AbortSignal.abort() })).rejects.toThrow(coded('ABORTED'));
});

test('the kernel is the default, and there is no native tier', () => {
  expect(activeBackend()).toBe('wasm');
  expect(() => activeBackend('native')).toThrow(coded('BACKEND_UNAVAILABLE'));
});
