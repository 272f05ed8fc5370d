/** Opens the chain that `--ledger` or `--rpc` names. @module */
import type { Chain, HeaderSource, Network } from '@x/ckbfs';
import type { Ledger } from '@x/ckbfs/ledger';
import type { RpcClient } from '@x/ckbfs/rpc';

export interface ChainFlags {
  readonly ledger?: string;
  readonly rpc?: string;
  readonly timeout?: number;
  readonly ownScripts?: string;
}

export interface Connection {
  readonly chain: Chain & HeaderSource;
  readonly network: Network;
  /** Names the chain in text for people. */
  readonly label: string;
  readonly node?: RpcClient;
  readonly local?: { readonly ledger: Ledger; readonly directory: string };
}

export const DEFAULT_LEDGER = 'ckbfs-ledger';

/** @param create whether to start a ledger where there is none. */
export async function connect(
  { ledger: directory = DEFAULT_LEDGER, rpc, timeout, ownScripts }: ChainFlags,
  create = false,
): Promise<Connection> {
  if (rpc !== undefined) {
    const chain = (await import('@x/ckbfs/rpc')).createRpcClient(rpc, { timeout, ownScripts });
    const network = await chain.network();
    return { chain, network, label: network.name, node: chain };
  }
  const ledger = await (await import('@x/ckbfs/node')).openLedger(directory, { create });
  const label = `local ledger in ${directory}; nothing there is on a CKB network`;
  return { chain: ledger, network: await ledger.network(), label, local: { ledger, directory } };
}
