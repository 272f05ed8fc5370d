/** Proofs as JSON text; docs/formats/merkle-proof.md has the format. @module */
import {
  checkBytes,
  checkInteger,
  checkLimit,
  checkVersion,
  Field,
  formatHex,
  StowageError,
} from '@x/primitives';
import { lastPosition, MAX_HEIGHT } from './hasher.ts';
import type { MultiProof } from './multiproof.ts';
import type { MerkleProof } from './proof.ts';

const VERSION = 1;

/** The options of {@link parseProof} and {@link parseMultiProof}. */
export interface ParseOptions {
  /** The longest text to accept, in bytes or characters. Default: 64 MiB. */
  readonly maxSize?: number | undefined;
}

/**
 * Returns a proof or a multiproof as JSON text, with its nodes in hex.
 * @example
 * ```js
 * import { formatProof, parseProof } from '@x/merkle';
 *
 * const text = formatProof({ index: 1, path: [Uint8Array.of(0xab)] });
 * console.log(text); // {"version":1,"index":1,"path":["ab"]}
 * console.log(parseProof(text).index); // 1
 * ```
 */
export function formatProof(proof: MerkleProof | MultiProof): string {
  const { index, path, indices, nodes } = { ...proof } as Partial<MerkleProof & MultiProof>;
  const toHex = (list: readonly Uint8Array[]): string[] =>
    Array.from(list, (node) => formatHex(checkBytes("each of the proof's nodes", node)));
  if (Number.isSafeInteger(index) && Array.isArray(path))
    return JSON.stringify({ version: VERSION, index, path: toHex(path) });
  if (Array.isArray(indices) && indices.every(Number.isSafeInteger) && Array.isArray(nodes))
    return JSON.stringify({ version: VERSION, indices, nodes: toHex(nodes) });
  throw new StowageError('INVALID_ARGUMENT', 'a proof must be { index, path } or { indices, nodes }');
}

/**
 * Reads the JSON of a single leaf's proof, given as text or as a file's bytes. It does not verify the proof.
 * @throws {StowageError} `INVALID_PROOF`, `UNSUPPORTED_VERSION` or `LIMIT_EXCEEDED`.
 */
export function parseProof(
  saved: string | Uint8Array,
  options: ParseOptions = {},
): MerkleProof<Uint8Array<ArrayBuffer>> {
  const json = parseVersioned(saved, options);
  const path = readNodes(json.get('path'));
  if (path.length > MAX_HEIGHT) json.get('path').expected(`a list of at most ${MAX_HEIGHT} nodes`);
  return { index: json.get('index').integer(0, lastPosition(path.length)), path };
}

/**
 * Reads the JSON of a multiproof, given as text or as a file's bytes. It does not verify the proof.
 * @throws {StowageError} `INVALID_PROOF`, `UNSUPPORTED_VERSION` or `LIMIT_EXCEEDED`.
 */
export function parseMultiProof(
  saved: string | Uint8Array,
  options: ParseOptions = {},
): MultiProof<Uint8Array<ArrayBuffer>> {
  const json = parseVersioned(saved, options);
  const indices = json.get('indices').list();
  return { indices: indices.map((index) => index.integer()), nodes: readNodes(json.get('nodes')) };
}

function parseVersioned(saved: string | Uint8Array, { maxSize = 2 ** 26 }: ParseOptions): Field {
  checkLimit('the size of the proof', saved?.length ?? 0, checkInteger('maxSize', maxSize), 'maxSize');
  const json = Field.parseJson(saved, 'INVALID_PROOF', 'the proof');
  checkVersion('the proof', json.get('version').optional?.integer(1) ?? VERSION, VERSION);
  return json;
}

/** All nodes must be as long as the first. */
function readNodes(field: Field): Uint8Array<ArrayBuffer>[] {
  const items = field.list();
  const nodeSize = items[0]?.hex().length;
  return items.map((item) => item.hex(nodeSize));
}
