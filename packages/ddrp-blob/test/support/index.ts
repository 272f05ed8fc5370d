import { blake2b } from '@noble/hashes/blake2.js';
import { readJson, vectorBytes } from '@x/testing';
import { blobSize, createSigner, SparseBlob } from '../../src/index.ts';

export const BACKENDS = ['wasm', 'js'] as const;
export const NAME = 'blobdemo';
export const NOW = 1_700_000_000;
export const HOUR = 3600;

export const [owner, alice, bob] = [1, 2, 3].map((byte) => createSigner(new Uint8Array(32).fill(byte)));
export const utf8 = (text) => new TextEncoder().encode(text);
export const fixture = (name) => new URL(`../fixtures/${name}`, import.meta.url);

const { groups } = readJson(fixture('vectors.json'));

/** The cases of a group under all its profiles. */
export function vectors(group) {
  const cases = groups
    .filter((candidate) => candidate.group === group)
    .flatMap(({ profile, cases }) => cases.map((item) => ({ profile, ...item })));
  if (cases.length === 0) throw new Error(`no vectors for ${group}`);
  return cases;
}

/** The 16 MiB patterns are slow to make. */
const patterns = new Map();

function bytesOf(data) {
  const key = JSON.stringify(data);
  if (!patterns.has(key)) patterns.set(key, vectorBytes(data));
  return patterns.get(key);
}

export function blobOf(writes, options = {}) {
  const blob = new SparseBlob(options);
  for (const { offset, data } of writes) blob.write(offset, bytesOf(data));
  return blob;
}

/** `toEqual` walks large arrays an element at a time. */
export const same = (a, b) => Buffer.compare(a, b) === 0;

const hash = (...parts) => blake2b(Buffer.concat(parts), { dkLen: 32 });
const cut = (bytes, size) =>
  Array.from({ length: bytes.length / size }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
const fold = (nodes) =>
  nodes.length === 1
    ? nodes[0]
    : hash(fold(nodes.slice(0, nodes.length / 2)), fold(nodes.slice(nodes.length / 2)));

export function plainSectorHash(sector, profile) {
  if (profile !== 'pip3') return fold(cut(sector, 4096).map((piece) => hash(piece)));
  return cut(sector, 256).reduce((value, chunk) => hash(hash(chunk), value), new Uint8Array(0));
}

/** The root of a whole blob in a plain array, by the definition and without the package's hashing. */
export function plainRoot(bytes, profile) {
  const zeros = new Uint8Array(blobSize(profile) / 256);
  const zeroHash = plainSectorHash(zeros, profile);
  return fold(
    cut(bytes, zeros.length).map((sector) =>
      same(sector, zeros) ? zeroHash : plainSectorHash(sector, profile),
    ),
  );
}
