/** The vectors, in the types that the package takes. @module */
import { Fr32 } from '@web3-storage/data-segment';
import type { ByteSink } from '@x/primitives';
import { readJson, referenceFile, unhex, vectorBytes } from '@x/testing';

export const BACKENDS = ['native', 'wasm', 'js'] as const;
export const vectors = readJson(new URL('../fixtures/vectors.json', import.meta.url));

/** Results for the public files, which may not be redistributed. */
const publicFile = referenceFile('vectors/data-segment.json');
export const publicVectors = publicFile === undefined ? undefined : readJson(publicFile);

export const aggregate = (name) => vectors.aggregates.cases.find((vector) => vector.name === name);
export const toPiece = ({ root, size }) => ({ root: unhex(root), size: Number(size) });
export const dealOf = ({ root, dealSize }) => toPiece({ root, size: dealSize });
export const payloadsOf = ({ pieces }) => pieces.map(({ input }) => vectorBytes(input));
export const unpadded = (size) => (Number(size) / 128) * 127;

export function toProof({ subtree, index }) {
  const toPath = (path) => ({ index: Number(path.index), path: path.path.map(unhex) });
  return { subtree: toPath(subtree), index: toPath(index) };
}

/** What a writer returned, with all that its sink received. */
export async function collect<T>(write: (sink: ByteSink) => Promise<T>) {
  const chunks: Uint8Array[] = [];
  const result = await write((chunk) => chunks.push(chunk));
  return { result, bytes: new Uint8Array(Buffer.concat(chunks)) };
}

/** A deal with any index at all, put together by the peer package and not by ours. */
export function assembleDeal({ dealSize, segments, slots }) {
  const bytes = new Uint8Array(unpadded(dealSize));
  for (const { offset, input } of segments) bytes.set(vectorBytes(input), unpadded(offset));
  if (slots.length === 0) return bytes;
  const index = new Uint8Array(64 * Math.max(4, Number(dealSize) / 131_072));
  for (const { slot, entry } of slots) index.set(unhex(entry), 64 * slot);
  bytes.set(Fr32.unpad(index), bytes.length - unpadded(index.length));
  return bytes;
}
