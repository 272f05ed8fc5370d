/** Extracting entries as files: all of them, verified, or none. @module */
import { checkInteger, checkLimit, type PathOptions, yieldToEventLoop } from '@x/primitives';
import { type FolderWriter, type InputsOption, writeFolderAtomic } from '@x/primitives/node';
import type { Entry } from '../../format/entry.ts';
import { checkSet, type SetOptions } from '../../operations/read/check-set.ts';
import { type ReadReport, totalSize } from '../../operations/read/entry-verifier.ts';
import { type BundleInputs, toBundles } from '../../operations/read/open-bundle.ts';
import {
  copyLimitOf,
  type ReadEntriesOptions,
  readSelection,
  select,
} from '../../operations/read/read-bundle.ts';

/** Options of {@link extractBundle}. */
export interface ExtractOptions extends ReadEntriesOptions, SetOptions, PathOptions, InputsOption {
  /** Replaces existing files, which keep their permissions. Without it, they are `OUTPUT_EXISTS`. */
  readonly overwrite?: boolean | undefined;
  /** The most bytes to write. Default: the bundles' data plus 1 GiB, which only entries that share bytes can exceed. */
  readonly maxSize?: number | undefined;
}

/** What {@link extractBundle} wrote. */
export interface Extraction extends ReadReport {
  readonly entries: readonly Entry[];
  readonly size: number;
}

/**
 * Extracts one bundle, or a list of them, into `directory`. Names are checked first, and the files
 * appear only once every one of them has been verified. A list must hold whole sets. One part that is passed by
 * itself, or `names` from some parts of one set, are extracted with a warning.
 * @throws {StowageError} `INCOMPLETE_SET`, `UNSAFE_NAME`, `OUTPUT_EXISTS`, `DUPLICATE_NAME`, `LIMIT_EXCEEDED`, and as `readEntries` does.
 * @example
 * ```js
 * import { readFileSync } from 'node:fs';
 * import { writeBundle } from '@x/gf-bundle';
 * import { extractBundle } from '@x/gf-bundle/node';
 * import { createMemorySink } from '@x/primitives';
 *
 * const bundle = createMemorySink();
 * await writeBundle([{ name: 'dir/a.txt', content: 'hello' }], bundle);
 * await extractBundle(bundle.bytes(), 'out');
 * console.log(readFileSync('out/dir/a.txt', 'utf8')); // hello
 * ```
 */
export async function extractBundle(
  input: BundleInputs,
  directory: string,
  options: ExtractOptions = {},
): Promise<Extraction> {
  const { overwrite, portable, inputs, signal, names } = options;
  const bundles = await toBundles(input, options);
  const isChosen = !Array.isArray(input) || names !== undefined;
  const setWarnings = checkSet(bundles, options, isChosen ? 'missing-part' : undefined);
  const selection = select(bundles, names);
  const entries = [...selection.values()].flat();
  const size = totalSize(entries);
  const maxSize = checkInteger('maxSize', options.maxSize ?? copyLimitOf(bundles));
  checkLimit('the size to extract', size, maxSize, 'maxSize');
  await yieldToEventLoop(signal);

  const fill = (folder: FolderWriter): Promise<ReadReport> =>
    readSelection(selection, ({ name }, copyTo) => folder.writeFile(name, copyTo), options, true);
  const target = { overwrite, portable, signal, inputs, names: entries.map(({ name }) => name) };
  const report = await writeFolderAtomic(directory, fill, target);
  return { ...report, warnings: [...setWarnings, ...report.warnings], entries, size };
}
