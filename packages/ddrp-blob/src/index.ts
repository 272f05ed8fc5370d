export type { Timebank } from './format/admission.ts';
export { diffBases, foldBase, verifySector } from './format/base.ts';
export { type DirectoryEntry, decodeDirectory, encodeDirectory } from './format/directory.ts';
export {
  type DocumentOptions,
  formatHeader,
  formatProof,
  type ProofDocument,
  parseHeader,
  parseProof,
} from './format/documents.ts';
export { decodeMessage, encodeMessage, type Message, type Packet } from './format/messages.ts';
export { type BlobName, parseName } from './format/names.ts';
export {
  findOwnerKey,
  formatOwnerRecord,
  type Owner,
  type OwnerKey,
  parseOwnerRecord,
} from './format/owner.ts';
export {
  decodePartitions,
  encodePartitions,
  type Partition,
  type PartitionRecord,
  partitionView,
  planPartitions,
} from './format/partitions.ts';
export {
  type BlobOptions,
  blobSize,
  PROFILES,
  type Profile,
  type ProfileOptions,
  type SignatureScheme,
} from './format/profiles.ts';
export { proveRange, type RangeProof, verifyRange } from './format/range-proof.ts';
export { decodeTxtStrings } from './format/resource.ts';
export { type Header, type SignedHeader, sealHash, verifyHeader } from './format/seal.ts';
export type { VerifiedBlob } from './format/signed-blob.ts';
export { SparseBlob } from './format/sparse-blob.ts';
export type { BlobVersion } from './format/stored-version.ts';
export { activeBackend } from './hashing/tiers.ts';
export type { ClockOptions } from './operations/clock.ts';
export type { Traffic } from './operations/conversation.ts';
export { computeRoot, type LoadOptions, loadBlob } from './operations/load-blob.ts';
export { createPeer, type Peer } from './operations/peer.ts';
export { type OwnerSource, type ReadOptions, readBlob, readPartition } from './operations/read-blob.ts';
export { createMemoryReplica, type OwnerLookup, type Replica } from './operations/replica.ts';
export { createSigner, generateKey, type Signer, type SignOptions, signBlob } from './operations/sign.ts';
export { type SyncOptions, type SyncResult, syncBlob } from './operations/sync-blob.ts';
export { verifyBlob } from './operations/verify.ts';
export { type WriteOptions, type WriteResult, writeBlob } from './operations/write-blob.ts';
