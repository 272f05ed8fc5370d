export { type HttpOptions, type HttpRequest, type OpenReply, openRequest, parseHttpUrl } from './exchange.ts';
export { type HttpSourceOptions, openHttpSource } from './http-source.ts';
export { createRpcCaller, type RpcCaller, type RpcCallOptions } from './json-rpc.ts';
export { type HttpReply, httpError, type RepeatableRequest, sendRequest } from './request.ts';
export { isTemporaryFailure, type RetryOptions, retryTemporary } from './retry.ts';
