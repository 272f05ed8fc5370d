/** A deal of bare pieces as `Files`. @module */
import {
  checkInteger,
  type Files,
  type Item,
  type RandomAccess,
  streamRange,
  toByteSource,
  withSink,
} from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import { capacityOf, type PieceReference } from './format/piece.ts';
import { pieceCid, pieceCidV1 } from './format/piece-cid.ts';
import { OutputPipeline } from './operations/output.ts';
import { checkHasIndex, isUsable, readTrustedIndex, usableSegments } from './operations/read/read-deal.ts';
import type { ReadDealOptions, Segment } from './operations/read/read-index.ts';
import { copySegment } from './operations/read/read-piece.ts';

export type { Files, Item, Trust } from '@x/primitives';

/** Options of {@link openFiles}. */
export interface OpenFilesOptions extends ReadDealOptions {
  /** Pieces whose payload length you know, as from a v2 CID. They are read without the zeros after them. */
  readonly pieces?: readonly PieceReference[] | undefined;
}

/**
 * Opens a deal as `Files`, with one file for each piece, named by its v1 PieceCID. The index has no payload
 * lengths, so a file includes the zeros that fill its piece. Its first range costs reading the whole piece.
 * A further copy of a piece is listed as `slot-N`. So is a damaged entry, and reading that throws `BAD_SEGMENT`.
 * @throws {StowageError} `NO_INDEX`, and as `listSegments` does.
 * @example
 * ```js
 * import { writeDeal } from '@x/data-segment';
 * import { openFiles } from '@x/data-segment/files';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeDeal(['hello'], output);
 * for await (const { size } of (await openFiles(output.blob())).list()) console.log(size); // 127
 * ```
 */
export async function openFiles(deal: RandomAccess, options: OpenFilesOptions = {}): Promise<Files> {
  const { backend, pool, expected, pieces = [] } = options;
  const source = toByteSource(deal);
  const { size: dealSize, segments } = await readTrustedIndex(source, options);
  checkHasIndex(segments);
  const lengths = new Map(pieces.map((piece) => [pieceCidV1(piece).toString(), piece.payloadSize]));
  const firstOffsets = new Map<string, number>();
  return createFiles({
    trust: expected === undefined ? 'index' : 'identifier',
    id: expected && pieceCid({ root: expected.root, size: dealSize }).toString(),
    items: segments.map((segment): Item & { readonly segment: Segment } => {
      if (!isUsable(segment)) return { name: `slot-${segment.slot}`, type: 'file', segment };
      const id = pieceCidV1(segment).toString();
      if (!firstOffsets.has(id)) firstOffsets.set(id, segment.offset);
      const name = firstOffsets.get(id) === segment.offset ? id : `slot-${segment.slot}`;
      const capacity = capacityOf(segment.size);
      const size = checkInteger('payloadSize', lengths.get(id) ?? capacity, 0, capacity);
      return { name, id, type: 'file', size, segment };
    }),
    readAll: ({ segment, size = 0 }, write, { signal }) =>
      withSink(write, { signal }, (writer) => {
        const [usable] = usableSegments([segment], segment.slot);
        const output = new OutputPipeline(write, writer, size, { backend, pool, signal });
        return copySegment(source, usable, size, output);
      }),
    async readUnverified({ segment }, offset, length, write, { signal }) {
      const start = capacityOf(segment.offset) + offset;
      for await (const chunk of streamRange(source, start, length, { signal })) await write(chunk);
    },
  });
}
