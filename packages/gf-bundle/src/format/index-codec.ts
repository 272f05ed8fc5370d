/**
 * Encodes and decodes entries as protobuf, by the schema in proto/bundle.proto. Generated code would bring
 * protobuf's reflection, which is twice the size of all else that reads a bundle.
 * @module
 */
import { BinaryWriter } from '@bufbuild/protobuf/wire';
import { type AbortOptions, encodeUtf8, formatHex, unshared, yieldToEventLoop } from '@x/primitives';
import { createEntry, type Entry } from './entry.ts';
import { checkRecordCount, type IndexLimits, MOST_RECORDS } from './limits.ts';
import { STEP_LENGTH } from './steps.ts';
import { DELIMITED, VARINT, WireReader, type WireTypes } from './wire-reader.ts';

// The numbers of the fields of each message.
const INDEX = { entry: 1, part: 323323 };
const ENTRY = { name: 1, offset: 2, size: 3, hashAlgorithm: 4, hash: 5, contentType: 6, tag: 7 };
const TAG = { key: 1, value: 2 };

const INDEX_TYPES: WireTypes = { [INDEX.entry]: DELIMITED, [INDEX.part]: DELIMITED };
const ENTRY_TYPES: WireTypes = {
  [ENTRY.name]: DELIMITED,
  [ENTRY.offset]: VARINT,
  [ENTRY.size]: VARINT,
  [ENTRY.hashAlgorithm]: VARINT,
  [ENTRY.hash]: DELIMITED,
  [ENTRY.contentType]: DELIMITED,
  [ENTRY.tag]: DELIMITED,
};
const TAG_TYPES: WireTypes = { [TAG.key]: DELIMITED, [TAG.value]: DELIMITED };

/** Tags are written in the order of their Map: see {@link sortTags}. Two results can be joined into one index. */
export function encodeIndex(entries: readonly Entry[], part?: Uint8Array): Uint8Array {
  const writer = new BinaryWriter();
  for (const entry of entries) writeEntry(writer.tag(INDEX.entry, DELIMITED).fork(), entry).join();
  if (part !== undefined) writer.tag(INDEX.part, DELIMITED).bytes(part);
  return writer.finish();
}

/** Protobuf leaves out a field that is zero or empty, except in a map's record. */
function writeEntry(writer: BinaryWriter, entry: Entry): BinaryWriter {
  const { name, offset, size, hashAlgorithm, hash, contentType } = entry;
  if (name) writer.tag(ENTRY.name, DELIMITED).string(name);
  if (offset) writer.tag(ENTRY.offset, VARINT).uint64(BigInt(offset));
  if (size) writer.tag(ENTRY.size, VARINT).uint64(BigInt(size));
  if (hashAlgorithm) writer.tag(ENTRY.hashAlgorithm, VARINT).int32(hashAlgorithm);
  if (hash?.length) writer.tag(ENTRY.hash, DELIMITED).bytes(hash);
  if (contentType) writer.tag(ENTRY.contentType, DELIMITED).string(contentType);
  for (const [key, value] of entry.tags) {
    writer.tag(ENTRY.tag, DELIMITED).fork();
    writer.tag(TAG.key, DELIMITED).string(key);
    writer.tag(TAG.value, DELIMITED).string(value);
    writer.join();
  }
  return writer;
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
  // A record can take far more memory than bytes, so they are counted before any is made.
  checkRecordCount(await countRecords(bytes, options), options);
  const entries: Entry[] = [];
  let part: Uint8Array | undefined;
  const index = new WireReader(bytes, INDEX_TYPES);
  for (let step = 1; index.next(); step++) {
    if (index.field === INDEX.entry) entries.push(readEntry(index.message(ENTRY_TYPES)));
    else if (index.field === INDEX.part) part = index.bytes();
    if (step % STEP_LENGTH === 0) await yieldToEventLoop(options.signal);
  }
  return { entries, part };
}

/** Counting goes on past the limit, so that the error can say how far to raise it. */
async function countRecords(bytes: Uint8Array, options: IndexLimits & AbortOptions): Promise<number> {
  let records = 0;
  const index = new WireReader(bytes, INDEX_TYPES);
  for (let step = 0; index.next(); step++) {
    if (step % STEP_LENGTH === 0) await yieldToEventLoop(options.signal);
    if (index.field !== INDEX.entry) continue;
    records++;
    const entry = index.message(ENTRY_TYPES);
    while (records <= MOST_RECORDS && entry.next()) if (entry.field === ENTRY.tag) records++;
    if (records > MOST_RECORDS) checkRecordCount(records, options, 'at least ');
  }
  return records;
}

function readEntry(reader: WireReader): Entry {
  const entry = { name: '', offset: 0, size: 0, hashAlgorithm: 0, contentType: '' };
  let hash: Uint8Array | undefined;
  const tags: [string, string][] = [];
  while (reader.next()) {
    if (reader.field === ENTRY.name) entry.name = reader.string();
    else if (reader.field === ENTRY.offset) entry.offset = reader.uint64();
    else if (reader.field === ENTRY.size) entry.size = reader.uint64();
    else if (reader.field === ENTRY.hashAlgorithm) entry.hashAlgorithm = reader.enum();
    else if (reader.field === ENTRY.hash) hash = reader.bytes();
    else if (reader.field === ENTRY.contentType) entry.contentType = reader.string();
    else if (reader.field === ENTRY.tag) tags.push(readTag(reader.message(TAG_TYPES)));
  }
  return createEntry({ ...entry, hash: hash?.length ? unshared(hash) : undefined }, tags);
}

function readTag(reader: WireReader): [key: string, value: string] {
  let key = '';
  let value = '';
  while (reader.next()) {
    if (reader.field === TAG.key) key = reader.string();
    else if (reader.field === TAG.value) value = reader.string();
  }
  return [key, value];
}
