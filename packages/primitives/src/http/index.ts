export type { ByteSource } from '../byte-source.ts';
export { type DownloadOptions, downloadOnce } from './download.ts';
export { type HttpOptions, type HttpRequest, type OpenReply, openRequest, parseHttpUrl } from './exchange.ts';
export { type HttpSourceOptions, openHttpSource } from './http-source.ts';
export { createRpcCaller, type RpcCaller, type RpcCallOptions } from './json-rpc.ts';
export { type HttpReply, httpError, type RepeatableRequest, sendRequest } from './request.ts';
export {
  createRetrier,
  isTemporaryFailure,
  type Retrier,
  type RetryOptions,
  retryTemporary,
} from './retry.ts';
