/** Looks blocks up in a set's block index, and reads each page when it is first needed. @module */
import { type ByteSource, equalBytes, isStowageError, readRange, type StowageError } from '@x/primitives';
import {
  findPage,
  IndexEntries,
  type IndexPage,
  type IndexRun,
  type Location,
} from '../../format/block-index.ts';
import { decodeSection } from '../../format/car.ts';
import { fromAnyCopy, isFaultOfCopy } from './deal-copies.ts';
import { blockMismatch, checkLocation, type KnownDeals, type OpenDeal } from './deal-set.ts';

/** A block of our own, or a root. In format 1, only its own section says what its digest should be. */
type OwnBlock = Pick<IndexPage, 'digest' | 'copies'>;

export const LASTING_FAULTS: readonly string[] = ['BLOCK_MISMATCH', 'MISSING_DEAL', 'TRUNCATED'];

/** Reads the first copy that is whole. Deals that are open already are tried first. */
export async function readOwnBlock(
  deals: KnownDeals & { readonly open?: OpenDeal },
  what: string,
  { digest, copies }: OwnBlock,
  signal: AbortSignal | undefined,
): Promise<Uint8Array> {
  const faults: StowageError[] = [];
  const isClosed = ({ deal }: Location): number => Number(deals.sources[deal] === undefined);
  for (const at of copies.toSorted((a, b) => isClosed(a) - isClosed(b))) {
    try {
      await deals.open?.(at.deal, signal);
      checkLocation(deals, at);
      return await fromAnyCopy(deals.sources[at.deal] as ByteSource, async (copy) => {
        const block = decodeSection(await readRange(copy, at.offset, at.size, { signal }));
        if (block && (digest === undefined || equalBytes(block.cid.multihash.digest, digest)))
          return block.bytes;
        throw blockMismatch(deals, copy, what, at);
      });
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      faults.push(error);
    }
  }
  throw faults[0];
}

/** Whether a block is damaged or out of reach, so that a copy in another deal is worth trying. */
export function isUnreadable(error: unknown): error is StowageError {
  return isFaultOfCopy(error) || isStowageError(error, 'MISSING_DEAL');
}

export class IndexReader {
  readonly runs: readonly IndexRun[];
  readonly #deals: KnownDeals & { readonly open: OpenDeal };
  /** A page that is damaged or missing is kept as its error, so that it is not read again for each block. */
  readonly #pages = new Map<IndexPage, IndexEntries | StowageError>();

  constructor(deals: KnownDeals & { readonly open: OpenDeal }, runs: readonly IndexRun[]) {
    this.runs = runs;
    this.#deals = deals;
  }

  /** Reads a page without keeping it. */
  async readPage(run: IndexRun, page: IndexPage, signal: AbortSignal | undefined): Promise<IndexEntries> {
    const bytes = await readOwnBlock(this.#deals, 'a page of the block index', page, signal);
    return new IndexEntries(bytes, run.entrySize);
  }

  /**
   * The entries for a digest, newest first, until `isEnough` says so of one. A page that cannot be read matters
   * only if no other run has the block.
   */
  async find(
    digest: Uint8Array,
    signal: AbortSignal | undefined,
    isEnough: (at: Location) => boolean = () => false,
  ): Promise<Location[]> {
    const found: Location[] = [];
    let fault: StowageError | undefined;
    for (const run of this.runs.toReversed()) {
      // A block that several files share has an entry for each copy, and these can span pages.
      for (let number = findPage(run, digest); number >= 0; number--) {
        const page = run.pages[number] as IndexPage;
        const entries = this.#pages.get(page) ?? (await this.#load(run, page, signal));
        if (!(entries instanceof IndexEntries)) {
          fault ??= entries;
          break;
        }
        let position = entries.lastUpTo(digest);
        for (; entries.hasKey(position, digest); position--) {
          const at = entries.locationAt(position);
          found.push(at);
          if (isEnough(at)) return found;
        }
        if (position >= 0) break;
      }
    }
    if (fault !== undefined && found.length === 0) throw fault;
    return found;
  }

  async #load(
    run: IndexRun,
    page: IndexPage,
    signal: AbortSignal | undefined,
  ): Promise<IndexEntries | StowageError> {
    try {
      const entries = await this.readPage(run, page, signal);
      this.#pages.set(page, entries);
      return entries;
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      if (LASTING_FAULTS.includes(error.code)) this.#pages.set(page, error);
      return error;
    }
  }
}
