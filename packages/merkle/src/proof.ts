/** Checking that a node lies at a given place under a root. @module */
import { checkBytes, describeValue, equalBytes, isStowageError, StowageError } from '@x/primitives';
import { checkHasher, lastPosition, MAX_HEIGHT, sideOf, type TreeHasher } from './hasher.ts';

export interface MerkleProof {
  /** The node's position in its level, from 0 at the left. */
  readonly index: number;
  /** The siblings on the way from the node to the root. */
  readonly path: readonly Uint8Array[];
}

/**
 * Returns the root that `proof` leads to from `node`.
 * @throws {StowageError} `INVALID_PROOF` for a sibling of the wrong length or an index outside the tree.
 */
export function foldProof(hasher: TreeHasher, node: Uint8Array, proof: MerkleProof): Uint8Array {
  const { nodeSize } = checkHasher(hasher);
  const parent = new Uint8Array(checkBytes('the node', node, nodeSize));
  checkProof(proof, nodeSize);
  const pair = new Uint8Array(2 * nodeSize);
  for (const [up, sibling] of proof.path.entries()) {
    const side = sideOf(proof.index, up);
    pair.set(parent, side * nodeSize);
    pair.set(sibling, (1 - side) * nodeSize);
    hasher.hashPairs(pair, parent);
  }
  return parent;
}

/**
 * Whether `proof` is well formed and leads from `node` to `root`. The path's length says at which
 * level the node lies, so compare it with the level that you expect.
 */
export function verifyProof(
  hasher: TreeHasher,
  node: Uint8Array,
  proof: MerkleProof,
  root: Uint8Array,
): boolean {
  checkBytes('the root', root, checkHasher(hasher).nodeSize);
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
  // Were spare high bits ignored, one proof would hold for many positions.
  const last = lastPosition(path.length);
  if (!Number.isInteger(index) || index < 0 || index > last) {
    refuse('index', `a whole number from 0 to ${last}`, index);
  }
  for (const [up, sibling] of path.entries()) {
    if (sibling?.length !== nodeSize || sibling.byteLength !== nodeSize) {
      refuse(`path[${up}]`, `${nodeSize} bytes`, sibling);
    }
  }
}

function refuse(field: string, expected: string, found: unknown): never {
  throw new StowageError(
    'INVALID_PROOF',
    `the proof's ${field} must be ${expected}, got ${describeValue(found)}`,
  );
}
