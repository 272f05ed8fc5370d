import { decodeEnvelope } from '../../format/file-envelope.ts';
import { endOwnByte, type VerifiedBlob } from '../../format/signed-blob.ts';
import type { Replica } from '../replica.ts';
import { checkStored, loadHashed, type ReadOptions, resolveOwner } from './read-blob.ts';

/** A file, and the verified blob that it came from. */
export interface VerifiedFile extends VerifiedBlob {
  readonly content: Uint8Array<ArrayBuffer>;
}

/**
 * Verifies a name's blob and returns the file that `putFile` stored in it, with its exact length.
 * @throws {StowageError} `NOT_A_FILE` if the blob holds raw bytes, and as `readBlob` does.
 * @example
 * ```js
 * import { createMemoryReplica, createSigner, generateKey, getFile, putFile } from '@x/ddrp-blob';
 *
 * const [replica, signer] = [createMemoryReplica(), createSigner(generateKey())];
 * await putFile(replica, 'my-name', Uint8Array.of(1, 0, 0), { signer });
 * const { content } = await getFile(replica, 'my-name', { owner: signer.publicKey });
 * console.log(content.join()); // 1,0,0
 * ```
 */
export async function getFile(replica: Replica, name: string, options: ReadOptions): Promise<VerifiedFile> {
  const owner = await resolveOwner(replica, name, options);
  const verified = checkStored(await loadHashed(replica, name, options), name, owner);
  const { blob, firstByte } = verified;
  return { ...verified, content: decodeEnvelope(blob, firstByte, endOwnByte(blob, owner)).content };
}
