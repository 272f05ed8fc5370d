import {
  type Content,
  collectBytes,
  describeValue,
  isInputFile,
  StowageError,
  type WorkOptions,
} from '@x/primitives';
import { decodeEnvelope, encodeEnvelope, encodePart } from '../../format/file-envelope.ts';
import type { SparseBlob } from '../../format/sparse-blob.ts';
import { boundedChunks } from '../load-blob.ts';
import type { Replica } from '../replica.ts';
import { type WriteOptions, type WriteResult, writeBlob } from './write-blob.ts';
import { inTurn } from './write-queue.ts';

/** Options of {@link putFile}. */
export interface PutOptions extends Omit<WriteOptions, 'replace'>, WorkOptions {
  /** Adds the content to the end of the stored file, instead of replacing the file. */
  readonly append?: boolean | undefined;
}

/** The new version, and the file's length in it. */
export interface PutResult extends WriteResult {
  /** The length of the whole file now, in bytes. */
  readonly size: number;
}

/**
 * Stores `content` as the file of a name, and signs the new version. The file's length is part of the
 * signed bytes, so `getFile` returns it exactly, zeros at its end included. Calls for one name in one process
 * run in the order in which they were made.
 * @throws {StowageError} `OUT_OF_BOUNDS` or `OUTSIDE_PARTITION` if it does not fit, `NOT_A_FILE` for an
 * append to raw bytes, and as `writeBlob` does.
 * @example
 * ```js
 * import { createMemoryReplica, createSigner, generateKey, putFile } from '@x/ddrp-blob';
 *
 * const [replica, signer] = [createMemoryReplica(), createSigner(generateKey())];
 * await putFile(replica, 'my-name', 'first line\n', { signer });
 * const { size } = await putFile(replica, 'my-name', 'second line\n', { signer, append: true });
 * console.log(size); // 23
 * ```
 */
export async function putFile(
  replica: Replica,
  name: string,
  content: Content,
  options: PutOptions,
): Promise<PutResult> {
  return inTurn(replica, name, options, async () => {
    const bytes = await collectBytes(boundedChunks(content, { ...options, profile: replica.profile }));
    // Inside the envelope, the guard could not tell that the file is an archive.
    const file = { name: isInputFile(content) ? content.name : name, content: bytes };
    await options.signer.keyGuard?.([file], { signal: options.signal });
    let size = bytes.length;

    function edit(blob: SparseBlob, firstByte: number, endByte: number): void {
      const old = blob.usedSize > firstByte ? decodeEnvelope(blob, firstByte, endByte) : undefined;
      const offset = old?.endByte ?? firstByte;
      const encoded = old === undefined ? encodeEnvelope(bytes) : encodePart(bytes);
      if (offset + encoded.length > endByte) {
        const needed = `${bytes.length} bytes take ${encoded.length} with their recorded length`;
        const message = `${describeValue(name)} has ${endByte - offset} bytes free, and ${needed}`;
        throw new StowageError(endByte < blob.size ? 'OUTSIDE_PARTITION' : 'OUT_OF_BOUNDS', message);
      }
      blob.write(offset, encoded);
      size += old?.content.length ?? 0;
    }

    const result = await writeBlob(replica, name, edit, { ...options, replace: !options.append });
    return { ...result, size };
  });
}
