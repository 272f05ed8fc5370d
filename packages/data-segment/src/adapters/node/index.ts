export { computeFilePiece, type FilePieceOptions } from './file-piece.ts';
