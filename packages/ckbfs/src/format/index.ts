/**
 * Decoding and checksums, without loading a signature library. The root entry exports all of this
 * too.
 * @module
 */

export type { CellDep } from '@ckb-lumos/base';
export type { Backend } from '@x/primitives';
export { activeBackend, adler32 } from '../hashing/adler32.ts';
export {
  type BackLink,
  type CellData,
  type DecodeOptions,
  decodeCellData,
  encodeCellData,
  type Version,
} from './cell-data.ts';
export type { CustomHasher } from './checksum.ts';
export {
  type Deployment,
  findDeployment,
  MAINNET,
  type Network,
  TESTNET,
  withOwnScripts,
} from './networks.ts';
export { computeTypeId } from './type-id.ts';
export { type FileId, formatUri, parseUri } from './uri.ts';
export { decodeSegment, encodeSegment, type PreviousState, type Segment, type Witnesses } from './witness.ts';
