export type { TreeHasher, TreeOptions } from './hasher.ts';
export { foldProof, type MerkleProof, verifyProof } from './proof.ts';
export { buildTree, SparseTree } from './sparse-tree.ts';
export { StreamingTree } from './streaming-tree.ts';
export { zeroRoot } from './zero-roots.ts';
