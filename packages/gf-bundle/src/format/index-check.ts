/** Checks of an index: names are unique, and entries lie within the data and do not overlap. @module */
import { type AbortOptions, describeValue } from '@x/primitives';
import {
  addWarning,
  type BundleWarning,
  type Entry,
  HASH_SIZE,
  HashAlgorithm,
  invalidBundle,
} from './entry.ts';
import { type Layout, sha256Code } from './layout.ts';
import { forEachInSteps } from './steps.ts';

/** Each rule is applied to every entry before the next, so the fault that is reported does not depend on the entries' order. */
export async function checkIndex(
  entries: readonly Entry[],
  dataSize: number,
  layout: Layout,
  options: AbortOptions,
): Promise<{ byName: Map<string, Entry>; warnings: BundleWarning[] }> {
  if (entries.length === 0) throw invalidBundle('empty-index', 'the index has no entries');
  const byName = new Map<string, Entry>();
  await forEachInSteps(entries, options, (entry) => {
    const { name } = entry;
    if (byName.has(name))
      throw invalidBundle('duplicate-name', `two entries are named ${describeValue(name)}`);
    byName.set(name, entry);
  });
  checkBounds(entries, dataSize);
  const warnings = await checkCoverage(entries, dataSize, options);
  if (byName.has('')) addWarning(warnings, 'empty-name', () => 'an entry has an empty name');
  await forEachInSteps(entries, options, (entry) => checkHash(entry, layout, warnings));
  return { byName, warnings };
}

/** Takes linear time for entries that are in order already, which they usually are. */
export function inDataOrder(entries: readonly Entry[]): Entry[] {
  return entries.toSorted((a, b) => a.offset - b.offset || a.size - b.size);
}

/** Whether the entry says that its hash is a SHA-256. In the trailer layout, algorithm 0 means that it could be anything. */
export function promisesSha256({ hashAlgorithm }: Entry, layout: Layout): boolean {
  return hashAlgorithm === HashAlgorithm.SHA256 || hashAlgorithm === sha256Code(layout);
}

/** Returns the entry's hash if it could be a SHA-256, judging by its length and algorithm. */
export function comparableHash({ hashAlgorithm, hash }: Entry): Uint8Array | undefined {
  const isKnown = hashAlgorithm === HashAlgorithm.SHA256 || hashAlgorithm === HashAlgorithm.UNKNOWN;
  return isKnown && hash?.length === HASH_SIZE ? hash : undefined;
}

function checkBounds(entries: readonly Entry[], dataSize: number): void {
  const stray = entries.find(({ offset, size }) => offset < 0 || offset + size > dataSize);
  if (stray === undefined) return;
  const claim = `${describeValue(stray.name)} claims ${stray.size} bytes at offset ${stray.offset}`;
  throw invalidBundle('bounds', `${claim}, but the data ends at ${dataSize}`);
}

async function checkCoverage(entries: readonly Entry[], dataSize: number, options: AbortOptions) {
  const warnings: BundleWarning[] = [];
  let previous: Entry | undefined;
  let covered = 0;
  const noteGapUntil = (end: number): void => {
    if (end <= covered) return;
    addWarning(warnings, 'gap', () => `no entry covers bytes ${covered} to ${end - 1} of the data`);
  };
  await forEachInSteps(inDataOrder(entries), options, (entry) => {
    if (entry.size === 0) return;
    if (previous !== undefined && entry.offset < covered) {
      const { name, offset, size } = previous;
      const both = (): string => `${describeValue(name)} and ${describeValue(entry.name)}`;
      if (entry.offset !== offset || entry.size !== size) {
        throw invalidBundle('overlap', `${both()} overlap at offset ${entry.offset}`);
      }
      addWarning(warnings, 'alias', () => `${both()} name the same bytes`);
    }
    noteGapUntil(entry.offset);
    previous = entry;
    covered = entry.offset + entry.size;
  });
  noteGapUntil(dataSize);
  return warnings;
}

function checkHash(entry: Entry, layout: Layout, warnings: BundleWarning[]): void {
  const { name, hash, hashAlgorithm } = entry;
  if (comparableHash(entry) !== undefined) return;
  if (hash !== undefined && promisesSha256(entry, layout)) {
    const problem = `the SHA-256 of ${describeValue(name)} must have ${HASH_SIZE} bytes, got ${hash.length}`;
    throw invalidBundle('hash-length', problem);
  }
  if (hashAlgorithm === HashAlgorithm.SHA256) {
    addWarning(warnings, 'missing-hash', () => `${describeValue(name)} names SHA-256 but has no hash`);
  } else if (hash !== undefined || hashAlgorithm !== HashAlgorithm.UNKNOWN) {
    const describe = (): string => `${describeValue(name)} uses the unknown hash algorithm ${hashAlgorithm}`;
    addWarning(warnings, 'unknown-algo', describe);
  }
}
