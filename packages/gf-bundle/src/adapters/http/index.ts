export type { ByteSource } from '@x/primitives';
export type { DownloadOptions } from '@x/primitives/http';
export type { ObjectInfo } from '../../format/object-info.ts';
export type { RequestSigner, SignOptions } from './provider-fetch.ts';
export { fetchObjectInfo, objectUrl, openRemoteSource, type RemoteOptions } from './remote-source.ts';
export { createRequestSigner } from './request-signer.ts';
