/** One proof for several leaves, which leaves out every node that the verifier can compute. @module */
import { checkBytes, checkInteger, equalBytes, StowageError } from '@x/primitives';
import { checkHasher, hashPair, type TreeHasher } from './hasher.ts';
import { isNode } from './proof.ts';
import {
  isArrayTree,
  parentOf,
  positionOf,
  type ResolvedLayout,
  resolveLayout,
  siblingOf,
  type TreeLayout,
} from './shape.ts';

/** Proves several leaves of one `MerkleTree`. */
export interface MultiProof<Bytes extends Uint8Array = Uint8Array> {
  /** The leaves' indices, in the order in which the leaves are given to the verifier. */
  readonly indices: readonly number[];
  /** The other nodes that are needed, from the bottom level up. */
  readonly nodes: readonly Bytes[];
}

export interface MultiProofVisitor<T> {
  /** Supplies a node that cannot be computed from the leaves. */
  sibling(level: number, position: number): T;
  join(left: T, right: T): T;
}

/** Visits the pairs between some leaves and the root, in the order of a multiproof, and returns the root's value. */
export function foldLeaves<T>(
  layout: ResolvedLayout,
  leaves: readonly (readonly [index: number, value: T])[],
  visitor: MultiProofVisitor<T>,
): T {
  const direction = isArrayTree(layout.shape) ? -1 : 1;
  const placed = leaves.map(([index, value]) => [positionOf(layout, index), value] as const);
  // Going up keeps this order, and a Map keeps the order of insertion.
  let known = new Map(placed.sort(([a], [b]) => direction * (a - b)));
  for (const [number, level] of layout.levels.entries()) {
    const parents = new Map<number, T>();
    for (const [position, value] of known) {
      const [parent, sibling] = [parentOf(level, position), siblingOf(level, position)];
      if (sibling === undefined) parents.set(parent, value);
      if (sibling === undefined || parents.has(parent)) continue;
      const other = known.has(sibling) ? (known.get(sibling) as T) : visitor.sibling(number, sibling);
      parents.set(parent, position < sibling ? visitor.join(value, other) : visitor.join(other, value));
    }
    known = parents;
  }
  return known.get(0) as T;
}

export function checkIndices(indices: readonly number[], { leafCount }: ResolvedLayout): void {
  if (!Array.isArray(indices) || indices.length === 0 || new Set(indices).size < indices.length)
    throw new StowageError('INVALID_ARGUMENT', 'the indices must be a list of one or more, with no repeats');
  for (const index of indices) checkInteger("each leaf's index", index, 0, leafCount - 1);
}

/**
 * Returns whether `leaves` lie at `proof.indices` under `root`. A malformed proof gives false.
 * @param layout the tree's shape and number of leaves. Like the root, it must come from a source that you trust.
 * @example
 * ```js
 * import { createHasher, MerkleTree, verifyMultiProof } from '@x/merkle';
 * import { sha256 } from '@x/primitives';
 *
 * const hasher = createHasher(sha256);
 * const tree = new MerkleTree(hasher, [1, 2, 3, 4, 5].map((n) => hasher.hashLeaf(Uint8Array.of(n))));
 * const proof = tree.proveMany([0, 3]);
 * console.log(verifyMultiProof(hasher, [tree.leaf(0), tree.leaf(3)], proof, tree.root(), { leafCount: 5 })); // true
 * ```
 */
export function verifyMultiProof(
  hasher: TreeHasher,
  leaves: readonly Uint8Array[],
  proof: MultiProof,
  root: Uint8Array,
  layout: TreeLayout,
): boolean {
  const { nodeSize } = checkHasher(hasher);
  checkBytes('the root', root, nodeSize);
  const resolved = resolveLayout(layout);
  if (!areNodes(leaves, nodeSize))
    throw new StowageError('INVALID_ARGUMENT', `the leaves must be a list of ${nodeSize} bytes each`);
  if (!areNodes(proof?.nodes, nodeSize) || proof.indices?.length !== leaves.length) return false;
  try {
    checkIndices(proof.indices, resolved);
  } catch {
    return false;
  }
  let used = 0;
  const found = foldLeaves<Uint8Array | undefined>(
    resolved,
    proof.indices.map((index, i) => [index, leaves[i]]),
    {
      sibling: () => proof.nodes[used++],
      join: (left, right) => left && right && hashPair(hasher, left, right),
    },
  );
  return found !== undefined && used === proof.nodes.length && equalBytes(found, root);
}

export function areNodes(nodes: readonly Uint8Array[], nodeSize: number): boolean {
  return Array.isArray(nodes) && Array.from(nodes).every((node) => isNode(node, nodeSize));
}
