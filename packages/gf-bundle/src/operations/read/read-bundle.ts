/** Verified reading of one entry, of several, and of a whole bundle. @module */
import { type ByteSink, describeValue, type Sink, StowageError, withSink } from '@x/primitives';
import type { BundleWarning, Entry } from '../../format/entry.ts';
import { inDataOrder } from '../../format/index-check.ts';
import { withReusedBuffers } from '../buffer-reuse.ts';
import { checkUniqueNames } from '../write/bundle-file.ts';
import { scanEntries } from './entry-scanner.ts';
import { EntryVerifier, type ReadOptions, type ReadReport } from './entry-verifier.ts';
import { type Bundle, type BundleInput, toBundle } from './open-bundle.ts';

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
    return { ...(bundle.find(name) as Entry), verdict, warnings: report.warnings };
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
  return readSelection(select([await toBundle(input, options)], options.names), visit, options);
}

/** The entries to read from each bundle. */
type Selection = ReadonlyMap<Bundle, readonly Entry[]>;

/** Selects the named entries, or all. Each must be in exactly one bundle. */
export function select(bundles: readonly Bundle[], names: readonly string[] | undefined): Selection {
  const wanted = names && [...new Set(names)];
  const lists = bundles.map((bundle) => wanted?.flatMap((name) => bundle.find(name) ?? []) ?? bundle.entries);
  if (lists.length > 1) checkUniqueNames(lists.flat());
  const missing = wanted?.find((name) => !bundles.some((bundle) => bundle.find(name)));
  if (missing === undefined) return new Map(bundles.map((bundle, i) => [bundle, lists[i] ?? []]));
  const isPartial = bundles.some(({ part }) => part !== undefined && part.count > bundles.length);
  const doubt = isPartial ? '; another part of its set may have it' : '';
  throw new StowageError(
    'ENTRY_NOT_FOUND',
    `the bundle has no entry named ${describeValue(missing)}${doubt}`,
  );
}

/** The most bytes to copy out of bundles at once. Only entries that share bytes can exceed it, as in a hostile bundle. */
export function copyLimitOf(bundles: readonly Bundle[]): number {
  return bundles.reduce((sum, { dataSize }) => sum + dataSize, 0) + 2 ** 30;
}

/** Copies a view of a larger buffer, so that a sink can keep or transfer it without affecting other entries. */
function withOwnChunks(
  sink: Sink,
  options: ReadOptions,
  copy: (write: ByteSink) => Promise<void>,
): Promise<void> {
  return withSink(sink, options, (write) =>
    copy((chunk) => write(chunk.length < chunk.buffer.byteLength ? new Uint8Array(chunk) : chunk)),
  );
}

/** @param areSinksOurs says that each sink is a function that keeps no chunk and heeds the signal itself. */
export async function readSelection(
  selection: Selection,
  visit: EntryVisitor,
  options: ReadOptions,
  areSinksOurs = false,
): Promise<ReadReport> {
  const verifier = new EntryVerifier([...selection.keys()], [...selection.values()].flat(), options);
  for (const [bundle, entries] of selection) {
    for await (const [entry, chunks] of scanEntries(bundle, inDataOrder(entries), options)) {
      let copied: Promise<void> | undefined;
      const copy = async (write?: ByteSink): Promise<void> => {
        verifier.compare(entry, bundle.layout, await verifier.hash(entry, chunks, write));
        verifier.check();
      };
      const copyTo = (sink?: Sink): Promise<void> => {
        copied ??=
          sink === undefined || areSinksOurs
            ? copy(sink as ByteSink | undefined)
            : withOwnChunks(sink, options, copy);
        // It is awaited below, even if the visitor does not.
        copied.catch(() => {});
        return copied;
      };
      await visit(entry, copyTo);
      await copyTo();
    }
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
  const verifier = new EntryVerifier([bundle], distinct, options);
  const reusing = { ...bundle, source: withReusedBuffers(bundle.source) };
  let next = 0;
  for await (const [entry, chunks] of scanEntries(reusing, distinct, options)) {
    const hash = await verifier.hash(entry, chunks);
    while (isSameRange(entry, entries[next])) verifier.compare(entries[next++] as Entry, bundle.layout, hash);
  }
  return verifier.report();
}

function isSameRange(entry: Entry, other: Entry | undefined): boolean {
  return entry.offset === other?.offset && entry.size === other.size;
}
