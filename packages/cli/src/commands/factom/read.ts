/** The commands that read a store from an archive or a node: `get`, `verify`, `export` and `info`. @module */
import { existsSync } from 'node:fs';
import * as factom from '@x/factom-datastore';
import { createFactomdClient } from '@x/factom-datastore/factomd';
import { decodeText, describeValue } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count } from '../../shell/format.ts';
import { withSource } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { reportStore } from './describe.ts';

export interface NodeFlags {
  readonly rpc?: string;
  readonly timeout?: number;
  readonly maxChainLength?: number;
  readonly firstEntry?: Uint8Array;
}

interface StoreFlags extends NodeFlags, OutputFlags, factom.RangeOptions, factom.ArchiveOptions {
  readonly chainId?: Uint8Array;
  readonly dataHash?: Uint8Array;
  readonly namespace?: factom.Namespace;
}

/** An archive or a chain ID. It is absent if flags name the store. */
type StoreName = string | undefined;

const VERIFIED = 'against the data hash';

export async function get(context: Context, store: StoreName, flags: StoreFlags): Promise<Report> {
  const isWhole = flags.offset === undefined && flags.length === undefined;
  const read = isWhole ? factom.readStore : factom.readStoreRange;
  const options = { ...flags, onProgress: context.onProgress };
  const found = await writeOutput(flags, (sink) =>
    withStore(store, flags, (lookup, reference) => read(lookup, reference, sink, options)),
  );
  const unverified = "no: a range is checked against the store's index, but not against the data hash";
  return reportStore(context, found, {
    verified: found.verified ? VERIFIED : unverified,
    written: flags.output,
  });
}

export async function verify(context: Context, store: StoreName, flags: StoreFlags): Promise<Report> {
  const options = { ...flags, onProgress: context.onProgress };
  const found = await withStore(store, flags, (lookup, named) => factom.verifyStore(lookup, named, options));
  const note = 'this does not prove that the entries are in blocks yet; "factom publish --wait" checks that';
  return reportStore(context, found, { verified: VERIFIED, note: flags.rpc && note }, { status: 'valid' });
}

export async function exportArchive(context: Context, store: StoreName, flags: StoreFlags): Promise<Report> {
  const options = { ...flags, onProgress: context.onProgress };
  const found = await writeOutput(flags, (sink) =>
    withStore(store, flags, (lookup, reference) => factom.exportStore(lookup, reference, sink, options)),
  );
  return reportStore(context, found, { verified: VERIFIED, written: flags.output }, { verified: true });
}

export async function info(context: Context, store: StoreName, flags: StoreFlags): Promise<Report> {
  const found = await withStore(store, flags, (lookup, named) => factom.readStoreInfo(lookup, named, flags));
  const layout = `${count(found.blockCount, 'block')}, ${count(found.indexEntryCount, 'index entry', 'index entries')}`;
  const lines = { layout, verified: 'no: only the first entry was read' };
  return reportStore(context, found, lines, { verified: false });
}

export function connect(url: string, { timeout, maxChainLength }: NodeFlags): factom.FactomNode {
  const login = decodeText(process.env.STOWAGE_RPC_TOKEN ?? '');
  const headers =
    login === '' ? undefined : { authorization: `Basic ${Buffer.from(login).toString('base64')}` };
  return createFactomdClient(url, { timeout, maxChainLength, headers });
}

async function withStore<T>(
  store: StoreName,
  flags: StoreFlags,
  use: (lookup: factom.EntryLookup, reference: factom.StoreReference) => Promise<T>,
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
    const reference = store === undefined ? named : { ...named, chainId: checkChainId(store) };
    return use(connect(rpc, flags), reference);
  }
  if (store === undefined) throw usageError('give an archive, or --rpc to read from a node');
  if (isChainId(store) && !existsSync(store)) throw usageError('reading a chain needs --rpc');
  return withSource(store, { timeout: flags.timeout }, async (source) => {
    const archive = await factom.openArchive(source, { maxEntries: flags.maxEntries });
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
