/** What @x/greenfield shares with this package. It is not meant for other programs, and may change. @module */

export { withProviderErrors } from './adapters/http/provider-fetch.ts';
export { formatProviderTime, prepareRequest } from './adapters/http/request-signer.ts';
export { checkBucketName, checkObjectName } from './format/object-names.ts';
export { withReusedBuffers } from './operations/buffer-reuse.ts';
