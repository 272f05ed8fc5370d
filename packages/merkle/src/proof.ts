/** Checking that a node lies at a given place under a root. @module */
import {
  checkBytes,
  checkInteger,
  describeValue,
  equalBytes,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { checkHasher, hashBatch, lastPosition, MAX_HEIGHT, sideOf, type TreeHasher } from './hasher.ts';

/** Proves that one node lies under a root. */
export interface MerkleProof<Bytes extends Uint8Array = Uint8Array> {
  /**
   * Bit n is 1 if `path[n]` is a left sibling. In a tree without gaps, this is the node's position in its
   * level, counted from 0 at the left.
   */
  readonly index: number;
  /** The siblings on the way from the node to the root. */
  readonly path: readonly Bytes[];
}

/** What the verifier knows about the tree besides its root. */
export interface VerifyOptions {
  /** How many levels the root lies above the node. A proof with a longer or shorter path is refused. */
  readonly height?: number | undefined;
}

/**
 * Returns the root that `proof` leads to from `node`.
 * @throws {StowageError} `INVALID_PROOF` for a sibling of the wrong length or an index outside the tree.
 */
export function foldProof(hasher: TreeHasher, node: Uint8Array, proof: MerkleProof): Uint8Array<ArrayBuffer> {
  const { nodeSize } = checkHasher(hasher);
  const parent = new Uint8Array(checkBytes('the node', node, nodeSize));
  checkProof(proof, nodeSize);
  const pair = new Uint8Array(2 * nodeSize);
  for (const [up, sibling] of proof.path.entries()) {
    const side = sideOf(proof.index, up);
    pair.set(parent, side * nodeSize);
    pair.set(sibling, (1 - side) * nodeSize);
    hashBatch(hasher, pair, parent);
  }
  return parent;
}

/**
 * Returns whether `proof` leads from `node` to `root`. A malformed proof gives false. Give `height` for a
 * proof from someone else, or an inner node could pass for a leaf.
 * @example
 * ```js
 * import { buildTree, createHasher, verifyProof } from '@x/merkle';
 * import { sha256 } from '@x/primitives';
 *
 * const hasher = createHasher(sha256);
 * const leaves = [1, 2, 3, 4].map((n) => hasher.hashLeaf(Uint8Array.of(n)));
 * const tree = buildTree(hasher, leaves);
 * console.log(verifyProof(hasher, tree.node(0, 3), tree.prove(0, 3), tree.root(), { height: 2 })); // true
 * console.log(verifyProof(hasher, tree.node(1, 0), tree.prove(1, 0), tree.root(), { height: 2 })); // false
 * ```
 */
export function verifyProof(
  hasher: TreeHasher,
  node: Uint8Array,
  proof: MerkleProof,
  root: Uint8Array,
  options: VerifyOptions = {},
): boolean {
  checkBytes('the root', root, checkHasher(hasher).nodeSize);
  // A bare number here would otherwise be ignored, and with it the check that the caller wanted.
  const height = typeof options === 'number' ? options : options.height;
  if (height !== undefined && checkInteger('height', height, 0, MAX_HEIGHT) !== proof?.path?.length)
    return false;
  try {
    return equalBytes(foldProof(hasher, node, proof), root);
  } catch (error) {
    if (isStowageError(error, 'INVALID_PROOF')) return false;
    throw error;
  }
}

function checkProof(proof: MerkleProof, nodeSize: number): void {
  if (!Array.isArray(proof?.path) || proof.path.length > MAX_HEIGHT) {
    refuse('path', `a list of at most ${MAX_HEIGHT} nodes`, proof?.path);
  }
  const { index, path } = proof;
  // If higher bits were ignored, one proof would be valid for many positions.
  const last = lastPosition(path.length);
  if (!Number.isInteger(index) || index < 0 || index > last) {
    refuse('index', `a whole number from 0 to ${last}`, index);
  }
  for (const [up, sibling] of path.entries()) {
    if (!isNode(sibling, nodeSize)) {
      refuse(`path[${up}]`, `${nodeSize} bytes`, sibling);
    }
  }
}

export function isNode(value: Uint8Array | undefined, nodeSize: number): boolean {
  return value?.length === nodeSize && value.byteLength === nodeSize;
}

function refuse(field: string, expected: string, found: unknown): never {
  throw new StowageError(
    'INVALID_PROOF',
    `the proof's ${field} must be ${expected}, got ${describeValue(found)}`,
  );
}
