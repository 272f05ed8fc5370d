export { createHasher, type HasherOptions, type HashFunction, type LeafHasher } from './create-hasher.ts';
export type * from './error-codes.ts';
export type { TreeHasher, TreeOptions } from './hasher.ts';
export { MerkleTree, type MerkleTreeOptions } from './merkle-tree.ts';
export { type MultiProof, verifyMultiProof } from './multiproof.ts';
export type { Nodes } from './nodes.ts';
export {
  type OpenZeppelinMultiProof,
  proveForOpenZeppelin,
  verifyOpenZeppelinProof,
} from './openzeppelin.ts';
export { foldProof, type MerkleProof, type VerifyOptions, verifyProof } from './proof.ts';
export { formatProof, type ParseOptions, parseMultiProof, parseProof } from './proof-json.ts';
export { locateLeaf, type TreeLayout, type TreeShape } from './shape.ts';
export { buildTree, SparseTree } from './sparse-tree.ts';
export { StreamingTree } from './streaming-tree.ts';
export { zeroRoot } from './zero-roots.ts';
