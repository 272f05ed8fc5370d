/** Publishes folders, and deals that hold one. It is apart from the main entry, because it brings the CAR code. @module */
import {
  type Base,
  type FolderItem,
  openFolder,
  type Profile,
  type StoredFolder,
  writeFolderDeals,
} from '@x/car-deal';
import { computePiece, type HashOptions, pieceSizeFor } from '@x/data-segment';
import {
  type ByteSource,
  bufferResponse,
  checkInteger,
  checkLimit,
  collectBytes,
  createMemorySink,
  describeValue,
  encodeUtf8,
  type InputFile,
  isStowageError,
  type Plan,
  type RandomAccess,
  StowageError,
  sizeOf,
  toByteSource,
  toInputFile,
} from '@x/primitives';
import { type DealInput, MAX_DEAL_SIZE } from './adapters/curio.ts';
import { payloadSizeOf } from './format/costs.ts';
import { MAX_DEALS } from './operations/read/data-sets.ts';
import { type FolderFile, isOnDisk, recordDeal, withSharedBuffer } from './operations/write/folder-deal.ts';
import {
  checkDeals,
  checkFit,
  type Publication,
  planDeals,
  type StorageOptions,
  startPublishing,
} from './operations/write/publish.ts';
import type { PublishQuote } from './operations/write/quote.ts';
import { openPublishedBase, republished, selectNewDeals } from './operations/write/versions.ts';

export type { Cost, Plan } from '@x/primitives';
export type { Publication } from './operations/write/publish.ts';
export type { PublishQuote } from './operations/write/quote.ts';

type FolderOrLink = Exclude<FolderItem, InputFile | File>;

/** Options of {@link planFolderPublish}. `onProgress` follows the hashing that planning needs. */
export interface FolderOptions extends StorageOptions, HashOptions {
  /** The padded size of each deal but the last: a power of two. Default: 1 GiB, the most that a provider takes. */
  readonly split?: number | undefined;
  /**
   * Earlier versions of the folder that the same payer has published: the newest one's identifier, or its deals as
   * `openBase` gives them. Only the blocks that they lack are stored and paid for.
   */
  readonly base?: string | Base | undefined;
  /** Gives the folder the CID that Kubo gives with this profile. */
  readonly profile?: Profile | undefined;
  /**
   * Says that `fetch` sends each chunk of a body before it takes the next, as Node's own does. The chunks' memory
   * is then used again, which is faster. Leave it off for a `fetch` that keeps chunks.
   */
  readonly reuseBuffers?: boolean | undefined;
}

/**
 * Packs files as `writeFolderDeals` does, but writes no deal anywhere, and prices their storage. The files are read
 * again for each copy, so they must not be streams, and must not change meanwhile.
 * @throws {StowageError} as `planPublish` and `writeFolderDeals` do.
 * @example
 * ```js
 * import { listFolder } from '@x/car-deal/node';
 * import { planFolderPublish } from '@x/pdp/folder';
 *
 * export async function store(path = '', rpc = '', key = '') {
 *   const plan = await planFolderPublish(await listFolder(path), { rpc, key });
 *   return (await plan.publish()).identifier;
 * }
 * ```
 */
export async function planFolderPublish(
  files: Iterable<FolderItem>,
  options: FolderOptions,
): Promise<Plan<Publication, PublishQuote>> {
  const { profile, pool, backend, signal, onProgress } = options;
  const split = checkInteger('split', options.split ?? MAX_DEAL_SIZE, 256, MAX_DEAL_SIZE);
  const listed: FolderFile[] = [];
  const foldersAndLinks: FolderOrLink[] = [];
  for (const file of files) {
    if (isFolderOrLink(file)) foldersAndLinks.push(file);
    else listed.push(await toFolderFile(toInputFile(file), signal));
  }
  if (listed.length === 0) throw new StowageError('INVALID_ARGUMENT', 'there are no files to publish');
  const session = await startPublishing(options);
  // The names of folders and links become public too, and so do the links' targets.
  const texts = foldersAndLinks.map((item) => ({
    name: item.name,
    content: 'target' in item ? item.target : '',
  }));
  await session.signer.keyGuard?.([...withSharedBuffer(listed), ...texts], { signal });

  const base =
    options.base === undefined ? undefined : await openPublishedBase(session, options.base, options);
  if (typeof options.base === 'string' && base?.missingDeals.length) {
    options.onStatus?.(
      `${base.missingDeals.length} deals of the base are gone, so what they held is stored again`,
    );
  }

  const byName = new Map(listed.map((file) => [file.name, file]));
  const deals: DealInput[] = [];
  const { root } = await writeFolderDeals(
    [...listed, ...foldersAndLinks],
    async (deal) => {
      checkLimit('the number of deals', deal.count, MAX_DEALS);
      deals.push(await recordDeal(deal, byName, options.reuseBuffers));
    },
    { split, base, profile, provider: 'pdp', reuseBuffers: true, pool, backend, signal, onProgress },
  );
  const added =
    base && deals.length === 0 ? await republished(session, base) : { deals, base: base?.deals.at(-1) };
  return planDeals(session, added.deals, { ...options, root: root.toString() }, added.base);
}

/**
 * Hashes finished deals, and prices their storage. The deals of a split folder may come in any order, must all be
 * there, and get the identifier that publishing the folder itself gives. Those of earlier versions that the payer has
 * published need not be there, and are not paid for again. Other deals are stored in the order given.
 * @throws {StowageError} `TRUNCATED`, `MISSING_DEAL`, `MIXED_DEALS`, and as `planPublish` does.
 */
export async function planDealsPublish(
  contents: readonly RandomAccess[],
  options: Omit<FolderOptions, 'split' | 'profile' | 'reuseBuffers'>,
): Promise<Plan<Publication, PublishQuote>> {
  const { pool, backend, signal, onProgress } = options;
  const sources = contents.map(toByteSource);
  const files = sources.map((content, index) => ({ name: content.name ?? `deal ${index + 1}`, content }));
  for (const { name, content } of files) checkLength(describeValue(name), content.size);
  const session = await startPublishing(options);
  const folder = await findFolder(sources, options);
  await session.signer.keyGuard?.([...files, ...(await archivesIn(sources, folder, signal))], { signal });

  const total = sources.reduce((sum, { size }) => sum + size, 0);
  let before = 0;
  const deals: DealInput[] = [];
  for (const [index, source] of sources.entries()) {
    const show: HashOptions['onProgress'] = ({ done }) => onProgress?.({ done: before + done, total });
    const piece = await computePiece(source, { pool, backend, signal, onProgress: show });
    deals.push({ piece, content: contents[index] as RandomAccess });
    before += source.size;
  }
  checkDeals(deals);
  const root = folder?.roots.length === 1 ? String(folder.roots[0]) : undefined;
  if (folder === undefined || folder.versions.length === 0) {
    if (options.base === undefined) return planDeals(session, deals, { ...options, root });
    throw new StowageError(
      'INVALID_ARGUMENT',
      'these deals were not built from a folder, so they have no base',
    );
  }
  const added = await selectNewDeals(session, deals, folder, options);
  return planDeals(session, added.deals, { ...options, root }, added.base);
}

function isFolderOrLink(item: FolderItem): item is FolderOrLink {
  const { type, content } = Object(item);
  return content === undefined && (type === 'folder' || type === 'symlink');
}

async function toFolderFile(file: InputFile, signal: AbortSignal | undefined): Promise<FolderFile> {
  if (typeof file?.name !== 'string' || file.content === undefined) {
    throw new StowageError(
      'INVALID_ARGUMENT',
      `each file must be { name, content }, got ${describeValue(file)}`,
    );
  }
  if (isOnDisk(file.content) && file.size !== undefined) return file as FolderFile;
  const given = await bufferResponse(file.content, { signal });
  const content = typeof given === 'string' ? encodeUtf8(given) : given;
  const size = sizeOf(content);
  if (size !== undefined) return { ...file, size: file.size ?? size, content: content as RandomAccess };
  const message = `${describeValue(file.name)} is read once for each copy, so it cannot be a stream`;
  throw new StowageError('INVALID_ARGUMENT', message);
}

function checkLength(name: string, size: number): void {
  checkFit(name, size);
  const whole = payloadSizeOf({ size: pieceSizeFor(size) });
  if (size === whole) return;
  throw new StowageError(
    'TRUNCATED',
    `${name} is not a whole deal: it has ${size} bytes, and the next length that a deal can have is ${whole}`,
  );
}

/** The folder that the deals hold, if they hold one. */
async function findFolder(
  sources: readonly ByteSource[],
  { signal }: HashOptions,
): Promise<StoredFolder | undefined> {
  const folder = await openFolder(sources, { signal }).catch((error) => {
    const holdsNone = isStowageError(error, 'NOT_A_CAR_DEAL') || isStowageError(error, 'MISSING_BLOCK');
    if (!holdsNone) throw error;
    return undefined;
  });
  const [damage] = folder?.warnings ?? [];
  if (damage !== undefined)
    throw new StowageError('BLOCK_MISMATCH', `${damage}, so the deals were not published`);
  // A reader takes copies of a deal as one, but two that differ would both be paid for.
  const dealCount = folder?.versions.at(-1)?.dealCount;
  if (dealCount !== undefined && sources.length > dealCount - (folder?.missingDeals.length ?? 0))
    throw new StowageError('MIXED_DEALS', 'some of these files are copies of one deal; give each deal once');
  return folder;
}

/** The key guard unpacks an archive only if it is given that file by itself. */
async function archivesIn(
  sources: readonly ByteSource[],
  newest: StoredFolder | undefined,
  signal: AbortSignal | undefined,
): Promise<InputFile[]> {
  const folders = newest === undefined ? [] : [newest];
  for (const { number, dealCount } of newest?.versions.slice(0, -1) ?? []) {
    if (newest?.missingDeals.some((missing) => missing.number === dealCount)) continue;
    folders.push(await openFolder(sources, { version: number, signal }));
  }
  const archives = new Map<string, InputFile>();
  for (const folder of folders) {
    for (const { type, name, size, cid } of await folder.list({ signal })) {
      if (type !== 'file' || !/\.(gz|tgz|zip)$/i.test(name) || archives.has(cid)) continue;
      async function read(offset: number, length: number): Promise<Uint8Array> {
        const sink = createMemorySink();
        await folder.readFile(name, sink, { offset, length, signal });
        return collectBytes(sink.blob());
      }
      if (await isAtHand(folder, name, signal)) archives.set(cid, { name, content: { size, read } });
    }
  }
  return [...archives.values()];
}

/** A file may lie in a base that is published already, and whose deals were not given. */
async function isAtHand(
  folder: StoredFolder,
  name: string,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  try {
    if (folder.missingDeals.length > 0) await folder.readFile(name, () => {}, { signal });
    return true;
  } catch (error) {
    if (isStowageError(error, 'MISSING_DEAL')) return false;
    throw error;
  }
}
