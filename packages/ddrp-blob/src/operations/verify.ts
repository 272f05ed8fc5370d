import type { BackendOptions, Content, WorkOptions } from '@x/primitives';
import type { Owner } from '../format/owner.ts';
import type { SignedHeader } from '../format/seal.ts';
import { checkSignedBlob, type VerifiedBlob } from '../format/signed-blob.ts';
import { SparseBlob } from '../format/sparse-blob.ts';
import { loadBlob } from './load-blob.ts';

/**
 * Checks that `owner` signed the header and that the data has its root. Check that the header's
 * name is the one that you asked for.
 * @throws {StowageError} `INVALID_SEAL`, `ROOT_MISMATCH`, `OUTSIDE_PARTITION` or `NO_OWNER`. If all
 * would hold under another profile than the header's, `details.passesAs` names it.
 */
export async function verifyBlob(
  data: SparseBlob | Content,
  header: SignedHeader,
  owner: Owner,
  options: BackendOptions & WorkOptions = {},
): Promise<VerifiedBlob> {
  // Read at the largest size: content that outgrows the header's profile may yet pass under another.
  const blob = data instanceof SparseBlob ? data : await loadBlob(data, { ...options, profile: 'pip3' });
  return checkSignedBlob(blob, header, owner);
}
