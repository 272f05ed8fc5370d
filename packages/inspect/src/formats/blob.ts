/** DDRP blobs. @module */
import {
  blobSize,
  createMemoryReplica,
  createSigner,
  generateKey,
  type ListableReplica,
  readBlob,
  writeBlob,
} from '@x/ddrp-blob';
import { openFiles } from '@x/ddrp-blob/files';
import { collectBytes, type Files, formatHex, parseHex, StowageError } from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import { type Format, type OpenFilesOptions, onlyOne, type Trial } from './format.ts';

export const BLOB: Format = {
  // A store is a folder, and every other URL is a file's.
  address: /^https?:\/\/[^/?#]+(\/|\/[^?#]*\/)?$/i,
  openAddresses: (urls, options) => openStoreFiles(onlyOne(urls, 'blob store'), options),
  trial: { protocol: 'ddrp-blob', network: 'DDRP', partName: 'sector', layOut },
};

export function openStoreFiles(store: ListableReplica | string, options: OpenFilesOptions): Promise<Files> {
  const owner =
    options.trusted === undefined ? undefined : parseHex(options.trusted, "the owner's public key", 33);
  return openFiles(store, { ...options, owner });
}

/** Writes the raw bytes, without a recorded length, so that a file may fill the blob. */
async function layOut({ name, source, signal }: Trial) {
  if (source.size > blobSize()) {
    throw new StowageError('OUT_OF_BOUNDS', `a blob holds at most ${blobSize() / 2 ** 20} MiB`);
  }
  const signer = createSigner(generateKey());
  const [replica, bytes] = [createMemoryReplica(), await collectBytes(source, { signal })];
  await writeBlob(replica, 'compare', (empty) => empty.write(0, bytes), { signer, signal });
  const { blob, header } = await readBlob(replica, 'compare', { owner: signer.publicKey, signal });
  const files = createFiles({
    trust: 'identifier',
    items: [{ name, type: 'file' }],
    readAll: (_, write) => write(blob.read(0, source.size)),
  });
  const { sectorSize } = blob;
  let parts = 0;
  for (let offset = 0; offset < source.size; offset += sectorSize) {
    if (!blob.isClear(offset, sectorSize)) parts++;
  }
  return { files, id: formatHex(header.root), parts, storedSize: parts * sectorSize, cost: null };
}
