/** Reads blocks from a set of deals, and checks each against its CID. @module */
import { isStowageError, mapConcurrent, StowageError, withDetails } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { findSha256, IDENTITY, matchesCid } from '../../format/block.ts';
import type { Location } from '../../format/block-index.ts';
import { decodeSectionHead } from '../../format/car.ts';
import { checkLocation, type DealSet } from './deal-set.ts';
import { type Batch, readBatch } from './read-batch.ts';
import { blockFault, blockRecoverer, type FaultOptions } from './recover-block.ts';

/** A block to read, or bytes that the caller already has and wants back in the same order. */
export type BlockRequest = { readonly cid: CID } | { readonly bytes: Uint8Array };

export type BlockResult = Uint8Array | StowageError;

interface Located<T> {
  readonly request: T;
  /** The result itself, where there is nothing to read. */
  readonly at: Location | BlockResult;
}

/** A batch ends once it has this many bytes. That is six blocks of 1 MiB, and the addon hashes three at once. */
const BATCH_BYTES = 5.25 * 2 ** 20;
const BATCH_BLOCKS = 1024;
/** After this many batches a read is taken to be long, and fills the lanes of AVX-512, which is nearly twice as fast. */
const SHORT_BATCHES = 4;
const LANES = 16;
const LONG_BATCH_BYTES = 16 * 2 ** 20;
/** The most bytes that UnixFS lets a CID hold itself. */
const MAX_IDENTITY_SIZE = 128;

/**
 * Yields each request with its block, in order. The next batch is read while this one is consumed.
 * @param reuseBuffers lets a block be overwritten once the next has been asked for.
 * @throws {StowageError} `MISSING_DEAL`, `MISSING_BLOCK`, `BLOCK_MISMATCH` or `UNSUPPORTED_BLOCK`.
 */
export async function* readBlocks<T extends BlockRequest>(
  set: DealSet,
  requests: Iterable<T> | AsyncIterable<T>,
  signal: AbortSignal | undefined,
  reuseBuffers = false,
): AsyncGenerator<[T, Uint8Array]> {
  for await (const [request, block] of tryBlocks(set, requests, { signal }, reuseBuffers)) {
    if (isStowageError(block)) throw withDetails(block, { cid: String((request as { cid: CID }).cid) });
    yield [request, block];
  }
}

/** Like `readBlocks`, but a block that is missing or damaged gives its error, and the reading goes on. */
export async function* tryBlocks<T extends BlockRequest>(
  set: DealSet,
  requests: Iterable<T> | AsyncIterable<T>,
  options: FaultOptions,
  reuseBuffers = false,
): AsyncGenerator<[T, BlockResult]> {
  const recover = blockRecoverer(set, options);
  // A buffer that the caller keeps must not show the bytes of another read.
  const allocate = (length: number): Uint8Array<ArrayBuffer> =>
    reuseBuffers ? set.spareBuffers.take(length) : new Uint8Array(length);

  async function read(
    located: Located<T>[],
  ): Promise<{ results: [T, BlockResult][]; batch: Batch | undefined }> {
    const wanted = located.flatMap(({ request, at }) => ('deal' in at ? [{ cid: cidOf(request), at }] : []));
    // If a range cannot be read, its blocks are tried one by one, as most may lie beside the fault.
    const batch =
      wanted.length === 0
        ? undefined
        : await readBatch(set, wanted, allocate, options.signal).catch(
            (error) => void blockFault(error, options),
          );
    const results: [T, BlockResult][] = [];
    let next = 0;
    for (const { request, at } of located) {
      const result = 'deal' in at ? (batch?.blocks[next++] ?? (await recover(cidOf(request), at))) : at;
      results.push([request, result]);
    }
    return { results, batch };
  }

  // One batch is read while another is consumed. With a pool, a third is being hashed.
  const concurrency = set.hashing.pool === undefined ? 2 : 3;
  for await (const { results, batch } of mapConcurrent(
    locateBatches(set, requests, options),
    concurrency,
    read,
  )) {
    yield* results;
    // A caller that stops early may still hold a block, and does not get here.
    if (reuseBuffers && batch !== undefined) set.spareBuffers.give(batch.bytes);
  }
}

function cidOf(request: BlockRequest): CID {
  return (request as { cid: CID }).cid;
}

/** The block in a section, if it is the one that `cid` names. */
export function blockIn(set: DealSet, section: Uint8Array, cid: CID): Uint8Array | undefined {
  const head = decodeSectionHead(section);
  const block = head && section.subarray(head.blockOffset, head.size);
  return block && matchesCid(block, cid, set.findHash) ? block : undefined;
}

/** Where a block lies, even if that deal is missing. An identity CID holds its block itself. */
export async function locate(set: DealSet, cid: CID, signal?: AbortSignal): Promise<Location | Uint8Array> {
  const { code, digest } = cid.multihash;
  if (code === IDENTITY) {
    // A copy, because the CID may belong to a cached node.
    if (digest.length <= MAX_IDENTITY_SIZE) return new Uint8Array(digest);
    const message = `an identity CID holds ${digest.length} bytes, over the limit of ${MAX_IDENTITY_SIZE}`;
    throw new StowageError('UNSUPPORTED_BLOCK', message);
  }
  if (set.findHash(code, digest.length) === undefined) {
    const message = `block ${cid} cannot be verified: its hash (0x${code.toString(16)}, ${digest.length} bytes) is not supported`;
    const hint = '`findHash` of @x/primitives/multihash adds SHA-512, BLAKE2b and BLAKE3';
    throw new StowageError('UNSUPPORTED_BLOCK', message, {
      details: set.findHash === findSha256 ? { hint } : {},
    });
  }
  const [location] = await set.locate(digest, signal);
  if (location !== undefined) return location;
  const message = `block ${cid} is in none of the deals given, so a deal is missing or damaged`;
  throw new StowageError('MISSING_BLOCK', message, { details: { cid: cid.toString() } });
}

async function* locateBatches<T extends BlockRequest>(
  set: DealSet,
  requests: Iterable<T> | AsyncIterable<T>,
  options: FaultOptions,
): AsyncGenerator<Located<T>[]> {
  let batch: Located<T>[] = [];
  let size = 0;
  let toHash = 0;
  let batchCount = 0;
  for await (const request of requests) {
    let at: Located<T>['at'];
    try {
      at = 'cid' in request ? await locate(set, request.cid, options.signal) : request.bytes;
      if ('deal' in at) checkLocation(set, at);
      size += 'deal' in at ? at.size : at.length;
      if ('deal' in at) toHash++;
    } catch (error) {
      at = blockFault(error, options);
    }
    const limit = batchCount < SHORT_BATCHES || toHash % LANES === 0 ? BATCH_BYTES : LONG_BATCH_BYTES;
    if (batch.push({ request, at }) < BATCH_BLOCKS && size < limit) continue;
    yield batch;
    batch = [];
    size = 0;
    toHash = 0;
    batchCount++;
  }
  if (batch.length > 0) yield batch;
}
