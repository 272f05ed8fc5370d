/** Looks further for a block that could not be read where it was expected. @module */
import { isStowageError, readRange, type StowageError } from '@x/primitives';
import type { CID } from 'multiformats/cid';
import { matchesCid } from '../../format/block.ts';
import type { Location } from '../../format/block-index.ts';
import { blockByLength } from '../../format/car.ts';
import { fromAnyCopy, isFaultOfCopy, isReadFailure, UNREACHABLE } from './deal-copies.ts';
import { blockMismatch, checkLocation, type DealSet, type DealSource } from './deal-set.ts';

/** The codes that cost one block, and say nothing about the next. */
const BLOCK_FAULTS = [
  'BLOCK_MISMATCH',
  'INVALID_TREE',
  'MISSING_BLOCK',
  'MISSING_DEAL',
  'TRUNCATED',
  'UNSUPPORTED_BLOCK',
];

/**
 * Gives a block from any copy of its deal or from another place in the set, or else the reason why there is none.
 * @param section what was read at `at`, unless that read failed.
 */
export type RecoverBlock = (
  cid: CID,
  at: Location,
  section?: Uint8Array,
) => Promise<Uint8Array | StowageError>;

export interface FaultOptions {
  readonly signal?: AbortSignal | undefined;
  /** A disk or a server that fails then costs only the blocks that it did not give. Otherwise that failure throws. */
  readonly keepGoing?: boolean | undefined;
}

/** Returns `error` if it costs only one block, and throws it otherwise. */
export function blockFault(error: unknown, { keepGoing }: FaultOptions = {}): StowageError {
  if (isStowageError(error) && BLOCK_FAULTS.includes(error.code)) return error;
  if (keepGoing && isReadFailure(error)) return error;
  throw error;
}

export function blockRecoverer(set: DealSet, options: FaultOptions): RecoverBlock {
  const { signal } = options;
  // A server has been retried already when it fails, and waiting for it again at every block would take days.
  const unreachable = new Map<DealSource, StowageError>();

  async function readFrom(copy: DealSource, cid: CID, at: Location, known?: Uint8Array): Promise<Uint8Array> {
    if (unreachable.has(copy)) throw unreachable.get(copy);
    try {
      const block = blockByLength(known ?? (await readRange(copy, at.offset, at.size, { signal })), cid);
      if (matchesCid(block, cid, set.findHash)) return block;
    } catch (error) {
      if (isStowageError(error) && UNREACHABLE.includes(error.code)) unreachable.set(copy, error);
      throw error;
    }
    throw blockMismatch(set, copy, `block ${cid}`, at);
  }

  async function readAt(cid: CID, at: Location, section?: Uint8Array): Promise<Uint8Array | StowageError> {
    try {
      await set.open(at.deal, signal);
      checkLocation(set, at);
      const source = set.sources[at.deal] as DealSource;
      return await fromAnyCopy(source, (copy) =>
        readFrom(copy, cid, at, copy === source ? section : undefined),
      );
    } catch (error) {
      return isFaultOfCopy(error) ? error : blockFault(error);
    }
  }

  return async (cid, at, section) => {
    const first = await readAt(cid, at, section);
    if (!isStowageError(first)) return first;
    for (const other of await set.locate(cid.multihash.digest, signal)) {
      if (other.deal === at.deal && other.offset === at.offset) continue;
      const block = await readAt(cid, other);
      if (!isStowageError(block)) return block;
    }
    return blockFault(first, options);
  };
}
