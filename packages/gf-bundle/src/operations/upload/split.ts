/** Dividing files among bundles that the service accepts. @module */
import { checkLimit, describeValue, StowageError, sizeOf, toInputFile } from '@x/primitives';
import { HASH_SIZE } from '../../format/entry.ts';
import { encodeIndex } from '../../format/index-codec.ts';
import { FRAME_SIZE, sha256Code } from '../../format/layout.ts';
import {
  groupSimilarNames,
  isContentTypeTooLong,
  MAX_CONTENT_TYPE_LENGTH,
} from '../../format/service-database.ts';
import { checkEntries, type UploadLimits, uploadLimitsOf } from '../../format/service-limits.ts';
import { type BundleFile, checkUniqueNames, metadataOf } from '../write/bundle-file.ts';

/** Options of {@link splitFiles}. */
export interface SplitOptions extends UploadLimits {
  /** Called for each file whose content type was replaced. */
  readonly onRetype?: ((name: string, message: string) => void) | undefined;
}

interface Draft {
  readonly files: BundleFile[];
  /** The groups of similar names that already have a file in this part. */
  readonly groups: Set<unknown>;
  dataSize: number;
  indexSize: number;
}

const GENERIC_TYPE = 'application/octet-stream';

/**
 * Divides files, in their order, into lists that each make a bundle within the service's limits: by default
 * 1,000 files and 1 GiB. Names that differ only in case or accents go into different lists, and a content
 * type that is too long for the service becomes `application/octet-stream`. No content is read.
 * @throws {StowageError} `LIMIT_EXCEEDED` for a file over 16 MiB; `INVALID_ARGUMENT` for a stream without `size`.
 * @example
 * ```js
 * import { splitFiles } from '@x/gf-bundle';
 *
 * const files = Array.from({ length: 2500 }, (_, i) => ({ name: `${i}.txt`, content: 'text' }));
 * console.log(splitFiles(files).map((part) => part.length).join()); // 1000,1000,500
 * ```
 */
export function splitFiles(files: Iterable<BundleFile | File>, options: SplitOptions = {}): BundleFile[][] {
  const { all, place, lists } = startSplit(files, options, 0);
  for (const file of all) place(file);
  return lists;
}

/**
 * Checks the files. The caller then passes each of `all` to `place`, which puts it in one of the `lists`.
 * @param reserved the bytes that each index needs besides its entries.
 */
export function startSplit(
  files: Iterable<BundleFile | File>,
  options: SplitOptions,
  reserved: number,
): { all: BundleFile[]; place(file: BundleFile): void; lists: BundleFile[][] } {
  const { maxFiles, maxSize } = uploadLimitsOf(options);
  const all = Array.from(files, (file) => withAcceptedType(toInputFile(file), options));
  checkUniqueNames(all);
  checkEntries(all.map((file) => ({ name: file.name, size: knownSizeOf(file) })));
  const groupOf = new Map(
    groupSimilarNames(all).flatMap((group) => group.map((file) => [file, group] as const)),
  );
  const parts: Draft[] = [];
  const lists: BundleFile[][] = [];
  let firstWithRoom = 0;

  function place(file: BundleFile): void {
    const size = knownSizeOf(file);
    const group = groupOf.get(file);
    for (let at = firstWithRoom; ; at++) {
      const part = parts[at] ?? { files: [], groups: new Set(), dataSize: 0, indexSize: reserved };
      parts[at] = part;
      lists[at] = part.files;
      if (group !== undefined && part.groups.has(group)) continue;
      const indexSize = part.indexSize + indexSizeOf(file, part.dataSize, size);
      const bundleSize = part.dataSize + size + indexSize + FRAME_SIZE;
      if (part.files.length < maxFiles && bundleSize <= maxSize) {
        part.files.push(file);
        part.groups.add(group);
        part.dataSize += size;
        part.indexSize = indexSize;
        break;
      }
      if (part.files.length === 0) {
        checkLimit(
          `the size of a bundle of ${describeValue(file.name)} alone`,
          bundleSize,
          maxSize,
          'maxSize',
        );
      }
      if (at === firstWithRoom) firstWithRoom++;
    }
  }
  return { all, place, lists };
}

function withAcceptedType(file: BundleFile, { onRetype }: SplitOptions): BundleFile {
  const { name, contentType } = metadataOf(file);
  if (!isContentTypeTooLong(contentType)) return file;
  const reason = `its own type is over the service's ${MAX_CONTENT_TYPE_LENGTH} characters`;
  onRetype?.(name, `${describeValue(name)} gets the content type ${GENERIC_TYPE}, because ${reason}`);
  return { ...file, contentType: GENERIC_TYPE };
}

export function knownSizeOf(file: BundleFile): number {
  const size = sizeOf(file);
  if (size !== undefined) return size;
  throw new StowageError('INVALID_ARGUMENT', `splitting needs the size of ${describeValue(file.name)}`);
}

/** The bytes that a file adds to the index, with its hash. */
function indexSizeOf(file: BundleFile, offset: number, size: number): number {
  const hash = new Uint8Array(HASH_SIZE);
  const entry = { ...metadataOf(file), offset, size, hash, hashAlgorithm: sha256Code('trailer') };
  return encodeIndex([entry]).length;
}
