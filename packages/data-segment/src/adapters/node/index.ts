export type { ExactPiece } from '../../format/piece.ts';
export type { PiecePool } from '../../operations/pool/piece-pool.ts';
export { computeFilePiece, computeFilePieces, type FilePieceOptions } from './file-piece.ts';
export { createPiecePool } from './pool.ts';
