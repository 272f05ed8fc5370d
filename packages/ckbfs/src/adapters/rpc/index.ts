export type { Cell, CellDep, Header, MerkleProof, OutPoint, Transaction } from '@ckb-lumos/base';
export { createRpcClient, type RpcClient, type RpcOptions } from './client.ts';
