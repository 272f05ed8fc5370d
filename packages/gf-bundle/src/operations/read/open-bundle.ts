/** Reads and checks a bundle's index, and none of its data. @module */
import {
  type AbortOptions,
  type ByteSource,
  concatBytes,
  isStowageError,
  type RandomAccess,
  readRange,
  StowageError,
} from '@x/primitives';
import { type BundleWarning, type Entry, refuseWarnings } from '../../format/entry.ts';
import { checkIndex } from '../../format/index-check.ts';
import { decodeIndex } from '../../format/index-codec.ts';
import {
  decodeFrame,
  fromDataStart,
  type Layout,
  type LayoutOptions,
  layoutOf,
  type Sections,
} from '../../format/layout.ts';
import { checkIndexSize, type IndexLimits } from '../../format/limits.ts';
import { decodePart, type Part } from '../../format/part.ts';
import { sourceOf } from '../buffer-reuse.ts';

/** Options of {@link openBundle}, which every call that takes a bundle's bytes accepts too. */
export interface OpenOptions extends LayoutOptions, IndexLimits, AbortOptions {
  /** Refuses a bundle that has warnings. */
  readonly strict?: boolean | undefined;
}

/** A bundle's entries, and where its sections lie. */
export interface BundleInfo extends Sections {
  readonly layout: Layout;
  /** The size of the whole file. */
  readonly size: number;
  /** In the order of the index. */
  readonly entries: readonly Entry[];
  /** Present if the bundle is one part of a set, and so holds only some of the files. */
  readonly part?: Part | undefined;
}

/** An open bundle. Its index has been checked, but not yet its data. It is usable for as long as its source is. */
export interface Bundle extends BundleInfo {
  readonly source: ByteSource;
  readonly warnings: readonly BundleWarning[];
  /** Looks an entry up by its exact name, in constant time. */
  find(name: string): Entry | undefined;
}

/** A bundle that is open, or its bytes. */
export type BundleInput = Bundle | RandomAccess;

/** One bundle, or all the parts of a set. */
export type BundleInputs = BundleInput | readonly BundleInput[];

/** The first read takes this much, which for most bundles includes the index. */
const EDGE_SIZE = 2 ** 16;
const LOOKS = {
  trailer: 'the file looks like a deployed bundle, with a trailer',
  'header-first': 'the file looks header-first',
};

/**
 * Reads and checks a bundle's index, without reading the data. That takes one read, or two for an index over 64 KiB.
 * @throws {StowageError} `INVALID_BUNDLE` or `WRONG_LAYOUT`, with `details.reason`; `LIMIT_EXCEEDED`.
 * @example
 * ```js
 * import { openBundle, writeBundle } from '@x/gf-bundle';
 * import { createMemorySink } from '@x/primitives';
 *
 * const file = createMemorySink();
 * await writeBundle([{ name: 'a.txt', content: 'hello' }], file);
 * const bundle = await openBundle(file.blob());
 * console.log(bundle.entries.length, bundle.find('a.txt')?.size); // 1 5
 * ```
 */
export async function openBundle(input: RandomAccess, options: OpenOptions = {}): Promise<Bundle> {
  const source = sourceOf(input);
  const layout = layoutOf(options);
  try {
    const bundle = await readIndex(source, layout, options);
    if (options.strict) refuseWarnings(bundle.warnings);
    return await explainGap(bundle, options);
  } catch (error) {
    if (!isStowageError(error, 'INVALID_BUNDLE')) throw error;
    const other = await findOtherLayout(source, layout, options);
    if (other === undefined) throw error;
    const message = `expected the ${layout} layout, but ${LOOKS[other]}; choose the layout "${other}" to read it`;
    const details = { ...error.details, layout: other };
    throw new StowageError('WRONG_LAYOUT', message, { cause: error, details });
  }
}

export async function toBundle(input: BundleInput, options: OpenOptions): Promise<Bundle> {
  if (typeof input !== 'object' || input === null || !('source' in input)) return openBundle(input, options);
  if (options.strict) refuseWarnings(input.warnings);
  return input;
}

export async function toBundles(input: BundleInputs, options: OpenOptions): Promise<Bundle[]> {
  const bundles: Bundle[] = [];
  for (const one of Array.isArray(input) ? input : [input]) bundles.push(await toBundle(one, options));
  if (bundles.length === 0) throw new StowageError('INVALID_ARGUMENT', 'the list of bundles is empty');
  return bundles;
}

async function readIndex(source: ByteSource, layout: Layout, options: OpenOptions): Promise<Bundle> {
  const { size } = source;
  const { signal } = options;
  const read = (start: number, end: number): Promise<Uint8Array> =>
    readRange(source, start, end - start, { signal });
  const edgeStart = layout === 'trailer' ? Math.max(0, size - EDGE_SIZE) : 0;
  const edgeEnd = Math.min(size, edgeStart + EDGE_SIZE);
  const edge = await read(edgeStart, edgeEnd);
  const sections = decodeFrame(edge, size, layout);
  checkIndexSize(sections.indexSize, options);

  const [start, end] = [sections.indexOffset, sections.indexOffset + sections.indexSize];
  const index = concatBytes([
    await read(start, Math.max(start, edgeStart)),
    edge.subarray(Math.max(0, start - edgeStart), end - edgeStart),
    await read(Math.min(end, edgeEnd), end),
  ]);
  const decoded = await decodeIndex(index, options);
  const entries = fromDataStart(decoded.entries, sections);
  const { byName, warnings } = await checkIndex(entries, sections.dataSize, layout, options);
  const part = decoded.part && decodePart(decoded.part);
  if (decoded.part !== undefined && part === undefined) {
    const message = "the record of the bundle's set is damaged or from a later release, so no set is checked";
    warnings.push({ reason: 'unknown-set', message, count: 1 });
  }
  return { layout, size, ...sections, entries, part, warnings, source, find: (name) => byName.get(name) };
}

/** A file in the other layout still opens, with a gap, if its first or last entry is itself a bundle. Say so in the warning. */
async function explainGap(bundle: Bundle, options: OpenOptions): Promise<Bundle> {
  const { source, layout, warnings } = bundle;
  const gap = warnings.find(({ reason }) => reason === 'gap');
  // A long index has taken two reads already, which is the most that opening may take.
  if (gap === undefined || bundle.size - bundle.dataSize > EDGE_SIZE) return bundle;
  const other = await findOtherLayout(source, layout, options);
  if (other === undefined) return bundle;
  const explained = { ...gap, message: `${gap.message}; ${LOOKS[other]}` };
  return { ...bundle, warnings: warnings.with(warnings.indexOf(gap), explained) };
}

/** This only serves to improve a message, so a failure here just means that the file does not fit. */
async function findOtherLayout(source: ByteSource, layout: Layout, options: OpenOptions) {
  const other = layout === 'trailer' ? 'header-first' : 'trailer';
  try {
    const { warnings } = await readIndex(source, other, options);
    return warnings.some(({ reason }) => reason === 'gap') ? undefined : other;
  } catch (error) {
    if (!isStowageError(error) || error.code === 'ABORTED') throw error;
    return undefined;
  }
}
