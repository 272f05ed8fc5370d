/** Sends a version to a server that accepts updates, as a patch against the version that it has. @module */
import { type AbortOptions, equalBytes, isStowageError } from '@x/primitives';
import { diffBases, hashAt, hashSector } from '../../format/merkle-base.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import { encodePushedUpdate, type SectorPatch } from '../../format/store/pushed-update.ts';
import { type BlobVersion, storedSector } from '../../format/store/stored-version.ts';
import { isNewer } from '../../format/update-rules.ts';
import { hashSectors } from '../load-blob.ts';
import { type FileHost, openHostedBlob } from './hosted-blob.ts';
import { sourceChanged } from './restart.ts';
import type { SyncResult } from './sync-blob.ts';

export interface UpdateHost extends FileHost {
  /** Posts an encoded update, and returns the server's verdict or throws its refusal. */
  postUpdate(body: Uint8Array<ArrayBuffer>, options: AbortOptions): Promise<UpdateVerdict>;
}

export type UpdateVerdict = Pick<SyncResult, 'status' | 'formerKey'>;

export async function pushVersion(
  host: UpdateHost,
  { header, blob, publicKey }: BlobVersion,
  options: AbortOptions,
): Promise<SyncResult> {
  const hosted = await openHostedBlob(host, header.name, blob, options);
  // Timestamps of different keys cannot be compared, so after a change of key, send it and let the server decide.
  const isWanted = !hosted || !equalBytes(hosted.publicKey, publicKey) || isNewer(header, hosted.header);
  if (!isWanted) {
    const { bytesReceived } = hosted;
    return { status: 'unchanged', header, changed: [], bytesSent: 0, bytesReceived, sectorBytes: 0 };
  }

  const theirBase = (await hosted?.base(options)) ?? new SparseBlob(blob).base();
  await hashSectors(blob, options);
  const changed = diffBases(theirBase, blob.base());
  const patches = changed.map((id) =>
    patchOf(blob, id, hosted?.sectorLength(id) ?? 0, hashAt(theirBase, id)),
  );
  const body = encodePushedUpdate({ header, patches });
  const verdict = await host.postUpdate(body, options).catch(async (error: unknown) => {
    if (!isStowageError(error, 'ROOT_MISMATCH')) throw error;
    // The patches fit only the version that they were made for, and another push may have replaced that.
    const present = await openHostedBlob(host, header.name, blob, options);
    const isSame = present === undefined || (hosted && equalBytes(present.header.root, hosted.header.root));
    throw isSame ? error : sourceChanged(header.name, error);
  });
  return {
    ...verdict,
    header,
    changed: verdict.status === 'updated' ? changed : [],
    bytesSent: body.length,
    bytesReceived: hosted?.bytesReceived ?? 0,
    sectorBytes: patches.reduce((sum, { data }) => sum + data.length, 0),
  };
}

/** If the server's sector is the start of ours, only the bytes after it are sent. */
function patchOf(blob: SparseBlob, id: number, theirLength: number, theirHash: Uint8Array): SectorPatch {
  const keep = equalBytes(hashSector(blob.sector(id).fill(0, theirLength), blob), theirHash)
    ? theirLength
    : 0;
  return { id, keep, data: storedSector(blob, id).subarray(keep) };
}
