/** Entry blocks. Each lists the entries that one chain gained in one block period, and links to the block before. @module */
import { MerkleTree } from '@x/merkle';
import { ByteReader, checkBytes, concatBytes, equalBytes, isZero, sha256 } from '@x/primitives';
import { HASH_SIZE, splitHashes } from '../hashing/hashes.ts';

const BLOCK_HEADER_SIZE = 140;

/** The hashes of the entries that one chain gained in one block period. */
export interface EntryBlock {
  /** The key Merkle root, by which a chain's head and the next block refer to this block. */
  readonly keyMR: Uint8Array<ArrayBuffer>;
  readonly fullHash: Uint8Array<ArrayBuffer>;
  readonly chainId: Uint8Array<ArrayBuffer>;
  readonly bodyMR: Uint8Array<ArrayBuffer>;
  /** All zero in a chain's first block. */
  readonly prevKeyMR: Uint8Array<ArrayBuffer>;
  readonly prevFullHash: Uint8Array<ArrayBuffer>;
  readonly sequence: number;
  readonly height: number;
  /** Oldest first, without the minute markers. */
  readonly entryHashes: readonly Uint8Array<ArrayBuffer>[];
}

/**
 * Decodes an entry block, and checks its body against its Merkle root.
 * @throws {StowageError} `INVALID_ENTRY_BLOCK`.
 */
export function decodeEntryBlock(bytes: Uint8Array): EntryBlock {
  checkBytes('the entry block', bytes);
  const reader: ByteReader = new ByteReader(bytes, 'INVALID_ENTRY_BLOCK', 'the entry block');
  const header = {
    chainId: reader.bytes('the chain ID', HASH_SIZE),
    bodyMR: reader.bytes("the body's root", HASH_SIZE),
    prevKeyMR: reader.bytes('the previous key', HASH_SIZE),
    prevFullHash: reader.bytes('the previous hash', HASH_SIZE),
    sequence: reader.u32('the sequence number'),
    height: reader.u32('the height'),
  };
  const items = [...splitHashes(reader.bytes('the body', HASH_SIZE * reader.u32('the count')))];
  reader.end();
  const [first, last] = [items[0], items.at(-1)];
  if (first === undefined || last === undefined || isMinuteMarker(first) || !isMinuteMarker(last)) {
    reader.fail('expected a body that starts with an entry and ends with a minute marker');
  }
  if (!equalBytes(merkleRoot(items), header.bodyMR)) reader.fail('the body does not match its Merkle root');
  if ((header.sequence === 0) !== isZero(header.prevKeyMR)) {
    reader.fail(`only block 0 has no previous block, and this is block ${header.sequence}`);
  }
  return {
    ...header,
    keyMR: sha256(concatBytes([sha256(bytes.subarray(0, BLOCK_HEADER_SIZE)), header.bodyMR])),
    fullHash: sha256(bytes),
    entryHashes: items.filter((item) => !isMinuteMarker(item)),
  };
}

function isMinuteMarker(item: Uint8Array): boolean {
  const minute = item[HASH_SIZE - 1] as number;
  return minute >= 1 && minute <= 10 && isZero(item.subarray(0, -1));
}

/** The items are the leaves as they are, and the odd node of a level is paired with itself. */
function merkleRoot(items: readonly Uint8Array[]): Uint8Array {
  return new MerkleTree({ nodeSize: HASH_SIZE, hashPairs }, items, { shape: 'duplicate' }).root();
}

function hashPairs(pairs: Uint8Array, parents: Uint8Array): void {
  for (let at = 0; at < parents.length; at += HASH_SIZE)
    parents.set(sha256(pairs.subarray(2 * at, 2 * (at + HASH_SIZE))), at);
}
