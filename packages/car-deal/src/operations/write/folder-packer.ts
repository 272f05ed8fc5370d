/** Writes the deals of a planned folder, one after another, reading each file once. @module */
import { type Deal, writeDeal } from '@x/data-segment';
import { isRereadable, Rechunker, type Sink } from '@x/primitives';
import { CID } from 'multiformats/cid';
import { type Block, createBlock, RAW } from '../../format/block.ts';
import { encodeHeader, encodeSectionHead, HEADER_SIZE } from '../../format/car.ts';
import { capacityOf, type DealLayout, type SegmentLayout } from '../../format/deal-layout.ts';
import type { FolderPlan } from '../../format/folder-plan.ts';
import { encodeLabel, type Label } from '../../format/label.ts';
import { FolderBlocks } from './folder-blocks.ts';
import type { SizedContent } from './leaves.ts';

/** What is passed on to `writeDeal`. */
export type DealOptions = Omit<NonNullable<Parameters<typeof writeDeal>[2]>, 'order' | 'size'>;

/** Smaller blocks are joined into long chunks. A block of this size is passed on as it is, which saves a copy. */
const LARGE_BLOCK = 2 ** 16;

/** A segment as `writeDeal` takes it. */
export interface SegmentPayload {
  readonly size: number;
  readonly blockCount: number;
  readonly content: AsyncIterable<Uint8Array>;
}

/** Gives the deal with these segments and this padded size if it exists already. It reads the segments in order. */
export type FindDeal = (segments: readonly SegmentPayload[], size: number) => Promise<Deal | undefined>;

export class FolderPacker {
  readonly #plan: FolderPlan;
  readonly #files: readonly SizedContent[];
  readonly #options: DealOptions;
  readonly #blocks: FolderBlocks;
  readonly #buffer = new Uint8Array(2 ** 20);
  readonly #total: number;
  #sequence: AsyncGenerator<Block>;
  #done = 0;
  /** Those of this version that are finished. */
  readonly deals: Deal[] = [];
  /** Known once the last deal is written. */
  root: CID | undefined;

  constructor(plan: FolderPlan, files: readonly SizedContent[], options: DealOptions) {
    this.#plan = plan;
    this.#files = files;
    this.#options = options;
    this.#blocks = new FolderBlocks(plan, files, options);
    this.#sequence = this.#blocks.from(0);
    this.#total = plan.deals.reduce((sum, { size }) => sum + capacityOf(size), 0);
  }

  async writeNextDeal(sink: Sink): Promise<Deal> {
    const deal = await writeDeal(this.#payloads(), sink, {
      ...this.#options,
      size: this.#nextLayout().size,
      order: 'keep',
      onProgress: ({ done }) => this.#options.onProgress?.({ done: this.#done + done, total: this.#total }),
    });
    return this.#finish(deal);
  }

  /** Takes the next deal from `find`. If that has none, the files are read again from where the deal starts. */
  async keepNextDeal(find: FindDeal): Promise<boolean> {
    if (!this.#files.every(({ content }) => isRereadable(content))) return false;
    const { size, segments } = this.#nextLayout();
    const deal = await find(this.#payloads(), size);
    if (deal === undefined) {
      await this.close();
      this.#sequence = this.#blocks.from((segments[0] as SegmentLayout).start);
      return false;
    }
    this.#options.onProgress?.({ done: this.#done + capacityOf(size), total: this.#total });
    this.#finish(deal);
    return true;
  }

  /** Closes the file that is being read, after a failure. */
  async close(): Promise<void> {
    await this.#sequence.return(undefined);
  }

  #nextLayout(): DealLayout {
    return this.#plan.deals[this.deals.length] as DealLayout;
  }

  #finish(deal: Deal): Deal {
    this.deals.push(deal);
    this.#done += capacityOf(deal.size);
    return deal;
  }

  #payloads(): SegmentPayload[] {
    const { segments, isLast } = this.#nextLayout();
    const label = createBlock(RAW, encodeLabel(this.#plan.labels[this.deals.length] as Label));
    return segments.map((segment) => {
      const hasTrailer = isLast && segment === segments.at(-1);
      return {
        size: segment.payloadSize,
        blockCount: 1 + segment.end - segment.start + (hasTrailer ? 2 : 0),
        content: hasTrailer ? this.#lastCar(segment, label) : this.#car(segment, label),
      };
    });
  }

  /** The folder's root is not known yet. Some readers refuse a CAR without a root, so the label is the root. */
  async *#car({ start, end }: SegmentLayout, label: Block): AsyncGenerator<Uint8Array> {
    const chunks = new Rechunker(this.#buffer);
    yield* chunks.add(encodeHeader(label.cid));
    for (let position = start - 1; position < end; position++) {
      const block = position < start ? label : await this.#nextBlock();
      for (const chunk of chunks.add(encodeSectionHead(block))) yield chunk;
      const isLarge = block.bytes.length >= LARGE_BLOCK;
      for (const chunk of isLarge ? [...chunks.flush(), block.bytes] : chunks.add(block.bytes)) yield chunk;
    }
    yield* chunks.flush();
  }

  /** Its header names the folder's root, so the CAR is put together in memory and the header is set last. */
  async *#lastCar({ start, end, payloadSize }: SegmentLayout, label: Block): AsyncGenerator<Uint8Array> {
    const car = new Uint8Array(payloadSize);
    let length = HEADER_SIZE;
    const append = (block: Block): void => {
      for (const bytes of [encodeSectionHead(block), block.bytes]) {
        car.set(bytes, length);
        length += bytes.length;
      }
    };
    append(label);
    for (let position = start; position < end; position++) append(await this.#nextBlock());
    const [root, manifest] = this.#blocks.trailer([...this.#plan.history.deals, ...this.deals]);
    append(root);
    append(manifest);
    car.set(encodeHeader(root.cid));
    this.root = CID.decode(root.cid);
    yield car.subarray(0, length);
  }

  async #nextBlock(): Promise<Block> {
    return (await this.#sequence.next()).value as Block;
  }
}
