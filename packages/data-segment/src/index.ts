export type { MerkleProof, TreeHasher } from '@x/merkle';
export type { Backend } from '@x/primitives';
export type * from './error-codes.ts';
export { type Deal, type PieceInput, type PlacedPiece, planDeal } from './format/aggregate.ts';
export type { PayloadFormat } from './format/car-scanner.ts';
export {
  decodeIndexEntry,
  type EntryFault,
  encodeIndexEntry,
  type IndexEntry,
  type IndexGeometry,
  indexGeometry,
  type Placement,
} from './format/deal-index.ts';
export {
  claimedInclusion,
  claimedSizes,
  type InclusionClaim,
  type InclusionProof,
  verifyInclusion,
} from './format/inclusion.ts';
export { type DealUsage, dealSizeFor, type LayoutOptions, type PlacementOrder } from './format/layout.ts';
export { padPiece } from './format/pad-piece.ts';
export { type ExactPiece, type Piece, type PieceReference, pieceSizeFor } from './format/piece.ts';
export {
  type Cid,
  isSamePiece,
  parsePiece,
  parsePieceCid,
  pieceCid,
  pieceCidV1,
} from './format/piece-cid.ts';
export { type PieceList, parsePieceList } from './format/piece-lists/index.ts';
export type { ProofEnvelope } from './format/proof-formats/envelope.ts';
export * from './format/proof-formats/index.ts';
export { proofCid } from './format/proof-formats/ipld.ts';
export * from './format/proof-formats/records.ts';
export {
  type InspectedPiece,
  type ProviderKind,
  type ProviderOptions,
  type ProviderRules,
  providerRules,
} from './format/providers.ts';
export { planDeals, type SplitOptions } from './format/split.ts';
export type { DealWarning } from './format/warnings.ts';
export { activeBackend, activeKernel, treeHasher, zeroRoot } from './hashing/index.ts';
export type { KernelName } from './hashing/kernel.ts';
export type { ChainHead, ChainOptions } from './operations/chain/head.ts';
export * from './operations/chain/market-deal.ts';
export { computePiece, computePieces } from './operations/compute-piece.ts';
export { hashBlocks } from './operations/hash-blocks.ts';
export { type PieceMultihasher, pieceMultihasher } from './operations/multihasher.ts';
export type { BufferOptions } from './operations/output.ts';
export type { Payload } from './operations/payloads.ts';
export { PieceHasher } from './operations/piece-hasher.ts';
export * from './operations/piece-parts.ts';
export type { PiecePool, PiecePoolOptions, PoolOptions } from './operations/pool/piece-pool.ts';
export type { HashOptions } from './operations/pool/pipeline.ts';
export { type DealListing, listSegments, type ScannedDeal, scanDeal } from './operations/read/read-deal.ts';
export type { ReadDealOptions, Segment, Verdict } from './operations/read/read-index.ts';
export { type ReadPieceOptions, readPiece } from './operations/read/read-piece.ts';
export { type VerifiedProof, type VerifyProofsOptions, verifyProofs } from './operations/verify-proofs.ts';
export { inspectPayload } from './operations/write/inspect-payload.ts';
export { writeDeal, writePlannedDeal } from './operations/write/write-deal.ts';
