/** Who holds a chain ID. It commits to the data's hash alone, so anyone who knows that can get there first. @module */
import { type AbortOptions, equalBytes, formatHex, isStowageError, StowageError } from '@x/primitives';
import { findStore, type StoreInfo } from '../read/find-store.ts';
import { type ReadOptions, readFound } from '../read/read-store.ts';
import { pause } from './deliver.ts';
import type { FactomNode } from './factom-node.ts';

/** `pending` has been revealed but is in no block yet. Another first entry that verifies gives its store. */
export type ChainState = 'absent' | 'pending' | 'ours' | StoreInfo;

/** What shows that a chain's own entries are at fault, and not the node or the network. */
const STORE_FAULTS = [
  'INVALID_ENTRY',
  'INVALID_STORE',
  'UNSUPPORTED_VERSION',
  'INVALID_COMPRESSION',
  'HASH_MISMATCH',
  'ENTRY_NOT_FOUND',
  'LIMIT_EXCEEDED',
];

/** @throws {StowageError} `CHAIN_TAKEN` when the chain has another first entry, which does not lead to the data. */
export async function inspectChain(
  node: FactomNode,
  ours: StoreInfo,
  options: ReadOptions,
): Promise<ChainState> {
  const { chainId } = ours;
  const firstEntryHash = await findFirstEntry(node, chainId, options);
  if (firstEntryHash === undefined) return 'absent';
  if (firstEntryHash === 'pending') return 'pending';
  if (equalBytes(firstEntryHash, ours.firstEntryHash)) return 'ours';
  try {
    const found = await findStore(node, { chainId, firstEntryHash }, { ...options, strict: false });
    if (found.info.size !== ours.size) {
      throw new StowageError(
        'INVALID_STORE',
        `it declares ${found.info.size} bytes, and the data has ${ours.size}`,
      );
    }
    await readFound(node, found, {}, options);
    return found.info;
  } catch (cause) {
    if (!isStowageError(cause) || !STORE_FAULTS.includes(cause.code)) throw cause;
    const resume =
      cause.code === 'ENTRY_NOT_FOUND'
        ? 'If the upload was yours, resume it with the same metadata and compression. Otherwise use'
        : 'Use';
    throw new StowageError(
      'CHAIN_TAKEN',
      `chain ${formatHex(chainId)} exists and does not give this data: ${cause.message}. ${resume} another namespace`,
      { cause },
    );
  }
}

/** Returns once the chain is in a block. @throws {StowageError} `CHAIN_PENDING` after `timeout` milliseconds. */
export async function awaitBlock(
  node: FactomNode,
  chainId: Uint8Array,
  timeout: number,
  options: AbortOptions,
): Promise<void> {
  const deadline = performance.now() + timeout;
  for (let turn = 0; ; turn++) {
    const found = await findFirstEntry(node, chainId, options);
    if (found !== undefined && found !== 'pending') return;
    if (performance.now() > deadline) {
      throw new StowageError(
        'CHAIN_PENDING',
        `every entry was acknowledged, but chain ${formatHex(chainId)} is in no block after ${timeout / 1000} s; the network may have stalled`,
      );
    }
    await pause(turn, options.signal);
  }
}

async function findFirstEntry(
  node: FactomNode,
  chainId: Uint8Array,
  { signal }: AbortOptions,
): Promise<Uint8Array | 'pending' | undefined> {
  try {
    return await node.findFirstEntry(chainId, { signal });
  } catch (error) {
    if (isStowageError(error, 'CHAIN_PENDING')) return 'pending';
    throw error;
  }
}
