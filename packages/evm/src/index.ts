export type { KeyGuard } from '@x/primitives';
export { formatAddress, type Hex, parseAccountKey, signDigest, toHex } from './account.ts';
export { createSigner, type KeySigner, type Signer } from './signer.ts';
export { hashTypedData, type TypedData, withDomainType } from './typed-data.ts';
