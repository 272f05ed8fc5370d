/** A set of bundles on disk that together hold one folder: `site.part-001.bundle`, `site.part-002.bundle` and so on. @module */
import { appendFile, readdir, truncate } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { concatBytes, createSha256, formatHex } from '@x/primitives';
import {
  type FolderWriter,
  findFileSet,
  type InputsOption,
  withFileErrors,
  withFileSource,
  writeFolderAtomic,
} from '@x/primitives/node';
import { encodeIndex } from '../../format/index-codec.ts';
import { encodeFrame, FRAME_SIZE } from '../../format/layout.ts';
import { encodePart, PART_FIELD_SIZE, type Part, parsePartName, partName } from '../../format/part.ts';
import { forEachInSteps } from '../../format/steps.ts';
import { computeChecksums } from '../../operations/checksums.ts';
import { knownSizeOf, type SplitOptions, startSplit } from '../../operations/upload/split.ts';
import type { BundleFile } from '../../operations/write/bundle-file.ts';
import { checkHasData, type WriteOptions, type WrittenBundle } from '../../operations/write/bundle-writer.ts';
import { writeBundle } from '../../operations/write/write-bundle.ts';

/** Options of {@link writeBundleParts}. */
export interface PartsOptions
  extends SplitOptions,
    InputsOption,
    Omit<WriteOptions, 'layout' | 'reuseBuffers'> {
  /** Replaces an earlier set of parts, and removes those that the new set does not have. */
  readonly overwrite?: boolean | undefined;
}

/** One bundle that {@link writeBundleParts} wrote. */
export interface WrittenPart extends WrittenBundle {
  readonly path: string;
}

/**
 * Writes files as bundles that the bundle service accepts, all or none. For `site.bundle` they are named
 * `site.part-001.bundle` and so on, and each records its place in the set. See `splitFiles` for how the files are divided.
 * @throws {StowageError} `OUTPUT_EXISTS`, and as `splitFiles` and `writeBundle` do.
 * @example
 * ```js
 * import { writeBundleParts } from '@x/gf-bundle/node';
 *
 * const files = ['a', 'b', 'c'].map((name) => ({ name, content: 'text' }));
 * const parts = await writeBundleParts('site.bundle', files, { maxFiles: 2 });
 * console.log(parts.map(({ path }) => path).join()); // site.part-001.bundle,site.part-002.bundle
 * ```
 */
export async function writeBundleParts(
  path: string,
  files: Iterable<BundleFile | File>,
  options: PartsOptions = {},
): Promise<WrittenPart[]> {
  const { overwrite, inputs, signal } = options;
  const { all, place, lists } = startSplit(files, options, PART_FIELD_SIZE);
  await forEachInSteps(all, options, place);
  checkHasData(all.length, dataSizeOf(all), options);
  const named = new Map(lists.map((list, i) => [partName(basename(path), i + 1, lists.length), list]));
  const target = { overwrite, inputs, signal, names: [...named.keys()], replaces: partFinder(path) };
  return writeFolderAtomic(dirname(path), (folder) => writeSet(folder, path, named, options), target);
}

/** The set's identity depends on its last file, so ordinary bundles are written first, and then each gets its record. */
async function writeSet(
  folder: FolderWriter,
  path: string,
  lists: ReadonlyMap<string, BundleFile[]>,
  options: PartsOptions,
): Promise<WrittenPart[]> {
  const total = dataSizeOf([...lists.values()].flat());
  const parts: WrittenPart[] = [];
  const identity = createSha256();
  let before = 0;
  const settings: WriteOptions = {
    ...options,
    layout: 'trailer',
    reuseBuffers: true,
    checksums: false,
    // One part may happen to get only empty files, and the service accepts that.
    allowEmpty: true,
    onProgress: ({ done }) => options.onProgress?.({ done: before + done, total }),
  };
  for (const [name, list] of lists) {
    // An index with hashes stands for its data, which therefore need not be hashed again.
    let toSkip = options.hash === false ? 0 : dataSizeOf(list);
    await folder.writeFile(name, async (sink) => {
      const write = (chunk: Uint8Array): Promise<void> => {
        if (toSkip > 0) toSkip -= chunk.length;
        else identity.update(chunk);
        return sink(chunk);
      };
      parts.push({ ...(await writeBundle(list, write, settings)), path: join(dirname(path), name) });
    });
    before += dataSizeOf(list);
  }
  const set = formatHex(identity.digest());
  for (const [i, written] of parts.entries()) {
    const part = { set, number: i + 1, count: parts.length };
    parts[i] = await addRecord(folder.stagedPath(basename(written.path)), { ...written, part }, options);
  }
  return parts;
}

/** Appends the part's record to the index of the staged file. */
async function addRecord(
  staged: string,
  written: WrittenPart & { readonly part: Part },
  { checksums, signal }: PartsOptions,
): Promise<WrittenPart> {
  const field = encodeIndex([], encodePart(written.part));
  const indexSize = written.indexSize + field.length;
  await withFileErrors('write', written.path, async () => {
    await truncate(staged, written.size - FRAME_SIZE);
    // Flushed, because the older set is removed next, and a power cut must not lose both.
    await appendFile(staged, concatBytes([field, encodeFrame(indexSize, 'trailer')]), { flush: true });
  });
  const result = { ...written, size: written.size + field.length, indexSize };
  if (!checksums) return result;
  const settings = checksums === true ? { signal } : { ...checksums, signal };
  const computed = await withFileSource(staged, (file) => computeChecksums(file, settings));
  return { ...result, checksums: computed.checksums };
}

function dataSizeOf(files: readonly BundleFile[]): number {
  return files.reduce((sum, file) => sum + knownSizeOf(file), 0);
}

/**
 * Lists the paths of the parts that {@link writeBundleParts} has written for `path`, in order. If it was killed
 * while it moved them into place, they are in a hidden folder.
 */
export function findBundleParts(path: string): Promise<string[]> {
  return findFileSet(dirname(path), partFinder(path));
}

function partFinder(path: string): (folder: string) => Promise<string[]> {
  const isPart = (name: string): boolean => parsePartName(name)?.setName === basename(path);
  return async (folder) => (await readdir(folder)).filter(isPart).sort();
}
