/** Verified reading of one entry, of several, and of a whole bundle. @module */
import { type ByteSink, type Sink, withSink } from '@x/primitives';
import type { BundleWarning, Entry } from '../../format/entry.ts';
import { inDataOrder } from '../../format/index-check.ts';
import { withReusedBuffers } from '../buffer-reuse.ts';
import { scanEntries } from './entry-scanner.ts';
import { EntryVerifier, type ReadOptions, type ReadReport } from './entry-verifier.ts';
import { type Bundle, type BundleInput, requireEntry, toBundle } from './open-bundle.ts';

/** Options of {@link readEntries}. */
export interface ReadEntriesOptions extends ReadOptions {
  /** The entries to read. Default: all. */
  readonly names?: readonly string[] | undefined;
}

/** An entry that has been read, and whether it was verified. */
export interface EntryReport extends Entry {
  /** `unverified` when the bundle has no SHA-256 for the entry. */
  readonly verdict: 'verified' | 'unverified';
  readonly warnings: readonly BundleWarning[];
}

/** Called for each entry. `copyTo(sink)` streams the entry to a sink, and resolves once its hash has been checked. */
export type EntryVisitor = (entry: Entry, copyTo: (sink: Sink) => Promise<void>) => unknown;

/**
 * Streams one entry. Its hash is known only at the end: if this throws, discard what the sink received.
 * @throws {StowageError} `ENTRY_NOT_FOUND`, `HASH_MISMATCH`, and as `openBundle` does.
 * @example
 * ```js
 * import { readEntry, writeBundle } from '@x/gf-bundle';
 * import { createMemorySink } from '@x/primitives';
 *
 * const file = createMemorySink();
 * await writeBundle([{ name: 'a.txt', content: 'hello' }], file);
 * const entry = createMemorySink();
 * const { verdict } = await readEntry(file.bytes(), 'a.txt', entry);
 * console.log(entry.text(), verdict); // hello verified
 * ```
 */
export async function readEntry(
  input: BundleInput,
  name: string,
  sink: Sink,
  options: ReadOptions = {},
): Promise<EntryReport> {
  return withSink(sink, options, async (write) => {
    const bundle = await toBundle(input, options);
    const report = await readEntries(bundle, (_, copyTo) => copyTo(write), { ...options, names: [name] });
    const verdict = report.verified === 1 ? 'verified' : 'unverified';
    return { ...requireEntry(bundle, name), verdict, warnings: report.warnings };
  });
}

/**
 * Streams entries in the order in which they are stored, and stops at the first that fails. Adjacent entries
 * are fetched in one read. An entry that `visit` does not copy is still read and checked.
 * @example
 * ```js
 * import { readEntries, writeBundle } from '@x/gf-bundle';
 * import { createMemorySink } from '@x/primitives';
 *
 * const file = createMemorySink();
 * await writeBundle([{ name: 'a.txt', content: 'hello' }], file);
 * await readEntries(file.bytes(), async ({ name }, copyTo) => {
 *   const entry = createMemorySink();
 *   await copyTo(entry);
 *   console.log(name, entry.text()); // a.txt hello
 * });
 * ```
 */
export async function readEntries(
  input: BundleInput,
  visit: EntryVisitor,
  options: ReadEntriesOptions = {},
): Promise<ReadReport> {
  const bundle = await toBundle(input, options);
  const entries = inDataOrder(selectEntries(bundle, options.names));
  const verifier = new EntryVerifier(bundle, entries, options);
  for await (const [entry, chunks] of scanEntries(bundle, entries, options)) {
    let copied: Promise<void> | undefined;
    const copy = async (write?: ByteSink): Promise<void> => {
      verifier.compare(entry, await verifier.hash(entry, chunks, write));
      verifier.check();
    };
    const copyTo = (sink?: Sink): Promise<void> => {
      copied ??= sink === undefined ? copy() : withSink(sink, options, copy);
      // It is awaited below, even if the visitor does not.
      copied.catch(() => {});
      return copied;
    };
    await visit(entry, copyTo);
    await copyTo();
  }
  return verifier.report();
}

/**
 * Checks the index and every hash, in one pass. Bytes that have several names are read once.
 * @throws {StowageError} `HASH_MISMATCH`, with every damaged entry in `details.names`, and as `openBundle` does.
 * @example
 * ```js
 * import { verifyBundle, writeBundle } from '@x/gf-bundle';
 * import { createMemorySink } from '@x/primitives';
 *
 * const file = createMemorySink();
 * await writeBundle([{ name: 'a.txt', content: 'hello' }], file);
 * const { verified, unverified } = await verifyBundle(file.bytes());
 * console.log(verified, unverified); // 1 0
 * ```
 */
export async function verifyBundle(input: BundleInput, options: ReadOptions = {}): Promise<ReadReport> {
  const bundle = await toBundle(input, options);
  const entries = inDataOrder(bundle.entries);
  const distinct = entries.filter((entry, i) => !isSameRange(entry, entries[i - 1]));
  const verifier = new EntryVerifier(bundle, distinct, options);
  let next = 0;
  for await (const [entry, chunks] of scanEntries(
    { ...bundle, source: withReusedBuffers(bundle.source) },
    distinct,
    options,
  )) {
    const hash = await verifier.hash(entry, chunks);
    while (isSameRange(entry, entries[next])) verifier.compare(entries[next++] as Entry, hash);
  }
  return verifier.report();
}

function selectEntries(bundle: Bundle, names: readonly string[] | undefined): readonly Entry[] {
  return names === undefined ? bundle.entries : [...new Set(names)].map((name) => requireEntry(bundle, name));
}

function isSameRange(entry: Entry, other: Entry | undefined): boolean {
  return entry.offset === other?.offset && entry.size === other.size;
}
