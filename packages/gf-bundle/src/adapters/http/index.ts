export type { DownloadOptions } from './download.ts';
export type { RequestSigner, SignOptions } from './provider-fetch.ts';
export { fetchObjectInfo, objectUrl, openRemoteSource, type RemoteOptions } from './remote-source.ts';
export { createRequestSigner } from './request-signer.ts';
