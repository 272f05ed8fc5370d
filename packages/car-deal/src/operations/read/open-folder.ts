/** Opens the folder that a set of deals holds. @module */
import type { Cid } from '@x/data-segment';
import {
  type AbortOptions,
  checkInteger,
  checkLimit,
  describeValue,
  type RandomAccess,
  type Sink,
  StowageError,
  toByteSource,
  type WorkOptions,
  withSink,
} from '@x/primitives';
import type { PathsOptions, RangeOptions } from '@x/primitives/files';
import type { CID } from 'multiformats/cid';
import type { Attributes } from '../../format/attributes.ts';
import { RAW } from '../../format/block.ts';
import { parseCid } from '../../format/cid-text.ts';
import type { MissingDeal, Version } from './deal-set.ts';
import { addDeals, type ListedDeal, listDeals } from './list-deals.ts';
import { type Branch, type Entry, findBranch, listEntries } from './list-entries.ts';
import { NodeCache } from './node-cache.ts';
import { NodeReader } from './node-reader.ts';
import { type OpenFolderOptions, openSet, type VerifiedAgainst } from './open-set.ts';
import {
  compareFile,
  type FailureOption,
  type FileVisitor,
  type Range,
  type ReuseOption,
  readFiles,
  sizeInRange,
  WHOLE_FILE,
} from './read-files.ts';

/** Options of {@link StoredFolder.list}. */
export interface ListOptions extends PathsOptions {
  /** How many levels to list below each path. With 0, a folder is listed without its content. Default: all. */
  readonly depth?: number | undefined;
  /** The most files and folders to list. Default: 2,000,000, and fewer if the deals are too small to hold so many. */
  readonly maxEntries?: number | undefined;
  /** Lists a file or folder whose own block is damaged as `missing`, instead of throwing. */
  readonly keepGoing?: boolean | undefined;
  /** Gives each file its `deals`. This reads the block index and the files' nodes, but no content. */
  readonly withDeals?: boolean | undefined;
}

/** Options of the calls that read content. */
export interface ReadOptions extends WorkOptions, ReuseOption {
  /** The most bytes to read. Default: the size of the deals plus 1 GiB. Only files that repeat blocks can be larger. */
  readonly maxOutput?: number | undefined;
  /** Raises the limit on the links to follow, which only files of tiny, repeated blocks can reach. */
  readonly maxEntries?: number | undefined;
}

/** A folder in a set of deals. Every block is checked against its CID before it is used. */
export interface StoredFolder {
  /** One CID, unless the deals hold several unrelated CARs. Each of those is then a folder named by its CID. */
  readonly roots: readonly Cid[];
  /** What the files are checked against: the `root` given, a `deal`'s PieceCID, or only the root that the deals name. */
  readonly verifiedAgainst: VerifiedAgainst;
  /** The versions that the deals hold, oldest first. Other tools' CARs have none. */
  readonly versions: readonly Version[];
  /** The number of the version that is read, unless `roots` is not that of a version. */
  readonly version: number | undefined;
  /** The deals that were not given, unless a provider can be asked for them. Files in the others can still be read. */
  readonly missingDeals: readonly MissingDeal[];
  /** The damage that has been met so far, even if it cost no file. Replace the copies that it names. */
  readonly warnings: readonly string[];
  /** Every deal of the set, in all its versions. Other tools' CARs have none. */
  listDeals(): Promise<ListedDeal[]>;
  /**
   * Files, folders and links, sorted by name. What cannot be read is listed too, with a `problem`.
   * @throws {StowageError} `PATH_NOT_FOUND`, `BLOCK_MISMATCH` or `LIMIT_EXCEEDED`, and as reading does for a folder on a path.
   */
  list(options?: ListOptions): Promise<Entry[]>;
  /** The mode and time of the top folder, which `list` leaves out because it has no name. */
  rootAttributes(options?: AbortOptions): Promise<Attributes | undefined>;
  /** Streams one file, or only the blocks that hold a range of it. If it throws, discard what the sink received. */
  readFile(name: string, sink: Sink, options?: ReadOptions & RangeOptions): Promise<Entry>;
  /** Streams the files among `entries`, in order, with far fewer requests than one `readFile` for each. */
  readFiles(
    entries: readonly Entry[],
    visit: FileVisitor,
    options?: ReadOptions & FailureOption,
  ): Promise<void>;
  /** Tells how many bytes at the start of `content` are whole blocks of a file, by their CIDs and without fetching them. */
  compareFile(file: Entry, content: RandomAccess, options?: ReadOptions): Promise<number>;
}

/**
 * Opens the folder in one deal or in a set of deals, given in any order. If this package wrote
 * them, each call reads only the ranges that it needs. Other tools' deals of CARs, and plain CAR files,
 * are scanned first. If a deal comes from a provider, the set's other deals are fetched from there when needed.
 * Several copies of a deal may be given, and each block is then taken from a good one.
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
  const { set, roots, verifiedAgainst } = await openSet([deals].flat().map(toByteSource), {
    ...options,
    root: wanted,
  });
  const prefix = roots[0]?.equals(set.roots[0]) ? set.prefix : '';
  const nameOf = (cid: CID): string => (roots.length > 1 || cid.code === RAW ? cid.toString() : prefix);
  const isRequired = roots.length === 1;
  const tops = roots.map((cid): Branch => ({ name: nameOf(cid), cid, dagSize: 0, depth: 0, isRequired }));
  const cache = new NodeCache();

  async function list(options: ListOptions = {}): Promise<Entry[]> {
    const { paths, depth = Number.MAX_SAFE_INTEGER } = options;
    const nodes = new NodeReader(set, cache, options);
    const starts = paths === undefined ? tops : await select(nodes, tops, paths);
    const entries = await listEntries(set, nodes, starts, checkInteger('depth', depth));
    return options.withDeals ? addDeals(set, new NodeReader(set, cache, options), entries) : entries;
  }

  async function read(
    files: Entry[],
    range: Range,
    visit: FileVisitor,
    options: ReadOptions & FailureOption,
  ): Promise<void> {
    const size = sizeInRange(files, range);
    // Missing deals count towards the limit, so that the caller gets MISSING_DEAL and not LIMIT_EXCEEDED.
    const fallback = set.earlierDeals.reduce((sum, deal) => sum + deal.size, set.openSize() + 2 ** 30);
    const limit = options.maxOutput === undefined ? fallback : checkInteger('maxOutput', options.maxOutput);
    checkLimit('the size of these files', size, limit, 'maxOutput');
    const keepGoing = options.onFailure !== undefined;
    const newNodeReader = (): NodeReader => new NodeReader(set, cache, { ...options, keepGoing }, size);
    await readFiles(set, newNodeReader, files, range, visit, options);
  }

  return {
    roots,
    verifiedAgainst,
    versions: set.versions,
    version: options.version ?? set.versions.findLast(({ root }) => root.equals(roots[0]))?.number,
    missingDeals: set.missingDeals,
    get warnings() {
      return [...set.warnings];
    },
    list,
    async rootAttributes(options = {}) {
      const top = tops.find(({ name }) => name === '');
      const node = top && (await new NodeReader(set, cache, options).read(top.cid));
      return node?.type === 'directory' ? node.attributes : undefined;
    },
    listDeals: () => listDeals(set),
    async readFiles(entries, visit, options = {}) {
      const files = entries.filter(({ type }) => type === 'file');
      await read(files, WHOLE_FILE, visit, options);
    },
    compareFile: (file, content, options = {}) =>
      compareFile(set, new NodeReader(set, cache, options, file.size), file, toByteSource(content)),
    readFile: (name, sink, options = {}) =>
      withSink(sink, options, async (write) => {
        const [file] = await list({ paths: [name], depth: 0, signal: options.signal });
        if (file?.type !== 'file' || file.name !== normalise(name)) {
          const message = `${describeValue(name)} is not a file`;
          throw new StowageError('PATH_NOT_FOUND', message, { details: { path: name } });
        }
        const start = checkInteger('offset', options.offset ?? 0);
        const end = start + checkInteger('length', options.length ?? file.size);
        const reuseBuffers = options.reuseBuffers && typeof sink === 'function';
        await read([file], { start, end }, (_, copyTo) => copyTo(write), { ...options, reuseBuffers });
        return file;
      }),
  };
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
