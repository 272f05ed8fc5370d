/** The flags that name a Filecoin node, as options of @x/pdp. @module */
import type { ChainOptions } from '@x/pdp';

export interface NodeFlags {
  readonly rpc: string;
  readonly contract?: string;
  readonly maxLag?: number;
  readonly timeout?: number | undefined;
}

export function chainOptions({ rpc, contract, maxLag, timeout }: NodeFlags): ChainOptions {
  const token = process.env.STOWAGE_RPC_TOKEN?.trim();
  return {
    rpc,
    contract,
    maxLag,
    timeout,
    headers: token ? { authorization: `Bearer ${token}` } : undefined,
  };
}

/** Whether a command is to read an identifier. With `--rpc` it must be one, and anything else is then refused. */
export function isPublished(argument: string | undefined, flags: object): boolean {
  return /^pdp:\/\//i.test(argument ?? '') || 'rpc' in flags;
}
