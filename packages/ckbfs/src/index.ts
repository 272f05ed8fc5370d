export type { CellDep, Script, Transaction } from '@ckb-lumos/base';
export type { Backend, Cost, Journal, KeyGuard, Plan } from '@x/primitives';
export type * from './error-codes.ts';
export { formatAddress, parseAddress } from './format/ckb/address.ts';
export { createSigner, type Signer } from './format/ckb/default-lock.ts';
export type { WitnessProof } from './format/ckb/proof.ts';
export { formatCkb, type PlacedCell, transactionHash } from './format/ckb/transaction.ts';
export * from './format/index.ts';
export type { PlanQuote, Quote } from './format/plan.ts';
export type { Operation, Violation } from './format/rules/standard.ts';
export { type ValidationContext, type Verdict, validateTransaction } from './format/rules/validate.ts';
export type { Chain, FileLookup, FoundTransaction, HeaderSource, Wait } from './operations/chain.ts';
export type { Receipt } from './operations/payment/run-task.ts';
export { type FileInfo, readFileInfo } from './operations/read/file-info.ts';
export { type ReadOptions, type ReadResult, readFile } from './operations/read/read-file.ts';
export {
  type DeployOptions,
  type DeployResult,
  deployCode,
  deployScripts,
} from './operations/write/deploy.ts';
export type { FileInput } from './operations/write/file-input.ts';
export type { WriteOptions } from './operations/write/file-task.ts';
export { type QuoteOptions, quotePublish, quoteUpdate } from './operations/write/quote.ts';
export {
  appendFile,
  buildPublish,
  forkFile,
  type PublishOptions,
  type PublishResult,
  planPublish,
  publishFile,
  publishFiles,
  transferFile,
  type UpdateOptions,
  type WriteResult,
} from './operations/write/write-file.ts';
