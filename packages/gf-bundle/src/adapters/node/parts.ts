/** A set of bundles on disk that together hold one folder: `site.part-001.bundle`, `site.part-002.bundle` and so on. @module */
import { readdir, rm } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { escapeText, StowageError, sizeOf } from '@x/primitives';
import { withFileErrors, writeFolderAtomic } from '@x/primitives/node';
import { runCancellably } from '../../format/steps.ts';
import { type SplitOptions, splitInSteps } from '../../operations/upload/split.ts';
import type { BundleFile } from '../../operations/write/bundle-file.ts';
import { checkHasData, type WriteOptions, type WrittenBundle } from '../../operations/write/bundle-writer.ts';
import { writeBundle } from '../../operations/write/write-bundle.ts';

/** Options of {@link writeBundleParts}. */
export interface PartsOptions extends SplitOptions, Omit<WriteOptions, 'layout' | 'reuseBuffers'> {
  /** Replaces an earlier set of parts, and removes those that the new set does not have. */
  readonly overwrite?: boolean | undefined;
}

/** One bundle that {@link writeBundleParts} wrote. */
export interface WrittenPart extends WrittenBundle {
  readonly path: string;
}

/**
 * Writes files as bundles that the bundle service accepts, all or none. For `site.bundle` they are named
 * `site.part-001.bundle` and so on. See `splitFiles` for how the files are divided.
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
  files: Iterable<BundleFile>,
  options: PartsOptions = {},
): Promise<WrittenPart[]> {
  const { overwrite, onProgress } = options;
  const lists = await runCancellably(splitInSteps(files, options), options.signal);
  const total = lists.flat().reduce((sum, file) => sum + (file.size ?? sizeOf(file.content) ?? 0), 0);
  checkHasData(lists.length, total, options);
  const earlier = await findBundleParts(path);
  if (earlier[0] !== undefined && !overwrite) {
    throw new StowageError('OUTPUT_EXISTS', `${escapeText(earlier[0])} already exists`);
  }

  const parts: WrittenPart[] = [];
  let before = 0;
  const settings: WriteOptions = {
    ...options,
    layout: 'trailer',
    reuseBuffers: true,
    // One part may happen to get only empty files, and the service accepts that.
    allowEmpty: true,
    onProgress: ({ done }) => onProgress?.({ done: before + done, total }),
  };
  await writeFolderAtomic(
    dirname(path),
    async (folder) => {
      for (const [i, list] of lists.entries()) {
        const name = partName(path, String(i + 1).padStart(Math.max(3, String(lists.length).length), '0'));
        await folder.writeFile(name, async (sink) => {
          const written = await writeBundle(list, sink, settings);
          parts.push({ ...written, path: join(dirname(path), name) });
          before += written.dataSize;
        });
      }
    },
    { overwrite, signal: options.signal },
  );
  // A leftover part would be uploaded or extracted along with the new ones.
  for (const stale of earlier.filter((old) => !parts.some((part) => part.path === old))) {
    await withFileErrors('remove', stale, () => rm(stale));
  }
  return parts;
}

/** Lists the paths of the parts that {@link writeBundleParts} has written for `path`, in order. */
export async function findBundleParts(path: string): Promise<string[]> {
  const names = await readdir(dirname(path)).catch(() => []);
  const numberAt = `${basename(path, extname(path))}.part-`.length;
  const isPart = (name: string): boolean => {
    const [number] = /^\d{3,}/.exec(name.slice(numberAt)) ?? [];
    return number !== undefined && name === partName(path, number);
  };
  return names
    .filter(isPart)
    .sort()
    .map((name) => join(dirname(path), name));
}

function partName(path: string, number: string): string {
  return `${basename(path, extname(path))}.part-${number}${extname(path)}`;
}
