/** A bundle's entries as files: all of them, verified, or none. @module */
import { checkInteger, checkLimit, type PathOptions } from '@x/primitives';
import { writeFolderAtomic } from '@x/primitives/node';
import type { Entry } from '../../format/entry.ts';
import { type ReadReport, totalSize } from '../../operations/read/entry-verifier.ts';
import { type BundleInput, toBundle } from '../../operations/read/open-bundle.ts';
import { type ReadEntriesOptions, readEntries, selectEntries } from '../../operations/read/read-bundle.ts';

export interface ExtractOptions extends ReadEntriesOptions, PathOptions {
  /** Replaces existing files. Without it, they are `OUTPUT_EXISTS`. */
  readonly overwrite?: boolean | undefined;
  /** The most bytes to write. Default: 1 GiB over the bundle's data, which only aliases can pass. */
  readonly maxSize?: number | undefined;
}

export interface Extraction extends ReadReport {
  readonly entries: readonly Entry[];
  readonly size: number;
}

/**
 * Checks every name against the rules and against what `directory` holds, writes the entries to a
 * hidden folder, and moves them into place once all have passed.
 * @throws {StowageError} `UNSAFE_NAME`, `OUTPUT_EXISTS`, `LIMIT_EXCEEDED`, and as `readEntries` does.
 */
export async function extractBundle(
  input: BundleInput,
  directory: string,
  options: ExtractOptions = {},
): Promise<Extraction> {
  const { overwrite, portable } = options;
  const bundle = await toBundle(input, options);
  const entries = selectEntries(bundle, options.names);
  const names = entries.map(({ name }) => name);
  const size = totalSize(entries);
  const limit = checkInteger('maxSize', options.maxSize ?? bundle.dataSize + 2 ** 30);
  checkLimit('the size to extract', size, limit, 'maxSize');
  const report = await writeFolderAtomic(
    directory,
    (folder) => readEntries(bundle, ({ name }, copyTo) => folder.writeFile(name, copyTo), options),
    { overwrite, portable, names },
  );
  return { ...report, entries, size };
}
