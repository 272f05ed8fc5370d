/** Gives partitions of a `pip3` blob to subdomains, and refuses changes that would make data unreadable. @module */
import { checkLimit, describeValue, equalBytes, StowageError } from '@x/primitives';
import { decodeEnvelope, holdsFile } from '../../format/file-envelope.ts';
import { parseName } from '../../format/names.ts';
import { passes, rulesOf } from '../../format/profiles.ts';
import { checkSignedBlob } from '../../format/signed-blob.ts';
import type { SparseBlob } from '../../format/sparse-blob.ts';
import type { BlobVersion } from '../../format/store/stored-version.ts';
import { layOutPartitions, type WantedPartition } from '../../format/subdomains/partition-layout.ts';
import { decodePartitions, type Partition } from '../../format/subdomains/partitions.ts';
import { MAX_LIST_LENGTH } from '../../format/wire.ts';
import { readClock } from '../clock.ts';
import { loadIfIntact, type Replica } from '../replica.ts';
import { type WriteOptions, type WriteResult, writeBlob } from './write-blob.ts';
import { inTurn } from './write-queue.ts';

/** Options of {@link delegatePartitions}. */
export interface DelegateOptions extends Omit<WriteOptions, 'replace'> {
  /** Makes the change even if a subdomain's data becomes unreadable, or the owner's raw bytes have to move. */
  readonly force?: boolean | undefined;
}

/** A change to an existing partition, after which the data that was written to it may no longer verify. */
export interface PartitionChange {
  /** The label alone. */
  readonly name: string;
  readonly change: 'removed' | 'given to another key' | 'moved' | 'shrunk';
}

/** The new version, and what became of the former partitions. */
export interface DelegateResult extends WriteResult {
  /** The partitions that were removed, moved, shrunk or given to another key. */
  readonly displaced: readonly PartitionChange[];
}

/**
 * Sets which subdomains a top-level name has. Those that it has already stay at their offsets, unless one
 * grows into its neighbour. A file that the owner stored with `putFile` moves along as needed.
 * @param wanted the whole new list, or a function that makes it from the present one.
 * @throws {StowageError} `STRANDED_DATA` if a subdomain's data in this replica would stop verifying or a
 * partition would have to move out of the table's way, `OUTSIDE_PARTITION` if the owner's data is in the way,
 * `INVALID_PARTITIONS`, and as `writeBlob` does.
 * @example
 * ```js
 * import { createMemoryReplica, createSigner, delegatePartitions, generateKey } from '@x/ddrp-blob';
 *
 * const [owner, alice] = [createSigner(generateKey()), createSigner(generateKey())];
 * const wanted = [{ name: 'alice', publicKey: alice.publicKey, size: 4096 }];
 * const { partitions } = await delegatePartitions(createMemoryReplica(), 'my-name', wanted, { signer: owner });
 * console.log(partitions[0]?.firstByte); // 131072
 * ```
 */
export async function delegatePartitions(
  replica: Replica,
  name: string,
  wanted: readonly WantedPartition[] | ((present: WantedPartition[]) => readonly WantedPartition[]),
  options: DelegateOptions,
): Promise<DelegateResult> {
  if (rulesOf(replica.profile).subdomains !== 'partitions') {
    const message = `only pip3 blobs have partitions, not ${replica.profile} blobs`;
    throw new StowageError('INVALID_ARGUMENT', message);
  }
  if (parseName(name).label !== undefined) {
    throw new StowageError('INVALID_ARGUMENT', 'only a top-level name can delegate');
  }
  const displaced: PartitionChange[] = [];

  async function edit(blob: SparseBlob, firstByte: number): Promise<void> {
    const current = firstByte > 0 ? decodePartitions(blob) : [];
    const requests = typeof wanted === 'function' ? wanted(current.map(toWanted)) : wanted;
    checkRequests(requests);
    // A sync skips a version by another key if it is no newer than the partition's record, and otherwise
    // reports a forgery. So a new record must not be older than the former holder's last version.
    let timestamp = options.timestamp ?? readClock(options).now;
    for (const { name: label, publicKey } of requests) {
      if (current.some((old) => old.name === label && equalBytes(old.publicKey, publicKey))) continue;
      const stored = await loadIfIntact(replica, `${label}.${name}`);
      timestamp = Math.max(timestamp, stored?.header.timestamp ?? 0);
    }
    const partitions = rewriteTable(blob, firstByte, { requests, current, timestamp, force: options.force });
    for (const old of current) {
      const next = partitions.find((partition) => partition.name === old.name);
      const change = describeChange(old, next);
      if (change === undefined) continue;
      displaced.push({ name: old.name, change });
      if (options.force) continue;
      const subdomain = `${old.name}.${name}`;
      const details = { name: subdomain, change };
      if (isStranded(await loadIfIntact(replica, subdomain), old, next)) {
        const message = `the partition of ${describeValue(subdomain)} would be ${change}, and its data would stop verifying`;
        throw new StowageError('STRANDED_DATA', message, { details });
      }
      // The caller asked nothing of this partition, and its holder may have data that this replica lacks.
      if (next !== undefined && change === 'moved' && toWanted(next).size <= toWanted(old).size) {
        const message = `the table has no room to grow, so the partition of ${describeValue(subdomain)} would be moved, and any data that it has in other stores would stop verifying`;
        throw new StowageError('STRANDED_DATA', message, { details });
      }
    }
  }

  return {
    ...(await inTurn(replica, name, options, () => writeBlob(replica, name, edit, options))),
    displaced,
  };
}

function toWanted({ name, publicKey, firstByte, lastByte }: Partition): WantedPartition {
  return { name, publicKey, size: lastByte + 1 - firstByte };
}

function checkRequests(requests: readonly WantedPartition[]): void {
  checkLimit('the number of partitions', requests.length, MAX_LIST_LENGTH);
  const repeated = requests.find(({ name }, i) => requests.findIndex((other) => other.name === name) < i);
  if (repeated === undefined) return;
  throw new StowageError('INVALID_PARTITIONS', `the subdomain ${describeValue(repeated.name)} appears twice`);
}

interface TableChange {
  readonly requests: readonly WantedPartition[];
  readonly current: readonly Partition[];
  readonly timestamp: number;
  readonly force: boolean | undefined;
}

/** Writes the new table. The owner's raw bytes keep their offsets if they can. A stored file is simply moved. */
function rewriteTable(blob: SparseBlob, firstByte: number, change: TableChange): readonly Partition[] {
  const layOut = (minEnd: number, maxEnd: number) =>
    layOutPartitions(change.requests, change.current, change.timestamp, { minEnd, maxEnd });
  const data = blob.read(firstByte, dataEnd(blob, firstByte) - firstByte);
  const isRaw = data.length > 0 && !holdsFile(blob, firstByte);

  const rawStart = firstByte + data.findIndex((byte) => byte !== 0);
  const inPlace = isRaw ? layOut(firstByte, rawStart) : undefined;
  if (inPlace !== undefined) {
    blob.clear(0, firstByte).write(0, inPlace.table);
    return inPlace.partitions;
  }

  const layout = layOut(0, blob.size - data.length);
  if (layout === undefined) {
    const total = change.requests.reduce((sum, { size }) => sum + size, 0);
    const message = `partitions of ${total} bytes in all, their table and the owner's ${data.length} bytes do not fit in a blob of ${blob.size} bytes`;
    throw new StowageError('INVALID_PARTITIONS', message);
  }
  if (isRaw && !change.force) {
    const message = `the partitions need bytes where the owner has data, which would have to move from offset ${firstByte} to ${layout.endByte}`;
    throw new StowageError('OUTSIDE_PARTITION', message, { details: { movesTo: layout.endByte } });
  }
  blob.clear().write(0, layout.table).write(layout.endByte, data);
  return layout.partitions;
}

/** Where the signer's data ends. Only a file in an envelope can end in zeros. */
function dataEnd(blob: SparseBlob, firstByte: number): number {
  if (holdsFile(blob, firstByte)) return decodeEnvelope(blob, firstByte).endByte;
  return Math.max(firstByte, blob.usedSize);
}

function describeChange(old: Partition, next: Partition | undefined): PartitionChange['change'] | undefined {
  if (next === undefined) return 'removed';
  if (!equalBytes(next.publicKey, old.publicKey)) return 'given to another key';
  if (next.firstByte !== old.firstByte) return 'moved';
  return next.lastByte < old.lastByte ? 'shrunk' : undefined;
}

/** Whether a version has data that can be read under the old record, and not under the next. */
function isStranded(version: BlobVersion | undefined, old: Partition, next: Partition | undefined): boolean {
  if (version === undefined || version.blob.usedSize === 0) return false;
  const { blob, header } = version;
  const isReadable = (partition: Partition): boolean =>
    passes(() => {
      checkSignedBlob(blob, header, partition);
      if (holdsFile(blob, old.firstByte)) decodeEnvelope(blob, old.firstByte, partition.lastByte + 1);
    });
  return isReadable(old) && (next?.firstByte !== old.firstByte || !isReadable(next));
}
