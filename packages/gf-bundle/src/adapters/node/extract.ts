/** Extracting entries as files: all of them, verified, or none. @module */
import {
  checkInteger,
  checkLimit,
  describeValue,
  type PathOptions,
  StowageError,
  yieldToEventLoop,
} from '@x/primitives';
import { writeFolderAtomic } from '@x/primitives/node';
import { type Entry, Warnings } from '../../format/entry.ts';
import { type ReadReport, totalSize } from '../../operations/read/entry-verifier.ts';
import { type Bundle, type BundleInput, entryNotFound, toBundle } from '../../operations/read/open-bundle.ts';
import { type ReadEntriesOptions, readEntries } from '../../operations/read/read-bundle.ts';

/** Options of {@link extractBundle}. */
export interface ExtractOptions extends ReadEntriesOptions, PathOptions {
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
 * appear only once every one of them has been verified.
 * @throws {StowageError} `UNSAFE_NAME`, `OUTPUT_EXISTS`, `DUPLICATE_NAME`, `LIMIT_EXCEEDED`, and as `readEntries` does.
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
  const { overwrite, portable, onProgress, signal } = options;
  const bundles: Bundle[] = [];
  for (const one of Array.isArray(input) ? input : [input]) bundles.push(await toBundle(one, options));
  const selections = selectFromEach(bundles, options.names);
  const entries = selections.flat();
  const size = totalSize(entries);
  const dataSize = bundles.reduce((sum, bundle) => sum + bundle.dataSize, 0);
  checkLimit(
    'the size to extract',
    size,
    checkInteger('maxSize', options.maxSize ?? dataSize + 2 ** 30),
    'maxSize',
  );
  await yieldToEventLoop(signal);

  const warnings = new Warnings();
  let [verified, unverified, before] = [0, 0, 0];
  await writeFolderAtomic(
    directory,
    async (folder) => {
      for (const [i, bundle] of bundles.entries()) {
        const selection = selections[i] as readonly Entry[];
        const report = await readEntries(bundle, ({ name }, copyTo) => folder.writeFile(name, copyTo), {
          ...options,
          names: options.names && selection.map(({ name }) => name),
          onProgress: ({ done }) => onProgress?.({ done: before + done, total: size }),
        });
        before += totalSize(selection);
        verified += report.verified;
        unverified += report.unverified;
        warnings.merge(report.warnings);
      }
    },
    { overwrite, portable, signal, names: entries.map(({ name }) => name) },
  );
  return { verified, unverified, warnings: warnings.list(), entries, size };
}

/** The entries to take from each bundle. Every wanted name must be in exactly one. */
function selectFromEach(
  bundles: readonly Bundle[],
  names: readonly string[] | undefined,
): (readonly Entry[])[] {
  if (bundles.length === 0) throw new StowageError('INVALID_ARGUMENT', 'the list of bundles is empty');
  const wanted = names && [...new Set(names)];
  const selections = bundles.map(
    (bundle) => wanted?.flatMap((name) => bundle.find(name) ?? []) ?? bundle.entries,
  );
  const found = new Set<string>();
  for (const { name } of selections.flat()) {
    if (found.has(name)) {
      throw new StowageError(
        'DUPLICATE_NAME',
        `two of the bundles have an entry named ${describeValue(name)}`,
      );
    }
    found.add(name);
  }
  const missing = wanted?.find((name) => !found.has(name));
  if (missing !== undefined) throw entryNotFound(missing);
  return selections;
}
