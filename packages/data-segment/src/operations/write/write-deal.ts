/** Streams a deal's unpadded bytes, which is what providers import. @module */
import { unpad } from '@x/fr32';
import {
  type AbortOptions,
  bufferResponse,
  type Content,
  equalBytes,
  type Sink,
  StowageError,
  sizeOf,
  withSink,
} from '@x/primitives';
import { type Deal, encodeEntries, type PlacedPiece, planDeal } from '../../format/aggregate.ts';
import { CarScanner } from '../../format/car-scanner.ts';
import { type LayoutOptions, layOut, type Position, usageOf } from '../../format/layout.ts';
import { padPiece } from '../../format/pad-piece.ts';
import { capacityOf, pieceSizeFor } from '../../format/piece.ts';
import { pieceCid } from '../../format/piece-cid.ts';
import {
  checkDealRules,
  checkPayloadRules,
  type InspectedPiece,
  type ProviderOptions,
} from '../../format/providers.ts';
import { type BufferOptions, OutputPipeline } from '../output.ts';
import { type ListedPayload, lengthLimits, listPayloads, type Payload } from '../payloads.ts';
import { addPayload, type PayloadHandler } from '../pool/payload.ts';
import type { HashOptions } from '../pool/pipeline.ts';

/**
 * Lays payloads out and writes the deal, reading and hashing each payload once.
 * If it throws, discard what the sink received.
 * @throws {StowageError} `PAYLOAD_MISMATCH` when a payload's length differs from its `size`, and as {@link planDeal} does.
 * @example
 * ```js
 * import { writeDeal } from '@x/data-segment';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * const deal = await writeDeal(['first', 'second'], output);
 * console.log(deal.size, output.blob().size); // 512 508
 * ```
 */
export async function writeDeal(
  payloads: Iterable<Payload> | Payload,
  sink: Sink,
  options: LayoutOptions & HashOptions & BufferOptions = {},
): Promise<Deal> {
  return withSink(sink, options, async (writer) => {
    const inputs: SizedPayload[] = [];
    for (const payload of listPayloads(payloads))
      inputs.push(await withSize(payload, inputs.length, options));
    const { size, positions } = layOut(inputs, options);
    const output = new OutputPipeline(sink, writer, capacityOf(size), options);
    const pieces: InspectedPiece[] = new Array(inputs.length);
    await output.run(usageOf(inputs, size).payload, async () => {
      for (const position of positions) {
        const { input } = position;
        const { content, payloadSize } = inputs[input] as SizedPayload;
        await addPayloadAt(output, content, position, options, {
          ...lengthLimits(input, payloadSize, payloadSize),
          onPiece(piece) {
            checkPayloadRules(piece, input, options.provider);
            pieces[input] = piece;
          },
        });
      }
    });
    const deal = planDeal(pieces, options);
    await writeIndex(output, deal);
    return deal;
  });
}

/**
 * Writes a deal that was planned from pieces, and checks each payload against its piece. If it throws,
 * discard what the sink received. The index is written last, so incomplete output is never a valid deal.
 * @param payloadOf is called once for each piece, in the order of the slots.
 * @throws {StowageError} `PAYLOAD_MISMATCH` for a wrong length, `COMMITMENT_MISMATCH` for wrong bytes.
 * @example
 * ```js
 * import { computePiece, planDeal, writePlannedDeal } from '@x/data-segment';
 * import { createMemorySink } from '@x/primitives';
 *
 * const deal = planDeal([await computePiece('my file')]);
 * const output = createMemorySink();
 * await writePlannedDeal(deal, () => 'my file', output);
 * console.log(output.blob().size); // 508
 * ```
 */
export async function writePlannedDeal(
  deal: Deal,
  payloadOf: (piece: PlacedPiece) => Content | Promise<Content>,
  sink: Sink,
  options: ProviderOptions & HashOptions & BufferOptions = {},
): Promise<void> {
  await withSink(sink, options, async (writer) => {
    if (options.provider !== undefined) checkDealRules(deal.size, deal.pieces.length, options.provider);
    const output = new OutputPipeline(sink, writer, capacityOf(deal.size), options);
    await output.run(usageOf(deal.pieces, deal.size).payload, async () => {
      for (const piece of deal.pieces)
        await addPlannedPayload(output, piece, await payloadOf(piece), options);
    });
    await writeIndex(output, deal);
  });
}

function addPlannedPayload(
  output: OutputPipeline,
  piece: PlacedPiece,
  content: Content,
  options: ProviderOptions,
): Promise<void> {
  const name = `the payload for slot ${piece.slot}`;
  // Providers serve a piece with or without its zero tail, so the root decides, not the length.
  const capacity = capacityOf(piece.size);
  const least = piece.payloadSize === undefined || piece.payloadSize === capacity ? 0 : piece.payloadSize;
  return addPayloadAt(output, content, piece, options, {
    ...lengthLimits(piece.input, least, capacity, name),
    onPiece(found) {
      if (!equalBytes(padPiece(found, piece.size).root, piece.root)) {
        const message = `expected ${name} to be ${pieceCid(piece)}, got ${pieceCid(found)}`;
        throw new StowageError('COMMITMENT_MISMATCH', message, { details: { input: piece.input } });
      }
      const payloadSize = piece.payloadSize ?? found.payloadSize;
      checkPayloadRules({ ...found, payloadSize }, piece.input, options.provider);
    },
  });
}

/**
 * Returns once the payload has been queued. It is hashed, inspected and written while later ones are read, and the
 * writing stops as soon as it breaks a provider's rule.
 */
async function addPayloadAt(
  output: OutputPipeline,
  content: Content,
  { input, offset }: Position,
  { provider }: ProviderOptions,
  handler: Omit<PayloadHandler<InspectedPiece>, 'onData' | 'onZeros'>,
): Promise<void> {
  const scanner = new CarScanner();
  await output.addStep(() => output.writeZerosUntil(capacityOf(offset)));
  await addPayload(output, content, {
    ...handler,
    onData(_, bytes = new Uint8Array(0)) {
      scanner.update(bytes);
      checkPayloadRules({ format: scanner.result }, input, provider);
      return output.write(bytes);
    },
    onZeros(length) {
      scanner.updateZeros(length);
      checkPayloadRules({ format: scanner.result }, input, provider);
      return output.writeZerosUntil(output.done + length);
    },
    onPiece: (piece) => handler.onPiece({ ...piece, format: scanner.finish(piece.payloadSize) }),
  });
}

/** The index comes last, so output that ends early is never taken for a deal. */
async function writeIndex(output: OutputPipeline, deal: Deal): Promise<void> {
  await output.writeZerosUntil(capacityOf(deal.index.offset));
  if (deal.pieces.length > 0) await output.write(unpad(encodeEntries(deal.pieces)));
  await output.writeZerosUntil(capacityOf(deal.size));
}

interface SizedPayload {
  readonly content: Content;
  readonly size: number;
  readonly payloadSize: number;
}

async function withSize(payload: ListedPayload, input: number, options: AbortOptions): Promise<SizedPayload> {
  const content =
    payload.size === undefined ? await bufferResponse(payload.content, options) : payload.content;
  const size = payload.size ?? sizeOf(content);
  if (size === undefined) {
    const message = `payload ${input} is a stream, so give its length as { content, size }`;
    throw new StowageError('INVALID_ARGUMENT', message);
  }
  return { content, size: pieceSizeFor(size), payloadSize: size };
}
