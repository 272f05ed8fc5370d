export type { Backend, KeyGuard } from '@x/primitives';
export type * from './error-codes.ts';
export {
  type DocumentOptions,
  formatHeader,
  formatProof,
  type ProofDocument,
  parseHeader,
  parseProof,
} from './format/documents.ts';
export { holdsFile } from './format/file-envelope.ts';
export { BLOB_LIMITS } from './format/limits.ts';
export { diffBases, foldBase, verifySector } from './format/merkle-base.ts';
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
export type { BlobVersion } from './format/store/stored-version.ts';
export { type DirectoryEntry, decodeDirectory, encodeDirectory } from './format/subdomains/directory.ts';
export type { WantedPartition } from './format/subdomains/partition-layout.ts';
export { partitionView } from './format/subdomains/partition-ranges.ts';
export {
  decodePartitions,
  encodePartitions,
  type Partition,
  type PartitionRecord,
  planPartitions,
} from './format/subdomains/partitions.ts';
export type { Timebank } from './format/update-rules.ts';
export { activeBackend } from './hashing/tiers.ts';
export type { ClockOptions } from './operations/clock.ts';
export { computeRoot, type LoadOptions, loadBlob } from './operations/load-blob.ts';
export { getFile, type VerifiedFile } from './operations/read/get-file.ts';
export { type OwnerSource, type ReadOptions, readBlob, readPartition } from './operations/read/read-blob.ts';
export { verifyBlob } from './operations/read/verify.ts';
export {
  createMemoryReplica,
  type ListableReplica,
  type NamesOptions,
  type OpenFile,
  type OwnerLookup,
  type Replica,
} from './operations/replica.ts';
export { createPeer, type Peer, type PeerReply, type PeerRequestOptions } from './operations/sync/peer.ts';
export type { Traffic } from './operations/sync/peer-session.ts';
export { type SyncOptions, type SyncResult, syncBlob } from './operations/sync/sync-blob.ts';
export {
  type NameOutcome,
  type PushOptions,
  type PushTarget,
  pushBlobs,
  type SyncBlobsOptions,
  syncBlobs,
} from './operations/sync/sync-blobs.ts';
export {
  type DelegateOptions,
  type DelegateResult,
  delegatePartitions,
  type PartitionChange,
} from './operations/write/delegate.ts';
export { type PutOptions, type PutResult, putFile } from './operations/write/put-file.ts';
export {
  createSigner,
  generateKey,
  type Signer,
  type SignOptions,
  signBlob,
} from './operations/write/sign.ts';
export { type WriteOptions, type WriteResult, writeBlob } from './operations/write/write-blob.ts';
