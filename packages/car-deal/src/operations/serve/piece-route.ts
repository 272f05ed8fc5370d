/** `/piece/CID`, the piece gateway of FRC-0066. @module */
import {
  isSamePiece,
  PieceHasher,
  type PieceReference,
  type Placement,
  parsePiece,
  parsePieceCid,
  pieceCid,
  pieceCidV1,
} from '@x/data-segment';
import { downloadAtOnce, type Route } from '@x/gateway';
import {
  type ByteSource,
  chunksOf,
  type Files,
  type Item,
  isZero,
  StowageError,
  streamRange,
  throwIfAborted,
  untilAborted,
} from '@x/primitives';
import { createFiles, type RangeOptions, SharedCache } from '@x/primitives/files';
import { capacityOf } from '../../format/deal-layout.ts';
import type { DealSource } from '../read/deal-set.ts';
import { type DealParts, readDealParts } from './deal-parts.ts';
import { bytesResponse, type OnError, refusal } from './respond.ts';

/** A deal or one of its segments: the parts that it consists of, and where it lies in the deal. */
interface FoundPiece extends Pick<Placement, 'offset' | 'size'> {
  readonly deal: number;
  readonly parts: readonly Placement[];
}

type PartItem = Item & { readonly source: ByteSource; readonly part: Placement };

const PATH = /^\/piece\/((?:baga|bafkzcib)[a-z2-7]+)$/;
const ZERO_CHUNK_SIZE = 2 ** 18;
const MAX_CHECKED_CIDS = 4096;

export function pieceRoute(sources: readonly DealSource[], onError: OnError): Route {
  const indexes = new SharedCache<DealParts | undefined>(sources.length, () => 1);
  const checkedPaddings = new SharedCache<boolean>(MAX_CHECKED_CIDS, () => 1);
  const partFiles = openParts(sources);

  /** Yields each copy of a piece. A deal that cannot be read is passed over, and its error is added to `failures`. */
  async function* findAll(wanted: PieceReference, failures: unknown[]): AsyncGenerator<FoundPiece> {
    const isNamed = ([, { piece }]: [number, DealSource]): number =>
      Number(piece !== undefined && isSamePiece(piece, wanted));
    // A provider's deal knows its CID, which spares us the indexes of the others.
    for (const [deal, source] of [...sources.entries()].sort((a, b) => isNamed(b) - isNamed(a))) {
      const index = await indexes
        .get(`${deal}`, () => readDealParts(source))
        .catch((error) => void failures.push(error));
      if (!index) continue;
      const segment = index.segments.find((segment) => isSamePiece(segment, wanted));
      if (isSamePiece(index.deal, wanted)) yield { deal, offset: 0, ...index.deal, parts: index.parts };
      else if (segment !== undefined) yield { deal, ...segment, parts: [segment] };
    }
  }

  /** Where a copy is damaged or cannot be read, this goes on with the next. */
  async function* read(
    wanted: PieceReference,
    offset: number,
    length: number,
    options: RangeOptions,
  ): AsyncGenerator<Uint8Array> {
    let done = 0;
    const failures: unknown[] = [];
    for await (const piece of findAll(wanted, failures)) {
      try {
        for await (const chunk of readPiece(partFiles, piece, offset + done, length - done, options)) {
          yield chunk;
          done += chunk.length;
        }
        return;
      } catch (error) {
        throwIfAborted(options.signal);
        failures.unshift(error);
      }
    }
    throw failures[0];
  }

  /** A v2 CID with too short a length has the piece's root, but names no bytes that hash to it. */
  async function hasOnlyZerosAfter(
    wanted: PieceReference,
    size: number,
    end: number,
    signal: AbortSignal,
  ): Promise<boolean> {
    for await (const chunk of read(wanted, size, end - size, { signal })) if (!isZero(chunk)) return false;
    return true;
  }

  return async (request, download = downloadAtOnce) => {
    const id = PATH.exec(new URL(request.url).pathname)?.[1];
    if (id === undefined) return undefined;
    const { signal } = request;
    const wanted = tryParse(id);
    if (wanted === undefined) return refusal(400, 'this is not a valid PieceCID');
    const failures: unknown[] = [];
    const piece: FoundPiece | undefined = (await untilAborted(findAll(wanted, failures).next(), signal))
      .value;
    if (piece === undefined && failures.length > 0) throw failures[0];
    if (piece === undefined) return refusal(404, 'there is no such piece here');
    const size = wanted.payloadSize ?? capacityOf(piece.size);
    if (
      !(await checkedPaddings.get(
        id,
        () => hasOnlyZerosAfter(wanted, size, capacityOf(piece.size), signal),
        signal,
      ))
    ) {
      return refusal(404, 'the piece with this root is longer than this CID says');
    }
    return bytesResponse(
      { request, download, onError },
      {
        id,
        size,
        contentType: 'application/piece',
        async readRange(_, offset, length, write, options) {
          for await (const chunk of read(wanted, offset, length, options)) await write(chunk);
        },
      },
    );
  };
}

function tryParse(text: string): PieceReference | undefined {
  try {
    return parsePieceCid(text);
  } catch {
    return undefined;
  }
}

/** Yields a range of a piece. The zeros between its parts are not read, because the piece's root fixes them. */
async function* readPiece(
  partFiles: Files,
  piece: FoundPiece,
  offset: number,
  length: number,
  { signal, reuseBuffers }: RangeOptions,
): AsyncGenerator<Uint8Array> {
  let position = capacityOf(piece.offset) + offset;
  const end = position + length;
  for (const part of piece.parts) {
    const partStart = capacityOf(part.offset);
    const from = Math.max(position, partStart);
    const to = Math.min(end, partStart + capacityOf(part.size));
    if (from >= to) continue;
    yield* zeros(from - position);
    const name = nameOf(piece.deal, part);
    yield* chunksOf(
      partFiles.read(name, { offset: from - partStart, length: to - from, signal, reuseBuffers }),
    );
    position = to;
  }
  yield* zeros(end - position);
}

function* zeros(length: number): Generator<Uint8Array> {
  for (let left = length; left > 0; left -= ZERO_CHUNK_SIZE)
    yield new Uint8Array(Math.min(left, ZERO_CHUNK_SIZE));
}

/** A part's name says all that is needed to read it. */
function nameOf(deal: number, part: Placement): string {
  return [deal, part.offset, pieceCid(part)].join(' ');
}

/** The parts of all deals are one `Files`, so that they share one cache of what has been verified. */
function openParts(sources: readonly ByteSource[]): Files {
  return createFiles<PartItem>({
    trust: 'identifier',
    items: {
      list: async () => [],
      async stat(name) {
        const [deal, offset, cid] = name.split(' ') as [string, string, string];
        const part = { ...parsePiece(cid), offset: Number(offset) };
        return {
          name,
          type: 'file',
          size: capacityOf(part.size),
          source: sources[Number(deal)] as ByteSource,
          part,
        };
      },
    },
    // This can take longer than a client waits. It takes no signal and goes on, so that the client's retry succeeds.
    async readAll({ source, part }, write) {
      const hasher = new PieceHasher();
      for await (const chunk of streamRange(source, capacityOf(part.offset), capacityOf(part.size))) {
        hasher.update(chunk);
        await write(chunk);
      }
      if (isSamePiece(hasher.digest(), part)) return;
      const message = `the deal is damaged: the bytes at ${capacityOf(part.offset)} are not the piece ${pieceCidV1(part)}`;
      throw new StowageError('COMMITMENT_MISMATCH', message);
    },
    async readUnverified({ source, part }, offset, length, write, options) {
      for await (const chunk of streamRange(source, capacityOf(part.offset) + offset, length, options))
        await write(chunk);
    },
  });
}
