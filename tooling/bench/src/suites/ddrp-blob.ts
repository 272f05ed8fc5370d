import { deepStrictEqual, ok } from 'node:assert';
import { blake2b } from '@noble/hashes/blake2.js';
import { computeRoot, loadBlob, PROFILES, type Profile, SparseBlob } from '@x/ddrp-blob';
import { createBLAKE2b } from 'hash-wasm';
import { MiB, randomData } from '../data.ts';
import type { Row } from '../report.ts';
import { compareSpeed } from '../speed.ts';

const SECTOR = 65_536;

export default async function* ddrpBlob(): AsyncGenerator<Row> {
  yield await emptyRow();
  const data = randomData(16 * MiB);

  yield compareSpeed({
    work: '`pip3` root of a full blob',
    ours: { bytes: data.length, run: () => computeRoot(data) },
    peer: { name: 'a plain @noble/hashes loop', bytes: data.length, run: () => plainPip3Root(data) },
    target: 12,
    check: async () => deepStrictEqual(await computeRoot(data), plainPip3Root(data)),
  });

  const streaming = await createBLAKE2b(256);
  const ddrpdRoot = (): Promise<Uint8Array> => computeRoot(data, { profile: 'ddrpd' });
  yield compareSpeed({
    work: '`ddrpd` root of a full blob',
    ours: { bytes: data.length, run: ddrpdRoot },
    peer: {
      name: 'hash-wasm 4.13.0, one BLAKE2b of the same bytes',
      bytes: data.length,
      run: () => streaming.init().update(data).digest('binary'),
    },
    target: 0.8,
    check: async () => deepStrictEqual(await ddrpdRoot(), fold(cut(data, 4096).map((leaf) => hash(leaf)))),
  });

  for (const profile of ['pip3', 'ddrpd'] as const) yield oneByteRow(data, profile);
}

async function oneByteRow(data: Uint8Array, profile: Profile): Promise<Row> {
  const blob = await loadBlob(data, { profile });
  let turn = 0;
  function run(): Uint8Array {
    // The start of a sector, where a write changes the whole chain.
    const offset = (turn++ % 256) * SECTOR;
    return blob
      .write(
        offset,
        blob.read(offset, 1).map((byte) => byte + 1),
      )
      .root();
  }
  return compareSpeed({
    work: `\`${profile}\` root after a one-byte write`,
    ours: { run },
    peer: { name: 'our full rehash', run: () => computeRoot(data, { profile }) },
    target: 100,
    check: async () => deepStrictEqual(run(), await computeRoot(blob.read(0, blob.size), { profile })),
  });
}

/** The kernel is compiled for the first hash, so this row must run first: no kernel, no hash. */
async function emptyRow(): Promise<Row> {
  const { Instance } = WebAssembly;
  let kernels = 0;
  WebAssembly.Instance = class extends Instance {
    constructor(module: WebAssembly.Module) {
      super(module);
      kernels++;
    }
  };
  try {
    for (const profile of PROFILES) {
      const options = { profile, backend: 'wasm' } as const;
      const blob = new SparseBlob(options);
      deepStrictEqual(await computeRoot(new Uint8Array(blob.size), options), blob.root());
    }
    const hashed = kernels > 0;
    await computeRoot('one sector', { backend: 'wasm' });
    ok(kernels > 0, 'the count of kernels misses real hashing');
    const ours = hashed ? 'hashes' : 'no hashing';
    return { work: 'root of an empty blob', ours, target: 'no hashing', result: hashed ? 'missed' : 'met' };
  } finally {
    WebAssembly.Instance = Instance;
  }
}

function plainPip3Root(data: Uint8Array): Uint8Array {
  const sectorHashes = cut(data, SECTOR).map((sector) => {
    let value: Uint8Array = new Uint8Array(0);
    for (const chunk of cut(sector, 256)) value = hash(hash(chunk), value);
    return value;
  });
  return fold(sectorHashes);
}

function fold(nodes: readonly Uint8Array[]): Uint8Array {
  if (nodes.length === 1) return nodes[0] as Uint8Array;
  return hash(fold(nodes.slice(0, nodes.length / 2)), fold(nodes.slice(nodes.length / 2)));
}

function hash(...parts: Uint8Array[]): Uint8Array {
  const hasher = blake2b.create({ dkLen: 32 });
  for (const part of parts) hasher.update(part);
  return hasher.digest();
}

function cut(bytes: Uint8Array, size: number): Uint8Array[] {
  return Array.from({ length: bytes.length / size }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}
