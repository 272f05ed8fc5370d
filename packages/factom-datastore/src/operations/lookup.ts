/** Sources of entries. None is trusted, so each entry is checked against the hash that was asked for. @module */
import {
  type AbortOptions,
  type BackendOptions,
  checkBytes,
  equalBytes,
  formatHex,
  isStowageError,
  StowageError,
  throwIfAborted,
} from '@x/primitives';
import { computeChainId, decodeEntry, type HashedEntry, hashEntry, withHash } from '../format/entry.ts';
import { keyOf } from '../hashing/hashes.ts';

type Found = Uint8Array | undefined;

/** A source of entries: an archive, a node, memory or your own. It need not be trusted. */
export interface EntryLookup {
  /** The encoded entry with this hash, if there is one. */
  getEntry(hash: Uint8Array, options?: AbortOptions): Found | Promise<Found>;
  /**
   * The hash of a chain's first entry, if there is such a chain. Without this, readers must name the hash.
   * @throws {StowageError} `CHAIN_PENDING` for a chain that is not in a block yet.
   */
  findFirstEntry?(chainId: Uint8Array, options?: AbortOptions): Found | Promise<Found>;
}

/**
 * Makes a lookup over encoded entries in memory, in any order and among any others. A chain's first entry is
 * taken to be the earliest whose ExtIDs give its chain ID.
 */
export function createMemoryLookup(
  entries: Iterable<Uint8Array>,
  options: BackendOptions = {},
): Required<EntryLookup> {
  const byHash = new Map<string, Uint8Array>();
  const firstByChain = new Map<string, Uint8Array>();
  for (const entry of entries) {
    const hash = hashEntry(entry, options);
    byHash.set(keyOf(hash), new Uint8Array(entry));
    const chainId = chainCreatedBy(entry);
    if (chainId !== undefined && !firstByChain.has(keyOf(chainId))) firstByChain.set(keyOf(chainId), hash);
  }
  return {
    getEntry: (hash) => byHash.get(keyOf(hash))?.slice(),
    findFirstEntry: (chainId) => firstByChain.get(keyOf(chainId))?.slice(),
  };
}

function chainCreatedBy(entry: Uint8Array): Uint8Array | undefined {
  try {
    const { chainId, extIds } = decodeEntry(entry);
    return equalBytes(chainId, computeChainId(extIds)) ? chainId : undefined;
  } catch (error) {
    if (isStowageError(error, 'INVALID_ENTRY')) return undefined;
    throw error;
  }
}

/** @param role names the entry in messages. */
export async function fetchEntry(
  lookup: EntryLookup,
  hash: Uint8Array,
  role: string,
  options: AbortOptions & BackendOptions,
): Promise<HashedEntry> {
  throwIfAborted(options.signal);
  const found = await lookup.getEntry(hash.slice(), { signal: options.signal });
  if (found === undefined || found === null) {
    throw new StowageError(
      'ENTRY_NOT_FOUND',
      `${role} (${formatHex(hash)}) is missing; the upload may be unfinished, or a node may still be syncing`,
    );
  }
  // A copy, so that the bytes that are used are the bytes that were checked.
  const entry = withHash(new Uint8Array(checkBytes('what getEntry returns', found)), options);
  if (equalBytes(entry.hash, hash)) return entry;
  throw new StowageError(
    'ENTRY_MISMATCH',
    `expected ${role} to hash to ${formatHex(hash)}, got bytes that hash to ${formatHex(entry.hash)}`,
  );
}
