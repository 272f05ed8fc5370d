/** The whole block index of a base, in memory, with whole digests. @module */
import { decode } from '@ipld/dag-pb';
import { concatBytes, equalBytes, isStowageError, mapConcurrent, yieldToEventLoop } from '@x/primitives';
import { CID } from 'multiformats/cid';
import { DAG_PB, encodeCid } from '../../format/block.ts';
import { FULL_ENTRY, IndexEntries, type IndexPage, type IndexRun } from '../../format/block-index.ts';
import { sectionSize } from '../../format/car.ts';
import type { History } from '../../format/folder-plan.ts';
import type { Catalogue, DealSet, Version } from '../read/deal-set.ts';
import { tryBlocks } from '../read/read-blocks.ts';

interface LoadedRun {
  readonly run: IndexRun;
  /** Without repeats of a block in one deal. */
  readonly entries: IndexEntries;
  /** False if a page, or a node that was needed, is damaged or missing. */
  readonly isComplete: boolean;
}

const PAGES_AT_ONCE = 8;

export class BaseIndex {
  readonly #runs: readonly LoadedRun[];
  readonly #isPresent: (deal: number) => boolean;

  private constructor(runs: readonly LoadedRun[], isPresent: (deal: number) => boolean) {
    this.#runs = runs;
    this.#isPresent = isPresent;
  }

  /** Every deal of the set that can be opened must be open. */
  static async load(set: DealSet, signal: AbortSignal | undefined): Promise<BaseIndex> {
    const runs: LoadedRun[] = [];
    for (const run of (set.catalogue as Catalogue).manifest.runs) runs.push(await loadRun(set, run, signal));
    return new BaseIndex(runs, (deal) => set.sources[deal] !== undefined);
  }

  /** Up to two of the deals that hold a block. A missing deal does not count. */
  dealsOf(digest: Uint8Array): number[] {
    const deals: number[] = [];
    for (const { entries } of this.#runs) {
      for (let position = entries.lastUpTo(digest); entries.hasKey(position, digest); position--) {
        const { deal } = entries.locationAt(position);
        if (deal === deals[0] || !this.#isPresent(deal) || !equalBytes(entries.digestAt(position), digest))
          continue;
        if (deals.push(deal) === 2) return deals;
      }
    }
    return deals;
  }

  /** Decides which runs move into a new one of `newEntries` entries. docs/formats/car-deal.md has the rule. */
  handOver(newEntries: number): Pick<History, 'runs' | 'entries'> {
    const kept: IndexRun[] = [];
    const moved: Uint8Array[] = [];
    let gathered = newEntries;
    for (const loaded of this.#runs.toReversed()) {
      const { run, entries, isComplete } = loaded;
      const isSmall = kept.length === 0 && entries.count <= 2 * gathered;
      if (isComplete && (isSmall || !this.#survivesAnyLoss(loaded))) {
        moved.unshift(entries.bytes);
        gathered += entries.count;
      } else kept.unshift(run);
    }
    return { runs: kept, entries: concatBytes(moved) };
  }

  #survivesAnyLoss({ run, entries }: LoadedRun): boolean {
    const holders = run.pages.map(({ copies }) => copies.map(({ deal }) => deal).filter(this.#isPresent));
    const onlyHolders = new Set(holders.filter((deals) => deals.length < 2).flat());
    if (onlyHolders.size !== 1) return onlyHolders.size === 0;
    for (let position = 0; position < entries.count; position++) {
      if (!onlyHolders.has(entries.locationAt(position).deal)) return false;
    }
    return true;
  }
}

async function loadRun(set: DealSet, run: IndexRun, signal: AbortSignal | undefined): Promise<LoadedRun> {
  const { readPage } = set.catalogue as Catalogue;
  const read = (page: IndexPage): Promise<IndexEntries | undefined> =>
    readPage(run, page, signal).catch((error) => {
      if (isStowageError(error, 'BLOCK_MISMATCH') || isStowageError(error, 'MISSING_DEAL')) return undefined;
      throw error;
    });
  const pages: Uint8Array[] = [];
  for await (const page of mapConcurrent(run.pages, PAGES_AT_ONCE, read)) if (page) pages.push(page.bytes);
  const stored = new IndexEntries(concatBytes(pages), run.entrySize);
  const whole = run.entrySize === FULL_ENTRY ? stored : await withWholeDigests(set, stored, signal);
  const isComplete = pages.length === run.pages.length && whole.count === stored.count;
  return { run, entries: whole.filter((position) => !isRepeat(whole, position)), isComplete };
}

function isRepeat(entries: IndexEntries, position: number): boolean {
  return (
    position > 0 &&
    entries.locationAt(position).deal === entries.locationAt(position - 1).deal &&
    equalBytes(entries.digestAt(position), entries.digestAt(position - 1))
  );
}

/**
 * Format 1 stores half of each digest, and someone who supplies two files could make those halves equal. The links
 * of the first version's nodes have the whole digests. Entries that no link names are left out.
 */
async function withWholeDigests(
  set: DealSet,
  short: IndexEntries,
  signal?: AbortSignal,
): Promise<IndexEntries> {
  const whole = new IndexEntries(new Uint8Array(short.count * FULL_ENTRY), FULL_ENTRY);
  const isLinked = new Uint8Array(short.count);

  function* requestsFor(positions: readonly number[]): Generator<{ cid: CID }> {
    for (const position of positions) yield { cid: CID.decode(encodeCid(DAG_PB, whole.digestAt(position))) };
  }

  for (let level: Iterable<{ cid: CID }> = [{ cid: (set.versions[0] as Version).root }]; ; ) {
    const parents: number[] = [];
    for await (const [, block] of tryBlocks(set, level, { signal })) {
      for (const { Hash, Tsize = 0 } of isStowageError(block) ? [] : decode(block).Links) {
        const { digest } = Hash.multihash;
        const last = short.lastUpTo(digest);
        if (!short.hasKey(last, digest) || isLinked[last]) continue;
        for (let position = last; short.hasKey(position, digest); position--) {
          whole.set(position, digest, short.locationAt(position));
          isLinked[position] = 1;
        }
        // A block that is all of its link's size has no links. It may be content, which is not to be read.
        if (Hash.code === DAG_PB && sectionSize(Tsize) > short.locationAt(last).size) parents.push(last);
      }
      await yieldToEventLoop(signal);
    }
    if (parents.length === 0) return whole.filter((position) => isLinked[position] === 1);
    level = requestsFor(parents.sort((a, b) => short.locationAt(a).offset - short.locationAt(b).offset));
  }
}
