export { computeFilePiece, computeFilePieces, type FilePieceOptions } from './file-piece.ts';
export { createPiecePool } from './pool.ts';
