/**
 * A file inside a blob. A blob has no length, so the envelope records the length of each part in the
 * signed bytes. Appending adds a part and changes no earlier byte, which keeps the next sync small.
 * See docs/formats/blob-file.md.
 * @module
 */
import {
  checkVersion,
  concatBytes,
  encodeUtf8,
  equalBytes,
  isZero,
  StowageError,
  viewOf,
} from '@x/primitives';
import type { SparseBlob } from './sparse-blob.ts';
import { encodeUint } from './wire.ts';

const MAGIC = 'STOWFILE';
const VERSION = 1;
const HEAD_SIZE = MAGIC.length + 1;
const LENGTH_SIZE = 4;
/** Where the bytes of the first part start, counted from the envelope's start. */
export const FIRST_PART_OFFSET: number = HEAD_SIZE + LENGTH_SIZE;

export interface Envelope {
  readonly content: Uint8Array<ArrayBuffer>;
  /** The offset in the blob after the last part. */
  readonly endByte: number;
}

/** Whether the data at `firstByte` is a file that `putFile` stored, rather than raw bytes. */
export function holdsFile(blob: SparseBlob, firstByte: number): boolean {
  return (
    firstByte + HEAD_SIZE <= blob.size && equalBytes(blob.read(firstByte, MAGIC.length), encodeUtf8(MAGIC))
  );
}

/** The length that the first part claims to have, or 0 if there is none. It needs only the bytes before that part. */
export function firstPartLength(blob: SparseBlob, firstByte: number): number {
  if (firstByte + FIRST_PART_OFFSET > blob.size || !holdsFile(blob, firstByte)) return 0;
  return viewOf(blob.read(firstByte + HEAD_SIZE, LENGTH_SIZE)).getUint32(0);
}

export function encodeEnvelope(content: Uint8Array): Uint8Array {
  return concatBytes([encodeUtf8(MAGIC), Uint8Array.of(VERSION), encodePart(content)]);
}

/** Empty content needs no part: a length of zero marks the end of the file. */
export function encodePart(content: Uint8Array): Uint8Array {
  if (content.length === 0) return content;
  return concatBytes([encodeUint('the length', content.length, LENGTH_SIZE), content]);
}

/**
 * Reads the envelope in the signer's range of the blob, from `firstByte` up to `endByte`.
 * @throws {StowageError} `NOT_A_FILE` if there is none, `INVALID_ENVELOPE` or `UNSUPPORTED_VERSION`.
 */
export function decodeEnvelope(blob: SparseBlob, firstByte: number, endByte: number = blob.size): Envelope {
  if (firstByte + HEAD_SIZE > endByte || !holdsFile(blob, firstByte)) {
    throw new StowageError('NOT_A_FILE', 'the blob holds raw bytes or nothing, not a file with its length');
  }
  // A part's length is never zero, so the last one starts within the used bytes. Only zeros follow them.
  const bytes = blob.read(firstByte, Math.min(endByte, blob.usedSize + LENGTH_SIZE) - firstByte);
  checkVersion('the file in the blob', bytes[MAGIC.length] as number, VERSION);
  const view = viewOf(bytes);
  let position = HEAD_SIZE;
  let contentLength = 0;
  let joinedLength = 0;
  while (position + LENGTH_SIZE <= bytes.length && view.getUint32(position) > 0) {
    const length = view.getUint32(position);
    position += LENGTH_SIZE;
    if (firstByte + position + length > endByte) {
      throw invalid(`a part of ${length} bytes at offset ${firstByte + position} ends past ${endByte}`);
    }
    // Parts are joined in place, so a file of many small parts needs no more memory than one part.
    bytes.copyWithin(contentLength, position, position + length);
    joinedLength += Math.min(length, bytes.length - position);
    position += length;
    contentLength += length;
  }
  if (!isZero(bytes.subarray(position, Math.max(0, blob.usedSize - firstByte)))) {
    throw invalid(`it ends at offset ${firstByte + position}, and other data follows`);
  }
  const content = new Uint8Array(contentLength);
  content.set(bytes.subarray(0, joinedLength));
  return { content, endByte: firstByte + position };
}

function invalid(problem: string): StowageError {
  return new StowageError('INVALID_ENVELOPE', `the file in the blob is malformed: ${problem}`);
}
