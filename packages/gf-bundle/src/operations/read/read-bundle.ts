/** Verified reading of one entry, of several, and of a whole bundle. @module */
import { type ByteSink, type Sink, withSink } from '@x/primitives';
import type { BundleWarning, Entry } from '../../format/entry.ts';
import { inDataOrder } from '../../format/index-check.ts';
import { borrowFrom } from '../buffer-reuse.ts';
import { scanEntries } from './entry-scanner.ts';
import { EntryVerifier, type ReadOptions, type ReadReport } from './entry-verifier.ts';
import { type Bundle, type BundleInput, requireEntry, toBundle } from './open-bundle.ts';

export interface ReadEntriesOptions extends ReadOptions {
  /** Default: every entry. */
  readonly names?: readonly string[] | undefined;
}

export interface EntryReport extends Entry {
  /** `unverified` when the bundle has no SHA-256 for the entry. */
  readonly verdict: 'verified' | 'unverified';
  readonly warnings: readonly BundleWarning[];
}

/** Is handed each entry, and `copyTo`, which settles once the entry has been sent to a sink and has passed. */
export type EntryVisitor = (entry: Entry, copyTo: (sink: Sink) => Promise<void>) => unknown;

/**
 * Streams one entry. Its hash is known only at the end: if this throws, discard what the sink received.
 * @throws {StowageError} `ENTRY_NOT_FOUND`, `HASH_MISMATCH`, and as `openBundle` does.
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
 * Streams entries in the order of the data, with one read for each run of neighbours, and stops at
 * the first that fails. An entry that `visit` does not copy is still read and checked.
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
 */
export async function verifyBundle(input: BundleInput, options: ReadOptions = {}): Promise<ReadReport> {
  const bundle = await toBundle(input, options);
  const entries = inDataOrder(bundle.entries);
  const distinct = entries.filter((entry, i) => !isSameRange(entry, entries[i - 1]));
  const verifier = new EntryVerifier(bundle, distinct, options);
  let next = 0;
  for await (const [entry, chunks] of scanEntries(
    { ...bundle, source: borrowFrom(bundle.source) },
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
