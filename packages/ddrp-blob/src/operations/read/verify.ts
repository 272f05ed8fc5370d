import type { BackendOptions, Content, WorkOptions } from '@x/primitives';
import type { Owner } from '../../format/owner.ts';
import type { SignedHeader } from '../../format/seal.ts';
import { checkSignedBlob, type VerifiedBlob } from '../../format/signed-blob.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import { hashSectors, loadBlob } from '../load-blob.ts';

/**
 * Checks that `owner` signed the header, and that the data has the header's root. Check yourself that the
 * header's name is the one that you asked for.
 * @throws {StowageError} `INVALID_SEAL`, `ROOT_MISMATCH`, `OUTSIDE_PARTITION` or `NO_OWNER`. If everything
 * would verify under another profile, `details.passesAs` names it.
 * @example
 * ```js
 * import { createSigner, generateKey, loadBlob, signBlob, verifyBlob } from '@x/ddrp-blob';
 *
 * const signer = createSigner(generateKey());
 * const blob = await loadBlob('hello, world');
 * const header = await signBlob(blob, { name: 'my-name', signer });
 * const verified = await verifyBlob('hello, world', header, signer.publicKey);
 * console.log(verified.header.name); // my-name
 * ```
 */
export async function verifyBlob(
  data: SparseBlob | Content,
  header: SignedHeader,
  owner: Owner,
  options: BackendOptions & WorkOptions = {},
): Promise<VerifiedBlob> {
  // Read into a 16 MiB blob, because content too large for `fnd` may still verify under another profile.
  const profile = header.profile === 'ddrpd' ? 'ddrpd' : 'pip3';
  const blob = data instanceof SparseBlob ? data : await loadBlob(data, { ...options, profile });
  if (blob.profile === header.profile) await hashSectors(blob, options);
  return checkSignedBlob(blob, header, owner);
}
