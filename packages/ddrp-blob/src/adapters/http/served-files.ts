/** Presents any replica as the files of a store. @module */
import { type ByteSource, collectBytes, encodeUtf8, toByteSource } from '@x/primitives';
import { encodeSectorIndex } from '../../format/store/sector-index.ts';
import {
  fileOf,
  formatMarker,
  formatNames,
  MARKER_FILE,
  NAMES_FILE,
} from '../../format/store/store-files.ts';
import { type BlobVersion, encodeVersion } from '../../format/store/stored-version.ts';
import type { ListableReplica, OpenFile } from '../../operations/replica.ts';
import { limitConcurrency } from '../../operations/sync/concurrency-limit.ts';

/** Returns a function that opens a file by its name in a URL, or returns nothing if there is no such file. */
export function servedFiles(replica: ListableReplica): (file: string) => Promise<OpenFile | undefined> {
  const nameByFile = new Map<string, string>();
  const hashedNames = new Set<string>();
  const whenFree = limitConcurrency();

  /** Only a name that the replica lists is served, so a request can never reach any other file. */
  async function nameOf(blobFile: string): Promise<string | undefined> {
    if (!nameByFile.has(blobFile)) {
      for (const name of (await replica.names()).filter((listed) => !hashedNames.has(listed))) {
        hashedNames.add(name);
        nameByFile.set(fileOf(name, 'blob'), name);
      }
    }
    return nameByFile.get(blobFile);
  }

  async function encode(name: string, kind: 'blob' | 'index'): Promise<OpenFile | undefined> {
    const version = await whenFree(() => replica.load(name));
    if (version === undefined) return undefined;
    return inMemory(kind === 'blob' ? blobFileOf(version) : encodeSectorIndex(version.blob));
  }

  return async (file) => {
    if (file === MARKER_FILE) return inMemory(encodeUtf8(formatMarker(replica.profile)));
    if (file === NAMES_FILE) return inMemory(encodeUtf8(formatNames(await replica.names())));
    const [, hash, extension] = /^([0-9a-f]{64})\.(blob|index)$/.exec(file) ?? [];
    const name = hash && (await nameOf(`${hash}.blob`));
    if (!name) return undefined;
    const kind = extension as 'blob' | 'index';
    return (await replica.openFile?.(name, kind)) ?? encode(name, kind);
  };
}

function inMemory(content: Uint8Array | ByteSource): OpenFile {
  return { ...toByteSource(content), close: async () => {} };
}

/** Encodes one sector at a time as the file is read, so that no client needs a copy of the whole blob. */
function blobFileOf(version: BlobVersion): ByteSource {
  async function* stream(offset: number, length: number): AsyncGenerator<Uint8Array> {
    let position = 0;
    for (const part of encodeVersion(version)) {
      if (position >= offset + length) return;
      const wanted = part.subarray(Math.max(0, offset - position), offset + length - position);
      if (wanted.length > 0) yield wanted;
      position += part.length;
    }
  }

  let size = 0;
  for (const part of encodeVersion(version)) size += part.length;
  return { size, stream, read: (offset, length) => collectBytes(stream(offset, length)) };
}
