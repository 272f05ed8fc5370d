/** Presents any replica as the files of a store. @module */
import { concatBytes, encodeUtf8 } from '@x/primitives';
import { encodeSectorIndex } from '../../format/sector-index.ts';
import { fileOf, formatMarker, formatNames, MARKER_FILE, NAMES_FILE } from '../../format/store-files.ts';
import { encodeVersion } from '../../format/stored-version.ts';
import type { ListableReplica } from '../../operations/replica.ts';

type EncodedFiles = Readonly<Record<'blob' | 'index', Uint8Array>>;

/** One sync makes several requests for a name, so its encoded files are kept: at most 16 MiB each. */
const CACHED_NAMES = 4;

/** Returns a function from a file's name to its bytes, if the replica has that file. */
export function servedFiles(replica: ListableReplica): (file: string) => Promise<Uint8Array | undefined> {
  const nameByFile = new Map<string, string>();
  const hashedNames = new Set<string>();
  const cache = new Map<string, { revision: string; files: Promise<EncodedFiles | undefined> }>();

  async function nameOf(blobFile: string): Promise<string | undefined> {
    if (!nameByFile.has(blobFile)) {
      for (const name of (await replica.names()).filter((listed) => !hashedNames.has(listed))) {
        hashedNames.add(name);
        nameByFile.set(fileOf(name, 'blob'), name);
      }
    }
    return nameByFile.get(blobFile);
  }

  async function encode(name: string): Promise<EncodedFiles | undefined> {
    const version = await replica.load(name);
    return (
      version && { blob: concatBytes([...encodeVersion(version)]), index: encodeSectorIndex(version.blob) }
    );
  }

  async function filesOf(name: string): Promise<EncodedFiles | undefined> {
    const revision = await replica.revision?.(name);
    if (revision === undefined) return encode(name);
    const known = cache.get(name);
    const entry = known?.revision === revision ? known : { revision, files: encode(name) };
    // Setting it again makes it the most recently used.
    cache.delete(name);
    cache.set(name, entry);
    for (const oldest of [...cache.keys()].slice(0, -CACHED_NAMES)) cache.delete(oldest);
    entry.files.catch(() => cache.delete(name));
    return entry.files;
  }

  return async (file) => {
    if (file === MARKER_FILE) return encodeUtf8(formatMarker(replica.profile));
    if (file === NAMES_FILE) return encodeUtf8(formatNames(await replica.names()));
    const [, hash, extension] = /^([0-9a-f]{64})\.(blob|index)$/.exec(file) ?? [];
    const name = hash && (await nameOf(`${hash}.blob`));
    return name ? (await filesOf(name))?.[extension as keyof EncodedFiles] : undefined;
  };
}
