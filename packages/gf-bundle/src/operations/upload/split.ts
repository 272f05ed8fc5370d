/** Dividing files among bundles that the service accepts. @module */
import { describeValue, StowageError, sizeOf, toInputFile } from '@x/primitives';
import { HASH_SIZE } from '../../format/entry.ts';
import { encodeIndex } from '../../format/index-codec.ts';
import { FRAME_SIZE, sha256Code } from '../../format/layout.ts';
import {
  groupSimilarNames,
  isContentTypeTooLong,
  MAX_CONTENT_TYPE_LENGTH,
} from '../../format/service-database.ts';
import { checkEntries, type UploadLimits, uploadLimitsOf } from '../../format/service-limits.ts';
import { forEachInSteps, runAtOnce, type Steps } from '../../format/steps.ts';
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
  return runAtOnce(splitInSteps(files, options, 0));
}

/** @param reserved the bytes that each index needs besides its entries. */
export function* splitInSteps(
  files: Iterable<BundleFile | File>,
  options: SplitOptions,
  reserved: number,
): Steps<BundleFile[][]> {
  const { maxFiles, maxSize } = uploadLimitsOf(options);
  const all = Array.from(files, (file) => withAcceptedType(toInputFile(file), options));
  checkUniqueNames(all);
  checkEntries(all.map((file) => ({ name: file.name, size: knownSizeOf(file) })));
  const groupOf = new Map(
    groupSimilarNames(all).flatMap((group) => group.map((file) => [file, group] as const)),
  );
  const parts: Draft[] = [];
  let firstWithRoom = 0;

  yield* forEachInSteps(all, (file) => {
    const size = knownSizeOf(file);
    const group = groupOf.get(file);
    for (let at = firstWithRoom; ; at++) {
      const part = parts[at] ?? { files: [], groups: new Set(), dataSize: 0, indexSize: reserved };
      parts[at] = part;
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
      if (part.files.length === 0) throw tooLarge(file, bundleSize, maxSize);
      if (at === firstWithRoom) firstWithRoom++;
    }
  });
  return parts.map((part) => part.files);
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
  throw new StowageError(
    'INVALID_ARGUMENT',
    `${describeValue(file.name)} is a stream, so splitting needs its size`,
  );
}

/** The bytes that a file adds to the index, with its hash. */
function indexSizeOf(file: BundleFile, offset: number, size: number): number {
  const hash = new Uint8Array(HASH_SIZE);
  return encodeIndex([{ ...metadataOf(file), offset, size, hash, hashAlgorithm: sha256Code('trailer') }])
    .length;
}

function tooLarge({ name }: BundleFile, bundleSize: number, maxSize: number): StowageError {
  const problem = `a bundle of ${describeValue(name)} alone has ${bundleSize} bytes`;
  return new StowageError('LIMIT_EXCEEDED', `${problem}, over the limit of ${maxSize} (maxSize raises it)`, {
    details: { limit: maxSize, option: 'maxSize' },
  });
}
