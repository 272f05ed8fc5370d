/** Publishes folders, and deals that hold one. It is apart from the main entry, because it brings the CAR code. @module */
import { type FolderItem, openFolder, type Profile, type StoredFolder, writeFolderDeals } from '@x/car-deal';
import { computePiece, type HashOptions, pieceCid, pieceSizeFor } from '@x/data-segment';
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

export type { Cost, Plan } from '@x/primitives';
export type { Publication } from './operations/write/publish.ts';
export type { PublishQuote } from './operations/write/quote.ts';

type FolderOrLink = Exclude<FolderItem, InputFile | File>;

/** Options of {@link planFolderPublish}. `onProgress` follows the hashing that planning needs. */
export interface FolderOptions extends StorageOptions, HashOptions {
  /** The padded size of each deal but the last: a power of two. Default: 1 GiB, the most that a provider takes. */
  readonly split?: number | undefined;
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

  const byName = new Map(listed.map((file) => [file.name, file]));
  const deals: DealInput[] = [];
  const { root } = await writeFolderDeals(
    [...listed, ...foldersAndLinks],
    async (deal) => {
      checkLimit('the number of deals', deal.count, MAX_DEALS);
      deals.push(await recordDeal(deal, byName, options.reuseBuffers));
    },
    { split, profile, provider: 'pdp', reuseBuffers: true, pool, backend, signal, onProgress },
  );
  return planDeals(session, deals, { ...options, root: root.toString() });
}

/**
 * Hashes finished deals, and prices their storage. The deals of a split folder may come in any order, must all be
 * there, and get the identifier that publishing the folder itself gives. Other deals are stored in the order given.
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
  await session.signer.keyGuard?.([...files, ...(await archivesIn(folder, signal))], { signal });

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
  return planDeals(session, root === undefined ? deals : await inSetOrder(deals, options), {
    ...options,
    root,
  });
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
  const [missing] = folder?.missingDeals ?? [];
  if (missing === undefined) return folder;
  const message = `deal ${missing.number} of the folder${missing.cid && ` (${missing.cid})`} is missing, and a publication needs them all`;
  throw new StowageError('MISSING_DEAL', message, { details: { missing: folder?.missingDeals } });
}

/** The key guard unpacks an archive only if it is given that file by itself. */
async function archivesIn(
  folder: StoredFolder | undefined,
  signal: AbortSignal | undefined,
): Promise<InputFile[]> {
  const entries = (await folder?.list({ signal })) ?? [];
  const archives = entries.filter(({ type, name }) => type === 'file' && /\.(gz|tgz|zip)$/i.test(name));
  return archives.map(({ name, size }) => {
    async function read(offset: number, length: number): Promise<Uint8Array> {
      const sink = createMemorySink();
      await folder?.readFile(name, sink, { offset, length, signal });
      return collectBytes(sink.blob());
    }
    return { name, content: { size, read } };
  });
}

/** Opened by itself, the last deal of a set reports the others as missing, with their places and CIDs. */
async function inSetOrder(
  deals: readonly DealInput[],
  { signal }: HashOptions,
): Promise<readonly DealInput[]> {
  const byCid = new Map(deals.map((deal) => [pieceCid(deal.piece).toString(), deal]));
  for (const last of deals.length === 1 ? [] : deals.toReversed()) {
    const alone = await openFolder(last.content as RandomAccess, { signal }).catch((error) => {
      if (!isStowageError(error, 'MISSING_DEAL') && !isStowageError(error, 'MISSING_BLOCK')) throw error;
      return undefined;
    });
    if (alone === undefined || alone.missingDeals.at(-1)?.number !== deals.length - 1) continue;
    const earlier = alone.missingDeals.map(({ number, cid }) => {
      const deal = byCid.get(cid);
      if (deal !== undefined) return deal;
      const message = `deal ${number} of ${deals.length} is damaged, or was built from other files: it should be ${cid}`;
      throw new StowageError('DEAL_MISMATCH', message);
    });
    return [...earlier, last];
  }
  return deals;
}
