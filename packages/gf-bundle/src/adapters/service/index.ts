export type { BundleRule, UploadLimits } from '../../format/service-limits.ts';
export type { BundleRecord } from '../../format/service-replies.ts';
export { quoteUpload, type UploadOptions, type UploadQuote } from '../../operations/upload/upload-bundle.ts';
export type { ReadObjectOptions, WaitOptions } from '../../operations/upload/wait.ts';
export { createServiceClient, type ServiceClient } from './client.ts';
export type { ServiceOptions } from './connection.ts';
export { createSigner, type Signer } from './signer.ts';
