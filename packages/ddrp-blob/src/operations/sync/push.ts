/** Sends a version to a server that accepts updates, as a patch against the version that it has. @module */
import { type AbortOptions, equalBytes } from '@x/primitives';
import { diffBases, hashAt } from '../../format/merkle-base.ts';
import { rulesOf } from '../../format/profiles.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import { encodePushedUpdate, type SectorPatch } from '../../format/store/pushed-update.ts';
import { type BlobVersion, storedSector } from '../../format/store/stored-version.ts';
import { isNewer } from '../../format/update-rules.ts';
import { SectorHasher } from '../../hashing/sector-hasher.ts';
import { hashSectors } from '../load-blob.ts';
import { type FileHost, HostedBlob } from './hosted-blob.ts';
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
  const hosted = await HostedBlob.open(host, header.name, blob, rulesOf(blob.profile), options);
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
  const verdict = await host.postUpdate(body, options);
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
  const hasher = new SectorHasher(rulesOf(blob.profile), blob.backend);
  const [startHash] = hasher.hashSectors([blob.sector(id).fill(0, theirLength)]);
  const keep = equalBytes(startHash as Uint8Array, theirHash) ? theirLength : 0;
  return { id, keep, data: storedSector(blob, id).subarray(keep) };
}
