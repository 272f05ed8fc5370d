/** Opens the folder that a set of deals holds. @module */
import { type PieceReference, parsePieceCid, type ReadDealOptions } from '@x/data-segment';
import {
  type ByteSource,
  checkInteger,
  checkLimit,
  describeValue,
  mapConcurrent,
  type RandomAccess,
  type Sink,
  StowageError,
  toByteSource,
  type WorkOptions,
  withSink,
} from '@x/primitives';
import type { PathsOptions, RangeOptions } from '@x/primitives/files';
import type { CID } from 'multiformats/cid';
import { RAW } from '../../format/block.ts';
import { type DealSet, describeMissing, type MissingDeal } from './deal-set.ts';
import { type LabelledDeal, mixedDeals, openLabelledSet, readLabel } from './labelled-set.ts';
import { type Branch, type Entry, findBranch, listEntries } from './list-entries.ts';
import { NodeCache, NodeReader, storedSize } from './node-reader.ts';
import { type FileVisitor, parseCid, type Range, readFiles, sizeInRange } from './read-files.ts';
import { openScannedSet } from './scanned-set.ts';

/** Options of {@link openFolder}. Without `expected` or `root`, the root CID that the deals name is trusted. */
export interface OpenFolderOptions extends Omit<ReadDealOptions, 'expected' | 'size'> {
  /** The PieceCID of the only or the last deal, from a source that you trust. You may list the other deals too. */
  readonly expected?: DealReference | readonly DealReference[] | undefined;
  /** The IPFS CID to read, from a source that you trust. It may be that of a file or folder inside. */
  readonly root?: string | CID | undefined;
  /** Finds blocks by reading every CAR, as is done for other tools' deals. Use it if the manifest is damaged. */
  readonly scan?: boolean | undefined;
}

type DealReference = PieceReference | string;

/** Options of {@link StoredFolder.list}. */
export interface ListOptions extends PathsOptions {
  /** How many levels to list below each path. With 0, a folder is listed without its content. Default: all. */
  readonly depth?: number | undefined;
  /** The most files and folders to list. Default: 2,000,000. */
  readonly maxEntries?: number | undefined;
}

/** Options of the calls that read content. */
export interface ReadOptions extends WorkOptions {
  /** The most bytes to read. Default: the size of the deals plus 1 GiB. Only files that repeat blocks can be larger. */
  readonly maxOutput?: number | undefined;
}

/** A folder in a set of deals. Every block is checked against its CID before it is used. */
export interface StoredFolder {
  /** One CID, unless the deals hold several unrelated CARs. Each of those is then a folder named by its CID. */
  readonly roots: readonly CID[];
  /** The deals of the set that were not given. Files that lie in the others can still be read. */
  readonly missingDeals: readonly MissingDeal[];
  /**
   * Files, folders and links, sorted by name.
   * @throws {StowageError} `PATH_NOT_FOUND`, `MISSING_DEAL`, `BLOCK_MISMATCH`, `INVALID_TREE` or `LIMIT_EXCEEDED`.
   */
  list(options?: ListOptions): Promise<Entry[]>;
  /** Streams one file, or only the blocks that hold a range of it. If it throws, discard what the sink received. */
  readFile(name: string, sink: Sink, options?: ReadOptions & RangeOptions): Promise<Entry>;
  /** Streams the files among `entries`, in order, with far fewer requests than one `readFile` for each. */
  readFiles(entries: readonly Entry[], visit: FileVisitor, options?: ReadOptions): Promise<void>;
}

const DEFAULT_MAX_ENTRIES = 2_000_000;
/** For each entry allowed, a listing may visit this many bytes of nodes more than the deals hold. */
const NODE_BYTES_PER_ENTRY = 128;

/**
 * Opens the folder in one deal or in a set of deals, given in any order. If this package wrote
 * them, each call reads only the ranges that it needs. Other tools' deals of CARs, and plain CAR files,
 * are scanned first.
 * @throws {StowageError} `MISSING_DEAL`, `MIXED_DEALS`, `NOT_A_CAR_DEAL`, `DEAL_MISMATCH` or `TRUNCATED`.
 * @example
 * ```js
 * import { openFolder, writeFolder } from '@x/car-deal';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeFolder([{ name: 'notes.txt', content: 'hello' }], output);
 * const folder = await openFolder(output.blob());
 * console.log((await folder.list())[0]?.name); // notes.txt
 * ```
 */
export async function openFolder(
  deals: RandomAccess | readonly RandomAccess[],
  options: OpenFolderOptions = {},
): Promise<StoredFolder> {
  const wanted = options.root === undefined ? undefined : parseCid(options.root, 'the root');
  const set = await openSet([deals].flat().map(toByteSource), options);
  const roots = wanted === undefined ? set.roots : [wanted];
  if (roots.length === 0) {
    const message = 'no CAR in these deals names a root; the last deal of the folder is probably missing';
    const hint = "if you know the folder's CID, give it as the root (--root)";
    throw new StowageError('MISSING_BLOCK', message, { details: { hint } });
  }
  const prefix = roots[0]?.equals(set.roots[0]) ? set.prefix : '';
  const nameOf = (cid: CID): string => (roots.length > 1 || cid.code === RAW ? cid.toString() : prefix);
  const tops = roots.map((cid): Branch => ({ name: nameOf(cid), cid, dagSize: 0, depth: 0 }));
  const cache = new NodeCache();

  async function list(options: ListOptions = {}): Promise<Entry[]> {
    const { paths, depth = Number.MAX_SAFE_INTEGER, maxEntries = DEFAULT_MAX_ENTRIES, signal } = options;
    const allowance = NODE_BYTES_PER_ENTRY * checkInteger('maxEntries', maxEntries);
    const nodes = new NodeReader(set, cache, allowance, signal);
    const starts = paths === undefined ? tops : await select(nodes, tops, paths);
    return listEntries(nodes, starts, maxEntries, checkInteger('depth', depth));
  }

  async function read(files: Entry[], range: Range, visit: FileVisitor, options: ReadOptions): Promise<void> {
    const size = sizeInRange(files, range);
    // Missing deals count towards the limit, so that the caller gets MISSING_DEAL and not LIMIT_EXCEEDED.
    const fallback = set.earlierDeals.reduce((sum, deal) => sum + deal.size, storedSize(set) + 2 ** 30);
    const limit = options.maxOutput === undefined ? fallback : checkInteger('maxOutput', options.maxOutput);
    checkLimit('the size of these files', size, limit, 'maxOutput');
    const allowance = size + NODE_BYTES_PER_ENTRY * Math.max(files.length, DEFAULT_MAX_ENTRIES);
    const newNodeReader = (): NodeReader => new NodeReader(set, cache, allowance, options.signal);
    await readFiles(set, newNodeReader, files, range, visit, options);
  }

  return {
    roots,
    missingDeals: set.sources.flatMap((source, position) => (source ? [] : [describeMissing(set, position)])),
    list,
    async readFiles(entries, visit, options = {}) {
      const files = entries.filter(({ type }) => type === 'file');
      await read(files, { start: 0, end: Number.POSITIVE_INFINITY }, visit, options);
    },
    readFile: (name, sink, options = {}) =>
      withSink(sink, options, async (write) => {
        const [file] = await list({ paths: [name], depth: 0, signal: options.signal });
        if (file?.type !== 'file' || file.name !== normalise(name)) {
          const message = `${describeValue(name)} is not a file`;
          throw new StowageError('PATH_NOT_FOUND', message, { details: { path: name } });
        }
        const start = checkInteger('offset', options.offset ?? 0);
        const end = start + checkInteger('length', options.length ?? file.size);
        await read([file], { start, end }, (_, copyTo) => copyTo(write), options);
        return file;
      }),
  };
}

async function openSet(sources: readonly ByteSource[], options: OpenFolderOptions): Promise<DealSet> {
  if (sources.length === 0) throw new StowageError('INVALID_ARGUMENT', 'give at least one deal');
  const { expected = [], root: _, scan, ...dealOptions } = options;
  const trusted = [expected].flat().map((deal) => (typeof deal === 'string' ? parsePieceCid(deal) : deal));
  if (scan) return openScannedSet(sources, trusted, dealOptions);

  const labelled: LabelledDeal[] = [];
  const unlabelled: number[] = [];
  const labels = mapConcurrent(sources, 8, (source) => readLabel(source, options.signal));
  for await (const label of labels) {
    const input = labelled.length + unlabelled.length;
    if (label === undefined) unlabelled.push(input);
    else labelled.push({ source: sources[input] as ByteSource, label });
  }
  if (labelled.length === 0) return openScannedSet(sources, trusted, dealOptions);
  if (unlabelled[0] === undefined) return openLabelledSet(labelled, trusted, dealOptions);
  throw mixedDeals(unlabelled[0], 'it is another kind of file, or its first bytes are damaged');
}

/** The branches that `paths` name, leaving out those that lie inside another. */
async function select(nodes: NodeReader, tops: Branch[], paths: readonly string[]): Promise<Branch[]> {
  const found = new Map<string, Branch>();
  for (const path of paths.map(normalise)) {
    let branches = tops.filter(({ name, cid }) => isWithin(name, path) || (name === '' && path === `${cid}`));
    const top = branches.length === 0 ? tops.find(({ name }) => isWithin(path, name)) : undefined;
    if (top !== undefined) branches = [(await findBranch(nodes, top, path)) ?? []].flat();
    if (branches.length === 0) {
      const message = `the folder has nothing named ${describeValue(path)}`;
      throw new StowageError('PATH_NOT_FOUND', message, { details: { path } });
    }
    for (const branch of branches) found.set(branch.name, branch);
  }
  const isInsideAnother = (name: string): boolean =>
    name.split('/').some((_, depth, parts) => name !== '' && found.has(parts.slice(0, depth).join('/')));
  return [...found.values()].filter(({ name }) => !isInsideAnother(name));
}

/** Drops what people and shells add to a path: `./`, and leading, final or doubled slashes. */
function normalise(path: string): string {
  return path
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/');
}

function isWithin(name: string, folder: string): boolean {
  return folder === '' || name === folder || name.startsWith(`${folder}/`);
}
