/**
 * Which bytes of a partitioned blob each signer may use. The owner and each subdomain sign a whole blob
 * of their own, in which everyone else's bytes are zero.
 * @module
 */
import { describeValue, StowageError } from '@x/primitives';
import type { SparseBlob } from '../sparse-blob.ts';
import { decodeTable, type Partition } from './partitions.ts';

/**
 * Takes a blob with everyone's data, and returns the blob that one party signs: that of `partition`, or
 * else the owner's. All other parties' bytes are zero in it.
 */
export function partitionView(blob: SparseBlob, partition?: Partition): SparseBlob {
  const view = blob.clone();
  for (const [start, end] of foreignRanges(blob, partition ?? decodeTable(blob))) {
    view.clear(start, end - start);
  }
  return view;
}

/**
 * @param signer a subdomain's partition, or for the owner all the records of its table.
 * @throws {StowageError} `OUTSIDE_PARTITION` for data in someone else's bytes.
 */
export function checkOwnBytesOnly(blob: SparseBlob, signer: Partition | Partition[]): void {
  for (const [start, end] of foreignRanges(blob, signer)) {
    if (blob.isClear(start, end - start)) continue;
    const whose = Array.isArray(signer)
      ? 'which the owner has given to subdomains'
      : `and ${describeValue(signer.name)} has only ${signer.firstByte} to ${signer.lastByte}`;
    throw new StowageError('OUTSIDE_PARTITION', `there is data in bytes ${start} to ${end - 1}, ${whose}`);
  }
}

function foreignRanges(blob: SparseBlob, signer: Partition | Partition[]): [start: number, end: number][] {
  if (Array.isArray(signer)) return [[signer[0]?.firstByte ?? 0, (signer.at(-1)?.lastByte ?? -1) + 1]];
  return [
    [0, signer.firstByte],
    [signer.lastByte + 1, blob.size],
  ];
}
