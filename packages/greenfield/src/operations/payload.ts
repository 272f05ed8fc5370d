/** The bytes of an object: checked and hashed in one reading, and read again for the upload. @module */
import {
  type Bundle,
  type BundleFile,
  computeChecksums,
  type Entry,
  type ObjectChecksums,
  openBundle,
  verifyBundle,
  writeBundle,
} from '@x/gf-bundle';
import { withReusedBuffers } from '@x/gf-bundle/internal';
import {
  type ByteSource,
  bufferResponse,
  type Content,
  checkLimit,
  describeValue,
  isRereadable,
  type KeyGuard,
  type RandomAccess,
  StowageError,
  sizeOf,
  toInputFile,
  type WorkOptions,
} from '@x/primitives';
import type { StorageLimits } from '../format/replies.ts';

/** An object to store: files that are packed into a bundle on the way, or a finished bundle. */
export type BundleSource =
  | { readonly name: string; readonly files: Iterable<BundleFile | File> }
  | { readonly name: string; readonly bundle: RandomAccess };

export interface Payload extends Pick<ObjectChecksums, 'size' | 'checksums'> {
  readonly name: string;
  /** One after another, these are the object's bytes. */
  readonly contents: readonly Content[];
}

/** A source whose content can be read twice, and has a known size. */
export interface Listing {
  readonly name: string;
  /** The files to pack, or the entries of the finished bundle. */
  readonly files: readonly BundleFile[];
  readonly finished?: Bundle;
  /** Of the finished bundle, or of the files alone. */
  readonly size: number;
}

export async function listSource(source: BundleSource, { signal }: WorkOptions): Promise<Listing> {
  const { name } = source;
  if ('bundle' in source) {
    const finished = await openBundle(source.bundle, { signal });
    const files = finished.entries.map((entry) => ({ ...entry, content: contentOf(finished, entry) }));
    return { name, files, finished, size: finished.size };
  }
  if (source.files?.[Symbol.iterator] === undefined)
    throw new StowageError('INVALID_ARGUMENT', `${describeValue(name)} needs a list of files, or a bundle`);
  const files: BundleFile[] = [];
  let size = 0;
  for (const given of source.files) {
    const file: BundleFile = toInputFile(given);
    const content = await bufferResponse(file.content, { signal });
    const itsSize = file.size ?? sizeOf(content);
    if (itsSize === undefined || !isRereadable(content)) {
      const message = `${describeValue(file.name)} must be read twice, so it cannot be a stream; give bytes, a Blob or a file`;
      throw new StowageError('INVALID_ARGUMENT', message);
    }
    // Nothing here keeps a chunk, and a new buffer for each would slow every reading down.
    const isSource = typeof content === 'object' && 'read' in content;
    files.push({ ...file, content: isSource ? withReusedBuffers(content) : content, size: itsSize });
    size += itsSize;
  }
  return { name, files, size };
}

function contentOf({ source, dataOffset }: Bundle, { offset, size }: Entry): ByteSource {
  return {
    size,
    read: (start, length, options) => source.read(dataOffset + offset + start, length, options),
  };
}

/** @throws {StowageError} `KEY_IN_CONTENT` if the key is in a file, a name or a tag. */
export async function guardKey(
  keyGuard: KeyGuard | undefined,
  listings: readonly Listing[],
  options: WorkOptions,
): Promise<void> {
  const files = listings.flatMap((listing) => listing.files);
  const tags = files.flatMap(({ tags = {} }) => (tags instanceof Map ? [...tags] : Object.entries(tags)));
  const labels = { name: 'a name or a tag', content: [listings.map(({ name }) => name), tags].join() };
  // The guard looks into a zip file only if it is given alone, so bundles go by entry. A gap is in no entry.
  const withGaps = listings.flatMap(({ name, finished }) =>
    finished?.warnings.some(({ reason }) => reason === 'gap') ? [{ name, content: finished.source }] : [],
  );
  await keyGuard?.([labels, ...files, ...withGaps], options);
}

export function checkSize(name: string, size: number, { maxObjectSize }: StorageLimits): void {
  checkLimit(`the size of ${describeValue(name)}`, size, maxObjectSize);
}

export async function preparePayload(
  { name, files, finished, size: dataSize }: Listing,
  limits: StorageLimits,
  { signal, onProgress }: WorkOptions,
): Promise<Payload> {
  if (finished !== undefined) {
    await verifyBundle(finished, { signal });
    const { size, checksums } = await computeChecksums(finished.source, { ...limits, signal, onProgress });
    return { name, size, checksums, contents: [finished.source] };
  }

  // A bundle is its files and then its index, so only the index has to be kept.
  const index: Uint8Array[] = [];
  let written = 0;
  function keepIndex(chunk: Uint8Array): void {
    if (written + chunk.length > dataSize)
      index.push(new Uint8Array(chunk.subarray(Math.max(0, dataSize - written))));
    written += chunk.length;
  }
  const options = { checksums: limits, reuseBuffers: true, signal, onProgress };
  const { size, checksums = [] } = await writeBundle(files, keepIndex, options);
  checkSize(name, size, limits);
  return { name, size, checksums, contents: [...files, index] };
}
