/** A store's first entry: its ExtIDs name the data, and its JSON leads to the index. @module */
import {
  checkBytes,
  checkChoice,
  decodeUtf8,
  describeValue,
  encodeUtf8,
  equalBytes,
  formatHex,
  isStowageError,
  isZero,
  parseHex,
  StowageError,
} from '@x/primitives';
import { HASH_SIZE } from '../hashing/hashes.ts';
import { computeChainId, decodeEntry, encodeEntry } from './entry.ts';
import { findSyntaxError, formatMetadata, type MetadataOptions, splitMembers } from './json.ts';

const MARKER = 'data-store';
const VERSION = '1.0';
const KEYS = [MARKER, 'size', 'compression', 'dbi-start', 'metadata'];
const MAX_SIZE = 2n ** 64n - 1n;

/** The compression formats that the standard allows. */
export type CompressionFormat = 'gzip' | 'zlib';

/** Further ExtIDs, which give the same data another chain. A string counts as its UTF-8. */
export type Namespace = readonly (string | Uint8Array)[];

/** The fields that describe the data. `Size` is `bigint` as decoded, and `number` once it has been checked against a limit. */
export interface StoreFields<Size> {
  /** `sha256d` of the data before compression. */
  readonly dataHash: Uint8Array;
  readonly size: Size;
  readonly compression?: { readonly format: CompressionFormat; readonly size: Size } | undefined;
  /** The hash of the first index entry: `dbi-start`. */
  readonly indexStart: Uint8Array;
}

/** What a store's first entry says. */
export interface FirstEntry<Size = bigint> extends StoreFields<Size> {
  readonly chainId: Uint8Array<ArrayBuffer>;
  readonly dataHash: Uint8Array<ArrayBuffer>;
  readonly indexStart: Uint8Array<ArrayBuffer>;
  readonly namespace: readonly Uint8Array<ArrayBuffer>[];
  /** The metadata's JSON text, exactly as it is stored. */
  readonly metadataJson?: string | undefined;
  /** Oddities that the reference reader accepts but no writer should produce, such as an unknown key. */
  readonly warnings: readonly string[];
}

/** What a first entry holds besides the data's own fields: a namespace and metadata. */
export interface LabelOptions extends MetadataOptions {
  readonly namespace?: Namespace | undefined;
}

/** The option that turns warnings into errors. */
export interface StrictOptions {
  /** Refuses what would otherwise be a warning. */
  readonly strict?: boolean | undefined;
}

/** Returns the chain ID of the store whose data has this hash, which is SHA-256 applied twice. */
export function storeChainId(dataHash: Uint8Array, namespace: Namespace = []): Uint8Array<ArrayBuffer> {
  return computeChainId(storeExtIds(dataHash, namespace));
}

export function encodeNamespace(namespace: Namespace = []): Uint8Array[] {
  if (!Array.isArray(namespace)) {
    throw new StowageError('INVALID_ARGUMENT', `namespace must be a list, got ${describeValue(namespace)}`);
  }
  return Array.from(namespace, (part) =>
    typeof part === 'string'
      ? encodeUtf8(part, 'the namespace')
      : new Uint8Array(checkBytes('each part of the namespace', part)),
  );
}

function storeExtIds(dataHash: Uint8Array, namespace: Namespace | undefined): Uint8Array[] {
  return [encodeUtf8(MARKER), checkBytes('dataHash', dataHash, HASH_SIZE), ...encodeNamespace(namespace)];
}

/**
 * Encodes a store's first entry, byte for byte as the reference implementation does.
 * @throws {StowageError} `INVALID_METADATA`, or `ENTRY_TOO_LARGE` when namespace and metadata do not fit.
 */
export function encodeFirstEntry(
  store: StoreFields<number | bigint> & LabelOptions,
): Uint8Array<ArrayBuffer> {
  const { compression } = store;
  if (isZero(checkBytes('indexStart', store.indexStart, HASH_SIZE))) {
    throw new StowageError('INVALID_ARGUMENT', 'indexStart must be the hash of an index entry, got zeros');
  }
  const format = compression && checkChoice('the compression format', compression.format, ['gzip', 'zlib']);
  const metadata = formatMetadata(store);
  const members = [
    `"${MARKER}":"${VERSION}"`,
    `"size":${formatSize(store.size)}`,
    ...(compression ? [`"compression":{"format":"${format}","size":${formatSize(compression.size)}}`] : []),
    `"dbi-start":"${formatHex(store.indexStart)}"`,
    ...(metadata === undefined ? [] : [`"metadata":${metadata}`]),
  ];
  const extIds = storeExtIds(store.dataHash, store.namespace);
  const content = encodeUtf8(`{${members.join(',')}}`);
  try {
    return encodeEntry({ chainId: computeChainId(extIds), extIds, content });
  } catch (error) {
    if (!isStowageError(error, 'ENTRY_TOO_LARGE')) throw error;
    throw new StowageError(
      error.code,
      `the namespace and metadata do not fit the first entry: ${error.message}`,
    );
  }
}

function formatSize(size: number | bigint): string {
  if ((typeof size === 'bigint' || Number.isSafeInteger(size)) && isSize(String(size))) return String(size);
  throw new StowageError(
    'INVALID_ARGUMENT',
    `a size must be a whole number from 1 to 2^64 - 1, got ${describeValue(size)}`,
  );
}

function isSize(text: string): boolean {
  return /^[1-9]\d{0,19}$/.test(text) && BigInt(text) <= MAX_SIZE;
}

/**
 * Decodes and checks a store's first entry.
 * @throws {StowageError} `INVALID_ENTRY`, `INVALID_STORE` or `UNSUPPORTED_VERSION`.
 */
export function decodeFirstEntry(bytes: Uint8Array, { strict }: StrictOptions = {}): FirstEntry {
  const { chainId, extIds, content } = decodeEntry(bytes);
  const [marker, dataHash, ...namespace] = extIds;
  if (marker === undefined || decodeUtf8(marker) !== MARKER || dataHash?.length !== HASH_SIZE) {
    throw invalid(`its ExtIDs must start with "${MARKER}" and a hash of 32 bytes`);
  }
  const named = computeChainId(extIds);
  if (!equalBytes(chainId, named))
    throw invalid(`it is on chain ${formatHex(chainId)}, but its ExtIDs name ${formatHex(named)}`);
  const text = decodeUtf8(content);
  if (text === undefined) throw invalid('its content is not UTF-8');
  const fault = findSyntaxError(text);
  if (fault !== undefined) throw invalid(`its content must be JSON: ${fault}`);

  const warnings: string[] = [];
  const json = readObject('its content', text, KEYS, warnings);
  const version = readString(`"${MARKER}"`, json.get(MARKER));
  if (version !== VERSION) {
    throw new StowageError(
      'UNSUPPORTED_VERSION',
      `expected a data store of version ${VERSION}, got ${describeValue(version)}`,
    );
  }
  const size = readSize('"size"', json.get('size'));
  const compression = readCompression(json.get('compression'), warnings);
  const indexStart = readIndexStart(json.get('dbi-start'), warnings);
  if (strict && warnings.length > 0) throw invalid(warnings.join('; '));
  const metadataJson = json.get('metadata');
  return { chainId, dataHash, namespace, size, compression, indexStart, metadataJson, warnings };
}

/**
 * Refuses a known key that appears twice or in another letter case. The reference reader would take the
 * last such key, so two readers could see different stores in one entry.
 */
function readObject(name: string, text: string, known: string[], warnings: string[]): Map<string, string> {
  if (!text.trimStart().startsWith('{')) throw mustBe(name, 'an object', text);
  const members = new Map<string, string>();
  for (const [key, value] of splitMembers(text)) {
    const folded = key.replaceAll('\u017f', 's').toLowerCase();
    if (!known.includes(folded)) warnings.push(`the key ${describeValue(key)} is unknown`);
    else if (key !== folded) throw invalid(`the key ${describeValue(key)} must be spelled "${folded}"`);
    else if (members.has(key)) throw invalid(`the key "${key}" appears twice`);
    else members.set(key, value);
  }
  return members;
}

function readCompression(text: string | undefined, warnings: string[]): FirstEntry['compression'] {
  if (text === 'null') warnings.push('"compression" is null instead of absent');
  if (text === undefined || text === 'null') return undefined;
  const json = readObject('"compression"', text, ['format', 'size'], warnings);
  const written = readString('the compression format', json.get('format'));
  const format = written.toLowerCase();
  if (format !== 'gzip' && format !== 'zlib') throw mustBe('the compression format', 'gzip or zlib', written);
  if (format !== written) warnings.push('the compression format is not in lower case');
  return { format, size: readSize('the compressed size', json.get('size')) };
}

function readIndexStart(text: string | undefined, warnings: string[]): Uint8Array<ArrayBuffer> {
  const digits = readString('"dbi-start"', text);
  if (!/^[0-9a-f]{64}$/i.test(digits)) throw mustBe('"dbi-start"', '64 hex digits', digits);
  if (/^0+$/.test(digits)) {
    throw invalid(
      '"dbi-start" is all zero, so the store has no index; the reference writer has this fault for 20,480 stored bytes or fewer',
    );
  }
  if (/[A-F]/.test(digits)) warnings.push('"dbi-start" is not in lower case');
  return parseHex(digits);
}

function readString(name: string, text: string | undefined): string {
  if (text?.startsWith('"')) return JSON.parse(text);
  throw mustBe(name, 'a string', text);
}

function readSize(name: string, text: string | undefined): bigint {
  if (text !== undefined && isSize(text)) return BigInt(text);
  throw mustBe(name, 'plain digits from 1 to 2^64 - 1', text);
}

function mustBe(name: string, expected: string, found: string | undefined): StowageError {
  return invalid(
    `${name} must be ${expected}, got ${found === undefined ? 'nothing' : describeValue(found)}`,
  );
}

function invalid(problem: string): StowageError {
  return new StowageError(
    'INVALID_STORE',
    `the first entry does not describe a valid data store: ${problem}`,
  );
}
