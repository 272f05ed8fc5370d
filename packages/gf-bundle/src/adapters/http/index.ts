export type { DownloadOptions } from '@x/primitives/http';
export type { RequestSigner, SignOptions } from './provider-fetch.ts';
export { fetchObjectInfo, objectUrl, openRemoteSource, type RemoteOptions } from './remote-source.ts';
export { createRequestSigner } from './request-signer.ts';
