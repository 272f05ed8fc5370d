/** Writes the deals of a planned folder, one after another, reading each file once. @module */
import { type Deal, type Piece, writeDeal } from '@x/data-segment';
import { Rechunker, type Sink } from '@x/primitives';
import { CID } from 'multiformats/cid';
import { type Block, createBlock, RAW } from '../../format/block.ts';
import { encodeHeader, encodeSectionHead, HEADER_SIZE } from '../../format/car.ts';
import { capacityOf, type DealLayout, type SegmentLayout } from '../../format/deal-layout.ts';
import type { FolderPlan } from '../../format/folder-plan.ts';
import { encodeLabel } from '../../format/label.ts';
import { folderBlocks } from './folder-blocks.ts';
import { readLeaves, type SizedContent } from './leaves.ts';

/** What is passed on to `writeDeal`. */
export type DealOptions = Omit<NonNullable<Parameters<typeof writeDeal>[2]>, 'order' | 'size'>;

/** Smaller blocks are joined into long chunks. A block of this size is passed on as it is, which saves a copy. */
const LARGE_BLOCK = 2 ** 16;

export class FolderPacker {
  readonly #plan: FolderPlan;
  readonly #options: DealOptions;
  readonly #written: Piece[] = [];
  readonly #blocks: AsyncGenerator<Block>;
  readonly #buffer = new Uint8Array(2 ** 20);
  readonly #total: number;
  #done = 0;
  /** Known once the last deal is written. */
  root: CID | undefined;

  constructor(plan: FolderPlan, files: readonly SizedContent[], options: DealOptions) {
    this.#plan = plan;
    this.#options = options;
    this.#blocks = folderBlocks(plan, readLeaves(files, options), this.#written);
    this.#total = plan.deals.reduce((sum, { size }) => sum + capacityOf(size), 0);
  }

  async writeNextDeal(sink: Sink): Promise<Deal> {
    const position = this.#written.length;
    const { size, segments, isLast } = this.#plan.deals[position] as DealLayout;
    const label = createBlock(RAW, encodeLabel({ ...this.#plan.label, deal: position, dealSize: size }));
    const payloads = segments.map((segment) => ({
      size: segment.payloadSize,
      content:
        isLast && segment === segments.at(-1) ? this.#lastCar(segment, label) : this.#car(segment, label),
    }));
    const deal = await writeDeal(payloads, sink, {
      ...this.#options,
      size,
      order: 'keep',
      onProgress: ({ done }) => this.#options.onProgress?.({ done: this.#done + done, total: this.#total }),
    });
    this.#written.push(deal);
    this.#done += capacityOf(size);
    return deal;
  }

  /** Closes the file that is being read, after a failure. */
  async close(): Promise<void> {
    await this.#blocks.return(undefined);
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
    const append = (block: Block): Block => {
      for (const bytes of [encodeSectionHead(block), block.bytes]) {
        car.set(bytes, length);
        length += bytes.length;
      }
      return block;
    };
    append(label);
    for (let position = start; position < end; position++) append(await this.#nextBlock());
    const root = append(await this.#nextBlock());
    append(await this.#nextBlock()); // the manifest
    car.set(encodeHeader(root.cid));
    this.root = CID.decode(root.cid);
    yield car.subarray(0, length);
  }

  async #nextBlock(): Promise<Block> {
    return (await this.#blocks.next()).value as Block;
  }
}
