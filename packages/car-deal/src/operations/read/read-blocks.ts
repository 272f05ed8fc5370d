/** Reads blocks from a set of deals, and checks each against its CID. @module */
import { equalBytes, mapConcurrent, StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { IDENTITY, SHA2_256 } from '../../format/block.ts';
import type { Location } from '../../format/block-index.ts';
import { decodeSection } from '../../format/car.ts';
import { blockMismatch, checkLocation, type DealSet } from './deal-set.ts';
import { readLocations } from './read-locations.ts';

/** A block to read, or bytes that the caller already has and wants back in the same order. */
export type BlockRequest = { readonly cid: CID } | { readonly bytes: Uint8Array };

interface Located<T> {
  readonly request: T;
  /** The bytes themselves, where there is nothing to read. */
  readonly at: Location | Uint8Array;
}

const BATCH_BYTES = 4 * 2 ** 20;
const BATCH_BLOCKS = 1024;

/**
 * Yields each request with its block, in order. The next batch is read while this one is consumed.
 * @throws {StowageError} `MISSING_DEAL`, `MISSING_BLOCK`, `BLOCK_MISMATCH` or `UNSUPPORTED_BLOCK`.
 */
export async function* readBlocks<T extends BlockRequest>(
  set: DealSet,
  requests: Iterable<T> | AsyncIterable<T>,
  signal: AbortSignal | undefined,
): AsyncGenerator<[T, Uint8Array]> {
  async function readBatch(batch: Located<T>[]): Promise<[T, Uint8Array][]> {
    const locations = batch.flatMap(({ at }) => ('deal' in at ? [at] : []));
    const sections = await readLocations(set.sources, locations, signal);
    return batch.map(({ request, at }) => {
      if (!('deal' in at)) return [request, at];
      const { cid } = request as { cid: CID };
      const block = decodeSection(sections.get(at) as Uint8Array);
      if (block && equalBytes(block.cid.multihash.digest, cid.multihash.digest))
        return [request, block.bytes];
      throw blockMismatch(`block ${cid}`, at, set.sources.length);
    });
  }
  for await (const blocks of mapConcurrent(locateBatches(set, requests, signal), 2, readBatch)) yield* blocks;
}

/** Where a block lies, even if that deal is missing. An identity CID holds its block itself. */
export async function locate(set: DealSet, cid: CID, signal?: AbortSignal): Promise<Location | Uint8Array> {
  const { code, digest } = cid.multihash;
  if (code === IDENTITY) return digest;
  if (code !== SHA2_256 || digest.length !== 32) {
    const message = `block ${cid} cannot be verified: its hash function is not SHA-256`;
    throw new StowageError('UNSUPPORTED_BLOCK', message);
  }
  const location = await set.locate(digest, signal);
  if (location !== undefined) return location;
  const message = `block ${cid} is in none of the deals given, so a deal is missing or damaged`;
  throw new StowageError('MISSING_BLOCK', message, { details: { cid: cid.toString() } });
}

async function* locateBatches<T extends BlockRequest>(
  set: DealSet,
  requests: Iterable<T> | AsyncIterable<T>,
  signal: AbortSignal | undefined,
): AsyncGenerator<Located<T>[]> {
  let batch: Located<T>[] = [];
  let size = 0;
  for await (const request of requests) {
    const at = 'cid' in request ? await locate(set, request.cid, signal) : request.bytes;
    if ('deal' in at) checkLocation(set, at);
    size += 'deal' in at ? at.size : at.length;
    if (batch.push({ request, at }) < BATCH_BLOCKS && size < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    size = 0;
  }
  if (batch.length > 0) yield batch;
}
