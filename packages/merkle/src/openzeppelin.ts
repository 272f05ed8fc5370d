/** Multiproofs in the form that OpenZeppelin's `MerkleProof.multiProofVerify` takes in Solidity. @module */
import { checkBytes, equalBytes, StowageError } from '@x/primitives';
import { checkHasher, hashPair, type TreeHasher } from './hasher.ts';
import type { MerkleTree } from './merkle-tree.ts';
import { areNodes, foldLeaves } from './multiproof.ts';
import { resolveLayout } from './shape.ts';

/** The arguments of `multiProofVerify`, apart from the root. */
export interface OpenZeppelinMultiProof<Bytes extends Uint8Array = Uint8Array> {
  readonly leaves: readonly Bytes[];
  readonly proof: readonly Bytes[];
  /** One for each hash on the way to the root: false if it takes the next node of `proof`. */
  readonly proofFlags: readonly boolean[];
}

/**
 * Proves several leaves for an OpenZeppelin verifier. The tree needs the shape `openzeppelin` and a hasher
 * with `sortPairs`. The result lists the leaves by rising index.
 */
export function proveForOpenZeppelin(
  tree: MerkleTree,
  indices: readonly number[],
): OpenZeppelinMultiProof<Uint8Array<ArrayBuffer>> {
  if (tree?.shape !== 'openzeppelin')
    throw new StowageError('INVALID_ARGUMENT', 'this needs a MerkleTree with the shape "openzeppelin"');
  const proof = tree.proveMany(indices).nodes;
  const proofFlags: boolean[] = [];
  // Each node's value says whether the verifier has it without reading from the proof.
  foldLeaves(
    resolveLayout(tree),
    indices.map((index) => [index, true]),
    {
      sibling: () => false,
      join(left, right) {
        proofFlags.push(left && right);
        return true;
      },
    },
  );
  const leaves = [...indices].sort((a, b) => a - b).map((index) => tree.leaf(index));
  return { leaves, proof, proofFlags };
}

/**
 * Returns whether an OpenZeppelin multiproof leads to `root`, given a hasher with `sortPairs`. A malformed
 * proof gives false, and so does one without leaves. The form does not tell a leaf from an inner node, so
 * compute the leaves from your own data.
 */
export function verifyOpenZeppelinProof(
  hasher: TreeHasher,
  multiproof: OpenZeppelinMultiProof,
  root: Uint8Array,
): boolean {
  const { nodeSize } = checkHasher(hasher);
  checkBytes('the root', root, nodeSize);
  if (!areNodes(multiproof?.leaves, nodeSize) || !areNodes(multiproof.proof, nodeSize)) return false;
  const { leaves, proof, proofFlags } = multiproof;
  if (!Array.isArray(proofFlags) || leaves.length + proof.length !== proofFlags.length + 1) return false;
  const queue = [...leaves];
  let [queueAt, proofAt] = [0, 0];
  for (const flag of proofFlags) {
    const [first, second] = [queue[queueAt++], flag ? queue[queueAt++] : proof[proofAt++]];
    if (first === undefined || second === undefined || typeof flag !== 'boolean') return false;
    queue.push(hashPair(hasher, first, second));
  }
  return proofAt === proof.length && equalBytes(queue.at(-1) as Uint8Array, root);
}
