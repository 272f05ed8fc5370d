/** Reading several bundles as one list of files. @module */
import { StowageError } from '@x/primitives';
import { type Entry, Warnings } from '../../format/entry.ts';
import { checkUniqueNames } from '../write/bundle-file.ts';
import { type ReadOptions, type ReadReport, totalSize } from './entry-verifier.ts';
import { type Bundle, type BundleInput, entryNotFound, type OpenOptions, toBundle } from './open-bundle.ts';
import { type EntryVisitor, readEntries } from './read-bundle.ts';

/** The entries to read from one bundle. */
export interface Selection {
  readonly bundle: Bundle;
  readonly entries: readonly Entry[];
}

export async function toBundles(
  input: BundleInput | readonly BundleInput[],
  options: OpenOptions,
): Promise<Bundle[]> {
  const bundles: Bundle[] = [];
  for (const one of Array.isArray(input) ? input : [input]) bundles.push(await toBundle(one, options));
  if (bundles.length === 0) throw new StowageError('INVALID_ARGUMENT', 'the list of bundles is empty');
  return bundles;
}

/** Selects the named entries, or all. Each must be in exactly one bundle. */
export function selectFromEach(
  bundles: readonly Bundle[],
  names: readonly string[] | undefined,
): Selection[] {
  const wanted = names && [...new Set(names)];
  const selections = bundles.map((bundle) => ({
    bundle,
    entries: wanted?.flatMap((name) => bundle.find(name) ?? []) ?? bundle.entries,
  }));
  const found = checkUniqueNames(selections.flatMap(({ entries }) => entries));
  const missing = wanted?.find((name) => !found.has(name));
  if (missing !== undefined) throw entryNotFound(missing, bundles);
  return selections;
}

export async function readSelections(
  selections: readonly Selection[],
  visit: EntryVisitor,
  options: ReadOptions,
): Promise<ReadReport> {
  const total = totalSize(selections.flatMap(({ entries }) => entries));
  const warnings = new Warnings();
  let verified = 0;
  let unverified = 0;
  let before = 0;
  for (const { bundle, entries } of selections) {
    const report = await readEntries(bundle, visit, {
      ...options,
      names: entries === bundle.entries ? undefined : entries.map(({ name }) => name),
      onProgress: ({ done }) => options.onProgress?.({ done: before + done, total }),
    });
    before += totalSize(entries);
    verified += report.verified;
    unverified += report.unverified;
    for (const { reason, message, count } of report.warnings) warnings.add(reason, () => message, count);
  }
  return { verified, unverified, warnings: warnings.list() };
}
