export type { Piece } from '@x/data-segment';
export type { DataSetStatus } from '@x/data-segment/pdp';
export type { TypedData } from '@x/evm';
export type { Cost, KeyGuard, Plan } from '@x/primitives';
export type { ChainOptions } from './adapters/chain.ts';
export type { DealInput, Provider } from './adapters/curio.ts';
export {
  createKeySigner,
  createWalletSigner,
  type Signer,
  type Wallet,
} from './adapters/signers.ts';
export type * from './error-codes.ts';
export { formatAmount } from './format/costs.ts';
export { type Identifier, parseIdentifier } from './format/identifier.ts';
export type { UnsignedTransaction } from './format/transaction.ts';
export type { PaymentOptions } from './operations/payment/session.ts';
export type { CopyStatus } from './operations/read/data-sets.ts';
export {
  type CopyCheck,
  checkPublication,
  type PublicationCheck,
  type StatusOptions,
  type VersionCheck,
} from './operations/read/status.ts';
export {
  type Publication,
  type PublishOptions,
  planPublish,
  type StorageOptions,
} from './operations/write/publish.ts';
export type { PublishQuote } from './operations/write/quote.ts';
export { planRemove, type Removal, type RemoveOptions, type RemoveQuote } from './operations/write/remove.ts';
