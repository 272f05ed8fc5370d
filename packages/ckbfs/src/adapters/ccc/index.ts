export type { CellDep, Script } from '@ckb-lumos/base';
export type { KeyGuard } from '@x/primitives';
export type { Signer } from '../../format/ckb/default-lock.ts';
export { type CccSignerOptions, createCccSigner } from './signer.ts';
