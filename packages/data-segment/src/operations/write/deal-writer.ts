/** Writes the parts of a deal in order: payloads, the zeros between them, and the index. @module */
import { unpad } from '@x/fr32';
import type { Content } from '@x/primitives';
import { type Deal, encodeEntries } from '../../format/aggregate.ts';
import { capacityOf, type Piece } from '../../format/piece.ts';
import type { HashOptions } from '../compute-piece.ts';
import type { Output } from '../output.ts';
import { addPayload, type PayloadHandler } from '../pool/payload.ts';
import { Pipeline } from '../pool/pipeline.ts';
import type { PayloadInspector } from './inspect-payload.ts';

export class DealWriter {
  readonly #total: number;
  readonly #output: Output;
  readonly #options: HashOptions;
  readonly #pipeline: Pipeline;
  #done = 0;

  constructor(dealSize: number, output: Output, options: HashOptions) {
    this.#total = capacityOf(dealSize);
    this.#output = output;
    this.#options = options;
    this.#pipeline = new Pipeline(options, output.bytesPolicy);
  }

  /** Runs `addAll`, which calls `addPayload` for each of `pieces`, and waits until all are written. */
  writePayloads(pieces: readonly Omit<Piece, 'root'>[], addAll: () => Promise<void>): Promise<void> {
    this.#pipeline.announce(pieces.reduce((sum, { size, payloadSize }) => sum + (payloadSize ?? size), 0));
    return this.#pipeline.run(addAll);
  }

  /** Returns once the payload has been queued. It is hashed and written while later ones are read. */
  async addPayload(
    content: Content,
    offset: number,
    inspector: PayloadInspector,
    handler: Omit<PayloadHandler, 'onData' | 'onZeros'>,
  ): Promise<void> {
    await this.#pipeline.addStep(() => this.#writeZerosUntil(capacityOf(offset)));
    await addPayload(this.#pipeline, content, {
      ...handler,
      onData: (_, bytes = new Uint8Array(0)) => {
        inspector.update(bytes);
        return this.#write(bytes);
      },
      onZeros: (length) => {
        inspector.updateZeros(length);
        return this.#writeZerosUntil(this.#done + length);
      },
    });
  }

  /** The index comes last, so output that ends early is never taken for a deal. */
  async writeIndex(deal: Deal): Promise<void> {
    await this.#writeZerosUntil(capacityOf(deal.index.offset));
    if (deal.pieces.length > 0) await this.#write(unpad(encodeEntries(deal.pieces)));
    await this.#writeZerosUntil(this.#total);
  }

  #writeZerosUntil(end: number): Promise<void> {
    return this.#output.writeZeros(end - this.#done, this.#pipeline.signal, (length) =>
      this.#advance(length),
    );
  }

  async #write(bytes: Uint8Array): Promise<void> {
    // Read first, because the sink may transfer the bytes to another thread.
    const { length } = bytes;
    await this.#output.write(bytes);
    this.#advance(length);
  }

  #advance(length: number): void {
    this.#done += length;
    this.#options.onProgress?.({ done: this.#done, total: this.#total });
  }
}
