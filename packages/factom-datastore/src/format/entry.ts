/** The encoding, hash and price of Factom entries, as factomd defines them. @module */
import {
  type BackendOptions,
  ByteReader,
  checkBytes,
  concatBytes,
  describeValue,
  StowageError,
  sha256,
  viewOf,
} from '@x/primitives';
import { HASH_SIZE, pickHashing } from '../hashing/hashes.ts';

export const HEADER_SIZE = 35;
/** The limit for the ExtIDs, their length prefixes and the content together. The header does not count. */
export const MAX_PAYLOAD_SIZE = 10_240;
export const MAX_ENTRY_SIZE: number = HEADER_SIZE + MAX_PAYLOAD_SIZE;
export const NEW_CHAIN_CREDITS = 10;

/** A Factom entry. ExtIDs (external IDs) are short labels; those of a chain's first entry give the chain its ID. */
export interface Entry<Bytes extends Uint8Array = Uint8Array> {
  readonly chainId: Bytes;
  readonly extIds: readonly Bytes[];
  readonly content: Bytes;
}

/** An encoded entry and its hash. */
export interface HashedEntry<Bytes extends Uint8Array = Uint8Array> {
  readonly hash: Bytes;
  readonly bytes: Bytes;
}

/** The option for the first entry of a chain, which costs more. */
export interface NewChainOptions {
  /** Whether the entry creates its chain. */
  readonly newChain?: boolean | undefined;
}

/**
 * Encodes an entry as it is sent to and stored by a node.
 * @throws {StowageError} `ENTRY_TOO_LARGE` past 10,240 bytes of ExtIDs and content.
 */
export function encodeEntry({ chainId, extIds, content }: Entry): Uint8Array<ArrayBuffer> {
  const extIdsSize = checkExtIds(extIds).reduce((size, extId) => size + 2 + extId.length, 0);
  const payloadSize = extIdsSize + checkBytes('content', content).length;
  if (payloadSize > MAX_PAYLOAD_SIZE) {
    throw new StowageError(
      'ENTRY_TOO_LARGE',
      `an entry holds ${MAX_PAYLOAD_SIZE} bytes of ExtIDs and content, got ${payloadSize}`,
    );
  }
  const bytes = new Uint8Array(HEADER_SIZE + payloadSize);
  const view = viewOf(bytes);
  bytes.set(checkBytes('chainId', chainId, HASH_SIZE), 1);
  view.setUint16(HEADER_SIZE - 2, extIdsSize);
  let offset = HEADER_SIZE;
  for (const extId of extIds) {
    view.setUint16(offset, extId.length);
    bytes.set(extId, offset + 2);
    offset += 2 + extId.length;
  }
  bytes.set(content, offset);
  return bytes;
}

/**
 * Splits an encoded entry into its chain ID, ExtIDs and content.
 * @throws {StowageError} `INVALID_ENTRY`.
 */
export function decodeEntry(bytes: Uint8Array): Entry<Uint8Array<ArrayBuffer>> {
  const reader = new ByteReader(checkBytes('the entry', bytes), 'INVALID_ENTRY', 'the entry');
  if (bytes.length > MAX_ENTRY_SIZE)
    reader.fail(`expected at most ${MAX_ENTRY_SIZE} bytes, found ${bytes.length}`);
  const version = reader.u8('the version');
  if (version !== 0) reader.fail(`expected version 0, found ${version}`);
  const chainId = reader.bytes('the chain ID', HASH_SIZE);
  const extIdsEnd = HEADER_SIZE + reader.u16('the size of the ExtIDs');
  const extIds: Uint8Array<ArrayBuffer>[] = [];
  while (reader.offset < extIdsEnd) extIds.push(reader.bytes('an ExtID', reader.u16('the size of an ExtID')));
  if (reader.offset > extIdsEnd) reader.fail(`expected the ExtIDs to end at byte ${extIdsEnd}`);
  return { chainId, extIds, content: reader.bytes('the content', reader.remaining) };
}

/** Returns the hash by which an encoded entry is known. It covers the chain ID too. */
export function hashEntry(entry: Uint8Array, options: BackendOptions = {}): Uint8Array<ArrayBuffer> {
  return pickHashing(options.backend).hashEntry(checkBytes('the entry', entry));
}

export function withHash(bytes: Uint8Array, options: BackendOptions): HashedEntry {
  return { hash: hashEntry(bytes, options), bytes };
}

/** Returns the ID of the chain whose first entry has these ExtIDs. */
export function computeChainId(extIds: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  return sha256(concatBytes(checkExtIds(extIds).map(sha256)));
}

/** Returns an encoded entry's price in entry credits: one for each KiB or part of one, and ten more for a new chain. */
export function quoteEntry(entry: Uint8Array, { newChain }: NewChainOptions = {}): number {
  decodeEntry(entry);
  return creditsFor(entry.length) + (newChain ? NEW_CHAIN_CREDITS : 0);
}

export function creditsFor(entrySize: number): number {
  return Math.max(1, Math.ceil((entrySize - HEADER_SIZE) / 1024));
}

function checkExtIds(extIds: readonly Uint8Array[]): Uint8Array[] {
  if (Array.isArray(extIds)) return Array.from(extIds, (extId) => checkBytes('each ExtID', extId));
  throw new StowageError('INVALID_ARGUMENT', `extIds must be a list, got ${describeValue(extIds)}`);
}
