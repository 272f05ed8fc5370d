/** Streams a deal's unpadded bytes, which is what providers import. @module */
import { unpad } from '@x/fr32';
import {
  type BackendOptions,
  type ByteSink,
  type Content,
  checkInteger,
  chunksOf,
  equalBytes,
  StowageError,
  sizeOf,
  throwIfAborted,
  type WorkOptions,
} from '@x/primitives';
import { type Deal, encodeEntries, type PlacedPiece, planDeal } from '../format/aggregate.ts';
import { type LayoutOptions, layOut } from '../format/layout.ts';
import { padPiece } from '../format/pad-piece.ts';
import { capacityOf, type ExactPiece, pieceSizeFor } from '../format/piece.ts';
import { pieceCid } from '../format/piece-cid.ts';
import { checkDealRules, type InspectedPiece, type ProviderOptions } from '../format/providers.ts';
import { PieceHasher } from '../hashing/piece-hasher.ts';
import { PayloadInspector } from './inspect-payload.ts';

/** Content that knows its length, or a stream together with its length. */
export type Payload = Content | { readonly content: Content; readonly size: number };

/**
 * Lays payloads out and writes the deal, reading and hashing each payload once.
 * If it throws, discard what the sink received.
 * @throws {StowageError} `PAYLOAD_MISMATCH` when a payload is not as long as it said, and as {@link planDeal} does.
 */
export async function writeDeal(
  payloads: Iterable<Payload> | Payload,
  sink: ByteSink,
  options: LayoutOptions & BackendOptions & WorkOptions = {},
): Promise<Deal> {
  const inputs = toList(payloads).map(withSize);
  const { size, positions } = layOut(inputs, options);
  const writer = new DealWriter(size, sink, options);
  const pieces: InspectedPiece[] = new Array(inputs.length);
  for (const { input, offset } of positions) {
    const { content, payloadSize } = inputs[input] as SizedPayload;
    const inspector = new PayloadInspector(input, options);
    const piece = await writer.writePayload(
      `payload ${input}`,
      inspector.watch(content),
      offset,
      payloadSize,
      payloadSize,
    );
    pieces[input] = { ...piece, format: inspector.finish() };
  }
  const deal = planDeal(pieces, options);
  await writer.finish(deal);
  return deal;
}

/**
 * Writes a deal that was planned from commitments, and checks each payload against its commitment.
 * If it throws, discard what the sink received; the index is written last, so that is never a deal.
 * @param payloadOf is called once for each piece, in the order of the slots.
 * @throws {StowageError} `PAYLOAD_MISMATCH` for a wrong length, `COMMITMENT_MISMATCH` for wrong bytes.
 */
export async function writePlannedDeal(
  deal: Deal,
  payloadOf: (piece: PlacedPiece) => Content | Promise<Content>,
  sink: ByteSink,
  options: ProviderOptions & BackendOptions & WorkOptions = {},
): Promise<void> {
  if (options.provider !== undefined) checkDealRules(deal.size, deal.pieces.length, options.provider);
  const writer = new DealWriter(deal.size, sink, options);
  for (const piece of deal.pieces) {
    const name = `the payload for slot ${piece.slot}`;
    const inspector = new PayloadInspector(piece.input, options);
    const content = inspector.watch(await payloadOf(piece));
    // Providers serve a piece with or without its zero tail, so the root decides, not the length.
    const capacity = capacityOf(piece.size);
    const least = piece.payloadSize === undefined || piece.payloadSize === capacity ? 0 : piece.payloadSize;
    const found = await writer.writePayload(name, content, piece.offset, least, capacity);
    if (!equalBytes(padPiece(found, piece.size).root, piece.root)) {
      throw new StowageError(
        'COMMITMENT_MISMATCH',
        `expected ${name} to be ${pieceCid(piece)}, got ${pieceCid(found)}`,
      );
    }
    inspector.finish(piece.payloadSize);
  }
  await writer.finish(deal);
}

interface SizedPayload {
  readonly content: Content;
  readonly size: number;
  readonly payloadSize: number;
}

/** A string or a byte array is iterable too, but is one payload and not a list of them. */
function toList(payloads: Iterable<Payload> | Payload): Payload[] {
  const isList = typeof payloads === 'object' && payloads !== null && Symbol.iterator in payloads;
  return isList && !ArrayBuffer.isView(payloads) ? [...payloads] : [payloads as Payload];
}

function withSize(payload: Payload, input: number): SizedPayload {
  const { content, size } =
    typeof payload === 'object' && payload !== null && 'content' in payload
      ? payload
      : { content: payload, size: sizeOf(payload) };
  if (size === undefined) {
    const message = `payload ${input} does not know its length, which the layout needs: pass { content, size }`;
    throw new StowageError('INVALID_ARGUMENT', message);
  }
  return {
    content,
    size: pieceSizeFor(checkInteger(`the size of payload ${input}`, size)),
    payloadSize: size,
  };
}

class DealWriter {
  readonly #total: number;
  readonly #sink: ByteSink;
  readonly #options: WorkOptions;
  readonly #hasher: PieceHasher;
  #done = 0;

  constructor(dealSize: number, sink: ByteSink, options: BackendOptions & WorkOptions) {
    this.#total = capacityOf(dealSize);
    this.#sink = sink;
    this.#options = options;
    this.#hasher = new PieceHasher(options);
  }

  async writePayload(
    name: string,
    content: Content,
    offset: number,
    least: number,
    most: number,
  ): Promise<ExactPiece> {
    await this.#writeZerosUntil(capacityOf(offset));
    this.#hasher.reset();
    let length = 0;
    for await (const chunk of chunksOf(content, { signal: this.#options.signal })) {
      length += chunk.length;
      if (length > most)
        throw new StowageError('PAYLOAD_MISMATCH', `${name} has more than its ${most} bytes`);
      // The sink gets a copy, which it may keep or transfer, and works on it during the hashing.
      const written = this.#write(new Uint8Array(chunk));
      this.#hasher.update(chunk);
      await written;
    }
    if (length < least)
      throw new StowageError('PAYLOAD_MISMATCH', `${name} ended after ${length} of ${least} bytes`);
    return this.#hasher.digest();
  }

  async finish(deal: Deal): Promise<void> {
    await this.#writeZerosUntil(capacityOf(deal.index.offset));
    if (deal.pieces.length > 0) await this.#write(unpad(encodeEntries(deal.pieces)));
    await this.#writeZerosUntil(this.#total);
  }

  async #writeZerosUntil(end: number): Promise<void> {
    while (this.#done < end) await this.#write(new Uint8Array(Math.min(end - this.#done, 2 ** 20)));
  }

  async #write(chunk: Uint8Array): Promise<void> {
    throwIfAborted(this.#options.signal);
    this.#done += chunk.length;
    await this.#sink(chunk);
    this.#options.onProgress?.({ done: this.#done, total: this.#total });
  }
}
