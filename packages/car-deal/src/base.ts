/** Opens the earlier versions of a folder, so that a new one stores only what they lack. @module */
export type { Cid, Piece } from '@x/data-segment';
export { type Base, type OpenBaseOptions, openBase } from './operations/write/base.ts';
