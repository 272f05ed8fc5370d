/** Reads deals from a web server, or from a provider's piece gateway (FRC-0066). @module */
import {
  type AbortOptions,
  type ByteSource,
  collectBytes,
  isStowageError,
  StowageError,
  streamRange,
  withDetails,
} from '@x/primitives';
import { type HttpSourceOptions, openHttpSource, parseHttpUrl } from '@x/primitives/http';
import { capacityOf, type Piece, type PieceReference, pieceSizeFor } from '../format/piece.ts';
import { parsePiece, parsePieceCid, pieceCid, pieceCidV1 } from '../format/piece-cid.ts';

export { type ByteSource, type HttpSourceOptions, openHttpSource };

/** A deal at a provider. */
export interface ProviderDeal extends ByteSource {
  /** What the provider was asked for. Its bytes have not been checked against this. */
  readonly piece: PieceReference;
  /** Opens another piece at the same provider. */
  openOther(piece: PieceReference): Promise<ProviderDeal>;
}

/** How Boost and Curio answer for a CID that they do not know, or whose version they do not take. */
const UNKNOWN_PIECE_STATUSES: readonly unknown[] = [400, 404, 500];
const ZERO_CHUNK_SIZE = 2 ** 20;
const GATEWAY_PATH = /\/piece\/((?:baga|bafkzcib)[a-z2-7]+)$/;

/**
 * Opens the deal at any URL. One that ends in `/piece/<CID>` is opened with {@link openProviderDeal}.
 * @param options may have `dealSize`, the padded size, which a v1 CID does not tell.
 */
export async function openDealUrl(
  url: string | URL,
  options: HttpSourceOptions & { readonly dealSize?: number | undefined } = {},
): Promise<ByteSource & Partial<ProviderDeal>> {
  const provider = new URL(parseHttpUrl(url));
  const cid = GATEWAY_PATH.exec(provider.pathname)?.[1];
  if (cid === undefined) return openHttpSource(url, options);
  provider.pathname = provider.pathname.replace(GATEWAY_PATH, '');
  const { dealSize } = options;
  const deal = dealSize === undefined ? parsePieceCid(cid) : parsePiece(cid, dealSize);
  return openProviderDeal(provider, deal, options);
}

/**
 * Opens a deal, or any other piece, at `<provider>/piece/<CID>`. It asks by the v1 CID, which Boost
 * needs, and then by the v2 CID, under which Curio also serves the pieces inside a deal. Curio sends
 * only a piece's payload, so the zeros after it are filled in here.
 *
 * When the deal's size is known, nothing is sent yet: reading then takes one request for the index
 * and one for each piece.
 * @throws {StowageError} here or when reading: `HTTP_ERROR` with `details.status` 404 if the provider
 * lacks the piece or has it only sealed, and `TRUNCATED` if it has fewer bytes than the v2 CID names.
 * @example
 * ```js
 * import { listSegments, parsePieceCid } from '@x/data-segment';
 * import { openProviderDeal } from '@x/data-segment/http';
 *
 * export async function countPieces(providerUrl = '', dealCid = '') {
 *   const expected = parsePieceCid(dealCid);
 *   const source = await openProviderDeal(providerUrl, expected);
 *   return (await listSegments(source, { expected, verify: false })).segments.length;
 * }
 * ```
 */
export async function openProviderDeal(
  provider: string | URL,
  deal: PieceReference,
  options: HttpSourceOptions = {},
): Promise<ProviderDeal> {
  const base = parseHttpUrl(provider);
  const cids = deal.size === undefined ? [pieceCidV1(deal)] : [pieceCidV1(deal), pieceCid(deal as Piece)];
  const urls = cids.map((cid) => {
    const url = new URL(base);
    url.pathname = `${base.pathname.replace(/\/$/, '')}/piece/${cid}`;
    return url;
  });
  const knownSize = options.size ?? (deal.size === undefined ? undefined : capacityOf(deal.size));
  let isGuess = knownSize !== undefined;
  let served = await (isGuess
    ? openHttpSource(urls[0] as URL, { ...options, size: knownSize })
    : locate(urls, deal, options));
  const size = knownSize ?? capacityOf(pieceSizeFor(served.size));

  async function* stream(
    offset: number,
    length: number,
    { signal }: AbortOptions = {},
  ): AsyncGenerator<Uint8Array> {
    const end = offset + length;
    let position = offset;
    while (position < Math.min(end, served.size)) {
      const wasGuess = isGuess;
      try {
        const count = Math.min(end, served.size) - position;
        for await (const chunk of streamRange(served, position, count, { signal })) {
          position += chunk.length;
          yield chunk;
        }
      } catch (error) {
        if (!wasGuess || position > offset || !showsWrongGuess(error)) throw error;
        // The request by v1 CID was already retried, so ask by the v2 CID first.
        const order = isUnknownPiece(error) ? urls.toReversed() : urls;
        served = await locate(order, deal, { ...options, signal: signal ?? options.signal });
        isGuess = false;
        if (served.size > size) throw error;
      }
    }
    for (; position < end; position += ZERO_CHUNK_SIZE)
      yield new Uint8Array(Math.min(ZERO_CHUNK_SIZE, end - position));
  }

  return {
    size,
    piece: deal,
    openOther: (other) => openProviderDeal(base, other, { ...options, size: undefined }),
    stream,
    read: (offset, length, readOptions) => collectBytes(stream(offset, length, readOptions)),
  };
}

/** Finds the URL that the provider knows, and how many bytes it serves there. */
async function locate(
  urls: readonly URL[],
  deal: PieceReference,
  options: HttpSourceOptions,
): Promise<ByteSource> {
  const refusals: StowageError[] = [];
  for (const url of urls) {
    try {
      // Once one CID is unknown, status 500 for the other only means the same on Curio, so do not retry.
      const retries = refusals.length > 0 ? { retries: 0 } : {};
      const source = await openHttpSource(url, { ...options, ...retries, size: undefined });
      const { size } = source;
      if (size !== capacityOf(deal.size ?? pieceSizeFor(size)))
        await checkShortReply(url, size, deal, options);
      return refusals.length === 0 ? source : await openHttpSource(url, { ...options, size });
    } catch (error) {
      if (!isUnknownPiece(error)) throw error;
      refusals.push(error);
    }
  }
  const [first] = refusals as [StowageError];
  if (refusals.some(({ details }) => details.status === 404)) {
    const message = `${urls[0]?.origin} does not have the piece ${pieceCidV1(deal)}, or has no unsealed copy of it (HTTP 404)`;
    const hint = 'if "deal verify" shows that the deal is in a sector, ask the provider to unseal it';
    throw new StowageError('HTTP_ERROR', message, { cause: first, details: { status: 404, hint } });
  }
  if (urls.length > 1 || first.details.status !== 500) throw first;
  const hint = 'Curio also sends status 500 for the v1 CID of a piece that it lacks; use the v2 CID to tell';
  throw withDetails(first, { hint });
}

/** Accepts a reply shorter than the piece only if it comes from a piece gateway and is as long as the CID's payload. */
async function checkShortReply(
  url: URL,
  size: number,
  deal: PieceReference,
  options: HttpSourceOptions,
): Promise<void> {
  // A gateway honours ranges, while an error page or a login page does not.
  const source = await openHttpSource(url, { ...options, size, ignoredRange: 'refuse' });
  await source.read(0, Math.min(size, 1), options);
  if (size >= (deal.payloadSize ?? 1)) return;
  const message = `expected ${deal.payloadSize ?? 'some'} bytes, but ${url.origin} serves ${size}`;
  throw new StowageError('TRUNCATED', message);
}

function isUnknownPiece(error: unknown): error is StowageError {
  return isStowageError(error, 'HTTP_ERROR') && UNKNOWN_PIECE_STATUSES.includes(error.details.status);
}

/** Whether the provider may know the piece by its other CID, or serve fewer bytes than the whole piece. */
function showsWrongGuess(error: unknown): boolean {
  if (isStowageError(error, 'BAD_REPLY')) return true;
  return isUnknownPiece(error) || (isStowageError(error, 'HTTP_ERROR') && error.details.status === 416);
}
