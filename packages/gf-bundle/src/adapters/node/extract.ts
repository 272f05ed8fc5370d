/** Extracting entries as files: all of them, verified, or none. @module */
import { checkInteger, checkLimit, type PathOptions, yieldToEventLoop } from '@x/primitives';
import { type FolderWriter, writeFolderAtomic } from '@x/primitives/node';
import type { Entry } from '../../format/entry.ts';
import { parsePartName } from '../../format/part.ts';
import { checkSet, findSetProblem, type SetOptions } from '../../operations/read/check-set.ts';
import { type ReadReport, totalSize } from '../../operations/read/entry-verifier.ts';
import type { Bundle, BundleInput } from '../../operations/read/open-bundle.ts';
import type { ReadEntriesOptions } from '../../operations/read/read-bundle.ts';
import { readSelections, selectFromEach, toBundles } from '../../operations/read/read-set.ts';
import { findBundleParts } from './parts.ts';

/** Options of {@link extractBundle}. */
export interface ExtractOptions extends ReadEntriesOptions, SetOptions, PathOptions {
  /** Replaces existing files, which keep their permissions. Without it, they are `OUTPUT_EXISTS`. */
  readonly overwrite?: boolean | undefined;
  /** The most bytes to write. Default: the bundles' data plus 1 GiB, which only entries that share bytes can exceed. */
  readonly maxSize?: number | undefined;
  /** Files that must not be replaced, even with `overwrite`. The bundles' own files never are. */
  readonly inputs?: readonly string[] | undefined;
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
  input: BundleInput | readonly BundleInput[],
  directory: string,
  options: ExtractOptions = {},
): Promise<Extraction> {
  const { overwrite, portable, signal, names } = options;
  const bundles = await toBundles(input, options);
  const isChosen = !Array.isArray(input) || (await isChoiceFromSet(bundles, names));
  const setWarnings = checkSet(bundles, isChosen ? { partial: true } : options);
  const selections = selectFromEach(bundles, names);
  const entries = selections.flatMap((selection) => selection.entries);
  const size = totalSize(entries);
  const dataSize = bundles.reduce((sum, bundle) => sum + bundle.dataSize, 0);
  const maxSize = checkInteger('maxSize', options.maxSize ?? dataSize + 2 ** 30);
  checkLimit('the size to extract', size, maxSize, 'maxSize');
  await yieldToEventLoop(signal);

  const fill = (folder: FolderWriter): Promise<ReadReport> =>
    readSelections(selections, ({ name }, copyTo) => folder.writeFile(name, copyTo), options);
  const inputs = [...(options.inputs ?? []), ...bundles.flatMap(({ fileName }) => fileName ?? [])];
  const target = { overwrite, portable, signal, inputs, names: entries.map(({ name }) => name) };
  const report = await writeFolderAtomic(directory, fill, target);
  return { ...report, warnings: [...setWarnings, ...report.warnings], entries, size };
}

async function isChoiceFromSet(
  bundles: readonly Bundle[],
  names: readonly string[] | undefined,
): Promise<boolean> {
  if (names !== undefined) return findSetProblem(bundles)?.details.reason !== 'mixed';
  if (bundles.length > 1 || bundles[0]?.fileName === undefined) return false;
  // A part with no other beside it is what `site.part-*` matches when the rest are lost.
  const setName = parsePartName(bundles[0].fileName)?.setName;
  return setName === undefined || (await findBundleParts(setName)).length !== 1;
}
