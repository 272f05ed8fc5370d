/** Where stores come from: an archive, or a chain on a node. @module */
import { existsSync } from 'node:fs';
import {
  type EntryLookup,
  type FactomNode,
  openArchive,
  type ReadOptions,
  type StoreReference,
} from '@x/factom-datastore';
import { createFactomdClient } from '@x/factom-datastore/factomd';
import { decodeText, describeValue } from '@x/primitives';
import { usageError } from '../../shell/exit.ts';
import { withSource } from '../../shell/input.ts';
import type { LabelFlags } from './options.ts';

export interface NodeFlags {
  readonly rpc?: string;
  readonly timeout?: number;
  readonly maxChainLength?: number;
}

export interface StoreFlags extends NodeFlags, ReadOptions, Pick<LabelFlags, 'namespace'> {
  readonly chainId?: Uint8Array;
  readonly dataHash?: Uint8Array;
  readonly firstEntry?: Uint8Array;
  readonly maxEntries?: number;
}

export function connect(url: string, { timeout, maxChainLength }: NodeFlags): FactomNode {
  const login = decodeText(process.env.STOWAGE_RPC_TOKEN ?? '');
  const headers =
    login === '' ? undefined : { authorization: `Basic ${Buffer.from(login).toString('base64')}` };
  return createFactomdClient(url, { timeout, maxChainLength, headers });
}

export async function withStore<T>(
  store: string | undefined,
  flags: StoreFlags,
  use: (lookup: EntryLookup, reference: StoreReference) => Promise<T>,
): Promise<T> {
  const { chainId, dataHash, namespace, firstEntry: firstEntryHash, rpc } = flags;
  const named = { chainId, dataHash, namespace, firstEntryHash };
  if (namespace !== undefined && dataHash === undefined)
    throw usageError('--namespace finds a store only together with --data-hash');
  if (rpc !== undefined) {
    if (store !== undefined && chainId !== undefined)
      throw usageError('give the chain ID as the argument or with --chain-id, not both');
    if ((store ?? chainId ?? dataHash ?? firstEntryHash) === undefined)
      throw usageError('give a chain ID, --data-hash or --first-entry');
    return use(connect(rpc, flags), {
      ...named,
      chainId: store === undefined ? chainId : checkChainId(store),
    });
  }
  if (store === undefined) throw usageError('give an archive, or --rpc to read from a node');
  if (isChainId(store) && !existsSync(store)) throw usageError('reading a chain needs --rpc');
  return withSource(store, { timeout: flags.timeout }, async (source) => {
    const archive = await openArchive(source, { maxEntries: flags.maxEntries });
    return use(archive, { ...named, firstEntryHash: firstEntryHash ?? archive.firstEntryHash });
  });
}

export function checkChainId(text: string): string {
  if (isChainId(text)) return text;
  throw usageError(`with --rpc, the store is a chain ID of 64 hex digits, got ${describeValue(text)}`);
}

function isChainId(text: string): boolean {
  return /^(0x)?[0-9a-f]{64}$/i.test(text.trim());
}
