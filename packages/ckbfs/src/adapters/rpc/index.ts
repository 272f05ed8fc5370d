export { createRpcClient, type RpcClient, type RpcOptions } from './client.ts';
