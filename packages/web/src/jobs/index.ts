/** Every job that the page can start. Arguments and results are plain data, files and Blobs. @module */
export { saveAll, saveExactPiece, saveItem } from './extract.ts';
export { identify } from './identify.ts';
export { verifyContainers } from './open.ts';
export {
  compare,
  hashFiles,
  packBundle,
  planCarDeal,
  planPieces,
  provePieces,
  writeCarDeal,
  writePieces,
} from './pack.ts';
export { openPreview, readMedia } from './preview.ts';
export { verifyBlobDocument, verifyDealProof } from './proofs.ts';
