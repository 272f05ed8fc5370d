export { type FileDealOptions, planFiles, planList, writeFiles } from '../../operations/write/file-deals.ts';
export { findProofFiles, type ProofFilesOptions, type ProofWriter, writeProofFiles } from './proof-files.ts';
