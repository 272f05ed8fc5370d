export { type HttpOptions, type HttpRequest, type OpenReply, openRequest, parseHttpUrl } from './exchange.ts';
export { type HttpSourceOptions, openHttpSource } from './http-source.ts';
export { createRpcCaller, type RpcCaller, type RpcCallOptions } from './json-rpc.ts';
export { type HttpReply, httpError, type RepeatableRequest, readReply, sendRequest } from './request.ts';
