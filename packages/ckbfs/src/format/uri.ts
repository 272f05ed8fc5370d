import { checkInteger, decodeText, describeValue, StowageError } from '@x/primitives';
import { parseHash } from './hex.ts';

/**
 * Identifies a file. A TypeID means its newest content. A transaction and an output index mean the file as
 * that transaction left it.
 */
export type FileId = { readonly typeId: string } | { readonly txHash: string; readonly index: number };

const MAX_INDEX = 0xffffffff;

/**
 * Reads `ckbfs://TYPE_ID`, `ckbfs://TX_HASHiINDEX` or a bare TypeID, in upper or lower case and with or without `0x`.
 * @throws {StowageError} `INVALID_URI`.
 * @example
 * ```js
 * import { parseUri } from '@x/ckbfs/format';
 *
 * console.log(JSON.stringify(parseUri(`ckbfs://${'ab'.repeat(32)}i1`))); // {"txHash":"0xabab…","index":1}
 * ```
 */
export function parseUri(uri: string): FileId {
  const text = typeof uri === 'string' ? decodeText(uri).toLowerCase() : '';
  const [, hash, index] = /^(?:ckbfs:\/\/)?(?:0x)?([0-9a-f]{64})(?:i(\d+))?$/.exec(text) ?? [];
  if (hash !== undefined && index === undefined) return { typeId: `0x${hash}` };
  if (hash !== undefined && Number(index) <= MAX_INDEX) return { txHash: `0x${hash}`, index: Number(index) };
  throw new StowageError(
    'INVALID_URI',
    `expected ckbfs:// and 64 hex digits, optionally followed by "i" and an index under 2^32, got ${describeValue(uri)}`,
  );
}

/** Checks a URI or a `FileId` from a caller, and returns it as a `FileId`. */
export function toFileId(uri: string | FileId): FileId {
  return parseUri(typeof uri === 'object' && uri !== null ? formatUri(uri) : uri);
}

/** Writes a URI in lower case and without `0x`, which is the one form that all CKBFS software reads. */
export function formatUri(id: FileId): string {
  if ('typeId' in id) return `ckbfs://${parseHash(id.typeId, 'typeId').slice(2)}`;
  return `ckbfs://${parseHash(id.txHash, 'txHash').slice(2)}i${checkInteger('index', id.index, 0, MAX_INDEX)}`;
}
