/** Deals with one piece for each file, their saved plans, and the directory of any deal's proofs. @module */
export type {
  Deal,
  DealUsage,
  DealWarning,
  InclusionProof,
  PayloadFormat,
  Piece,
  PlacedPiece,
} from '@x/data-segment';
export type { MerkleProof } from '@x/merkle';
export type { ByteSource, Content, InputFile } from '@x/primitives';
export { type FileDealOptions, planFiles, planList, writeFiles } from '../../operations/build/file-deals.ts';
export { type ParsePlanOptions, parsePlan } from '../../operations/build/parse-plan.ts';
export { findProofFiles, type ProofFilesOptions, type ProofWriter, writeProofFiles } from './proof-files.ts';
