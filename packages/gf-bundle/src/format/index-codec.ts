/**
 * Encodes and decodes entries as protobuf. An index is one repeated field, so it can be cut between any two
 * entries. We work on it in batches, so that the protobuf library's objects can be collected early.
 * @module
 */
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { type AbortOptions, encodeUtf8, formatHex, unshared, yieldToEventLoop } from '@x/primitives';
import { type HashAlgorithm, type Index, IndexSchema, type Entry as WireEntry } from '../gen/bundle_pb.ts';
import { createEntry, type Entry, invalidBundle } from './entry.ts';
import { checkRecordCount, type IndexLimits, MOST_RECORDS } from './limits.ts';
import { checkWire } from './wire-check.ts';

/** Tags are written in the order of their Map: see {@link sortTags}. Two results can be joined into one index. */
export function encodeIndex(entries: readonly Entry[], part?: Uint8Array): Uint8Array {
  const messages = entries.map((entry) => ({
    name: entry.name,
    offset: BigInt(entry.offset),
    size: BigInt(entry.size),
    hashAlgorithm: entry.hashAlgorithm as HashAlgorithm,
    hash: entry.hash ?? new Uint8Array(0),
    contentType: entry.contentType,
    tags: [...entry.tags].map(([key, value]) => ({ key, value })),
  }));
  return toBinary(IndexSchema, create(IndexSchema, { entries: messages, part }));
}

/** Sorts by the UTF-8 bytes of the keys, as deterministic protobuf does. JavaScript's string order differs. */
export function sortTags(tags: readonly (readonly [string, string])[]): ReadonlyMap<string, string> {
  if (tags.length < 2) return new Map(tags);
  const keyed = tags.map((tag) => ({ tag, key: formatHex(encodeUtf8(tag[0])) }));
  return new Map(keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ tag }) => tag));
}

/**
 * The hashes are views of `bytes`. An offset or size above 2^53 is rounded, and then fails the bounds check anyway.
 * @throws {StowageError} `INVALID_BUNDLE` for the reasons `protobuf` and `utf8`; `LIMIT_EXCEEDED`.
 */
export async function decodeIndex(
  bytes: Uint8Array,
  options: IndexLimits & AbortOptions = {},
): Promise<{ entries: Entry[]; part: Uint8Array | undefined }> {
  let records = 0;
  const ends = await checkWire(IndexSchema, bytes, options, () => {
    // Counting goes on past the limit, so that the error can say how far to raise it.
    if (++records > MOST_RECORDS) checkRecordCount(records, options, 'at least ');
  });
  checkRecordCount(records, options);
  const entries: Entry[] = [];
  let part: Uint8Array | undefined;
  let start = 0;
  for (const end of ends) {
    const batch = decodeBatch(bytes, start, end);
    for (const message of batch.entries) entries.push(toEntry(message));
    part = batch.part ?? part;
    start = end;
    await yieldToEventLoop(options.signal);
  }
  return { entries, part };
}

function decodeBatch(bytes: Uint8Array, start: number, end: number): Index {
  try {
    return fromBinary(IndexSchema, bytes.subarray(start, end), { readUnknownFields: false });
  } catch {
    // `checkWire` has checked the structure, so the fault must be in a string.
    throw invalidBundle('utf8', `a name, type or tag in bytes ${start} to ${end} of the index is not UTF-8`);
  }
}

function toEntry(message: WireEntry): Entry {
  const { name, hashAlgorithm, contentType } = message;
  const offset = Number(message.offset);
  const size = Number(message.size);
  const hash = message.hash.length === 0 ? undefined : unshared(message.hash);
  const tags = message.tags.map(({ key = '', value = '' }) => [key, value] as const);
  return createEntry({ name, offset, size, hashAlgorithm, hash, contentType }, tags);
}
