/** Finds a store's first entry and checks it. @module */
import {
  type AbortOptions,
  type BackendOptions,
  checkBytes,
  checkLimit,
  describeValue,
  equalBytes,
  formatHex,
  parseHex,
  StowageError,
} from '@x/primitives';
import { countBlocks, countIndexEntries, storedSizeOf } from '../../format/block-index.ts';
import type { HashedEntry } from '../../format/entry.ts';
import {
  decodeFirstEntry,
  type FirstEntry,
  type Namespace,
  type StrictOptions,
  storeChainId,
} from '../../format/first-entry.ts';
import { HASH_SIZE } from '../../hashing/hashes.ts';
import { type EntryLookup, fetchEntry } from '../lookup.ts';

/** Bytes, or hex. */
type Hash = Uint8Array | string;

/** Names a store: by its chain ID, or by any of these fields. If several are given, they must agree. */
export type StoreReference =
  | Hash
  | {
      readonly chainId?: Hash | undefined;
      readonly dataHash?: Hash | undefined;
      /** Used with `dataHash` to compute the chain ID. */
      readonly namespace?: Namespace | undefined;
      /** With this, the reader need not walk back to the start of the chain, and the chain need not be in a block. */
      readonly firstEntryHash?: Hash | undefined;
    };

/** What a store's first entry says, with the counts that follow from it. */
export interface StoreInfo extends FirstEntry<number> {
  readonly firstEntryHash: Uint8Array<ArrayBuffer>;
  /** `metadataJson`, parsed. */
  readonly metadata?: unknown;
  /** The number of data blocks, counting equal ones each time. */
  readonly blockCount: number;
  readonly indexEntryCount: number;
}

export interface FindOptions extends AbortOptions, BackendOptions, StrictOptions {}

export interface FoundStore {
  readonly lookup: EntryLookup;
  readonly info: StoreInfo;
  readonly firstEntry: HashedEntry;
}

/**
 * Returns a store's size and metadata from its first entry alone. It does not verify the data.
 * @throws {StowageError} `CHAIN_NOT_FOUND`, `CHAIN_PENDING`, `ENTRY_NOT_FOUND`, `ENTRY_MISMATCH` or `INVALID_STORE`.
 * @example
 * ```js
 * import { openArchive, readStoreInfo, writeStore } from '@x/factom-datastore';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * const { chainId } = await writeStore('hello', output, { metadata: { name: 'a.txt' } });
 * const archive = await openArchive(output.blob());
 * const info = await readStoreInfo(archive, chainId);
 * console.log(info.size, info.metadataJson); // 5 {"name":"a.txt"}
 * ```
 */
export async function readStoreInfo(
  lookup: EntryLookup,
  store: StoreReference,
  options: FindOptions = {},
): Promise<StoreInfo> {
  return (await findStore(lookup, store, options)).info;
}

export async function findStore(
  lookup: EntryLookup,
  store: StoreReference,
  options: FindOptions,
): Promise<FoundStore> {
  if (typeof lookup?.getEntry !== 'function')
    throw misuse(`the lookup must have getEntry, got ${describeValue(lookup)}`);
  const { chainId, firstEntryHash } = resolve(store);
  let hash = firstEntryHash;
  if (hash === undefined) {
    if (chainId === undefined) throw misuse('name the store by chainId, dataHash or firstEntryHash');
    if (!lookup.findFirstEntry) throw misuse('this lookup cannot find chains, so give firstEntryHash');
    const found = await lookup.findFirstEntry(chainId, { signal: options.signal });
    hash = toHash('what findFirstEntry returns', found ?? undefined);
    if (!hash) throw new StowageError('CHAIN_NOT_FOUND', `there is no chain ${formatHex(chainId)} here`);
  }
  const firstEntry = await fetchEntry(lookup, hash, 'the first entry', options);
  const info = describeStore(firstEntry, options);
  if (chainId === undefined || equalBytes(info.chainId, chainId)) return { lookup, info, firstEntry };
  throw new StowageError(
    'INVALID_STORE',
    `expected the first entry of chain ${formatHex(chainId)}, got that of ${formatHex(info.chainId)}`,
  );
}

export function describeStore({ hash, bytes }: HashedEntry, options: StrictOptions = {}): StoreInfo {
  const first = decodeFirstEntry(bytes, options);
  const { compression, metadataJson } = first;
  const fields = {
    ...first,
    size: toNumber('the size of the store', first.size),
    compression: compression && { ...compression, size: toNumber('the compressed size', compression.size) },
  };
  const blockCount = countBlocks(storedSizeOf(fields));
  return {
    ...fields,
    firstEntryHash: new Uint8Array(hash),
    metadata: metadataJson === undefined ? undefined : JSON.parse(metadataJson),
    blockCount,
    indexEntryCount: countIndexEntries(blockCount),
  };
}

function toNumber(what: string, size: bigint): number {
  checkLimit(what, size, Number.MAX_SAFE_INTEGER);
  return Number(size);
}

function resolve(store: StoreReference): Record<'chainId' | 'firstEntryHash', Uint8Array | undefined> {
  const named =
    typeof store === 'object' && store !== null && !ArrayBuffer.isView(store) ? store : { chainId: store };
  const chainId = toHash('the chain ID', named.chainId);
  const dataHash = toHash('the data hash', named.dataHash);
  if (dataHash === undefined && named.namespace !== undefined) throw misuse('a namespace needs a data hash');
  const derived = dataHash && storeChainId(dataHash, named.namespace);
  if (chainId !== undefined && derived !== undefined && !equalBytes(chainId, derived)) {
    throw misuse(`the data hash and namespace give chain ${formatHex(derived)}, not ${formatHex(chainId)}`);
  }
  return {
    chainId: chainId ?? derived,
    firstEntryHash: toHash('the first entry hash', named.firstEntryHash),
  };
}

function toHash(name: string, hash: Hash | undefined): Uint8Array | undefined {
  if (hash === undefined) return undefined;
  return typeof hash === 'string'
    ? parseHex(hash, name, HASH_SIZE)
    : new Uint8Array(checkBytes(name, hash, HASH_SIZE));
}

function misuse(message: string): StowageError {
  return new StowageError('INVALID_ARGUMENT', message);
}
