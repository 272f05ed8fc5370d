/** Every job that the page can start. Arguments and results are plain data, files and Blobs. @module */
export { saveAll, saveItem } from './extract.ts';
export { inspect, verifyContainer } from './open.ts';
export {
  compare,
  hashFiles,
  packBundle,
  planCarDeal,
  planPieces,
  writeCarDeal,
  writePieces,
  zipProofs,
} from './pack.ts';
export { verifyBlobDocument, verifyDealProof } from './proofs.ts';
