import {
  checkInteger,
  checkLimit,
  type Sink,
  StowageError,
  type WorkOptions,
  withSink,
  yieldToEventLoop,
} from '@x/primitives';
import { type ChecksumOptions, checksummerFor, checksumOf, formatChecksum } from '../../format/checksum.ts';
import { verifyWitnessProof } from '../../format/ckb/proof.ts';
import { witnessesOf } from '../../format/ckb/transaction.ts';
import type { FileId } from '../../format/uri.ts';
import {
  decodeSegment,
  NO_PREVIOUS,
  type PreviousState,
  type Segment,
  segmentSize,
} from '../../format/witness.ts';
import type { FileLookup, HeaderSource } from '../chain.ts';
import { describeState, type FileInfo } from './file-info.ts';
import { checkTransactionCount, lineageOf } from './lineage.ts';
import { type FileState, openStates, type StateOptions, type StateSource } from './states.ts';

/** Options of {@link readFile}. */
export interface ReadOptions extends WorkOptions, StateOptions, ChecksumOptions {
  /** A node or light client that you trust. The content is then proved against its block headers. */
  readonly trustedHeaders?: HeaderSource | undefined;
  /** How many transactions are fetched ahead. Default: 16. */
  readonly concurrency?: number | undefined;
  /**
   * The largest file to read. Default: 16 GiB. A cell may name one witness many times, so a file can be far
   * larger than its transactions.
   */
  readonly maxSize?: number | undefined;
  /** The most transactions that the file may consist of. Default: 100,000. */
  readonly maxTransactions?: number | undefined;
}

/** What {@link readFile} read, and how far it is verified. */
export interface ReadResult extends FileInfo {
  readonly size: number;
  /** The hashes of the transactions that make up the file, oldest first. */
  readonly transactions: readonly string[];
  /**
   * `checksums`: the history is authentic and the content undamaged, but a dishonest node could have forged
   * content with the same checksum. `witness-proofs`: the content is what the trusted headers commit to.
   */
  readonly verified: 'checksums' | 'witness-proofs';
  /** Whether all of it is in blocks. It can be false only with `acceptPending`. */
  readonly committed: boolean;
}

/**
 * Streams a file of any version into `sink`. Each segment is checked before the sink gets it, but the file
 * is whole only once the call returns: if it throws, discard the output.
 * @example
 * ```js
 * import { createWriteStream } from 'node:fs';
 * import { publishFile, readFile } from '@x/ckbfs';
 * import { createLedger } from '@x/ckbfs/ledger';
 *
 * const chain = createLedger();
 * const { uri } = await publishFile(chain, 'Hello');
 * const { size, verified } = await readFile(chain, uri, createWriteStream('hello.txt'));
 * console.log(size, verified); // 5 checksums
 * ```
 */
export function readFile(
  lookup: FileLookup,
  uri: string | FileId,
  sink: Sink,
  options: ReadOptions = {},
): Promise<ReadResult> {
  return withSink(sink, options, async (write) => {
    const { trustedHeaders, signal, onProgress } = options;
    const maxSize = checkInteger('maxSize', options.maxSize ?? 2 ** 34);
    const limits = {
      concurrency: checkInteger('concurrency', options.concurrency ?? 16, 1, 256),
      maxTransactions: checkInteger('maxTransactions', options.maxTransactions ?? 100_000, 1),
    };
    const source = await openStates(lookup, options);
    const last = await source.resolve(uri);
    const checksummer = checksummerFor(last.type, options);
    const transactions: string[] = [];
    let previous = NO_PREVIOUS;
    let checksum = checksummer.initial;
    let size = 0;

    for await (const state of lineageOf(source, last, limits)) {
      const { txHash } = state.cell.outPoint;
      transactions.push(txHash);
      checkTransactionCount(transactions.length, limits);
      const segment = segmentOf(state);
      size += segmentSize(segment);
      checkLimit('the number of bytes read so far', size, maxSize, 'maxSize');
      if (segment.previous !== undefined) checkPrevious(segment.previous, previous, txHash);
      checksum = checksumOf(checksummer, segment.parts, checksum);
      if (checksum !== state.data.checksum) {
        const [found, expected] = [checksum, state.data.checksum].map(formatChecksum);
        throw new StowageError(
          'CHECKSUM_MISMATCH',
          `the first ${size} bytes have the checksum ${found}, but transaction ${txHash} says ${expected}`,
        );
      }
      if (trustedHeaders !== undefined) await prove(source, state, trustedHeaders);
      const isRepeated = new Set(state.data.indexes).size < state.data.indexes.length;
      for (const part of segment.parts) if (part.length > 0) await write(isRepeated ? part.slice() : part);
      previous = { txHash, index: state.data.indexes[0] ?? 0, checksum };
      onProgress?.({ done: size });
      await yieldToEventLoop(signal);
    }
    const verified = trustedHeaders === undefined ? 'checksums' : 'witness-proofs';
    return { ...describeState(last), size, transactions, verified, committed: !source.sawPending };
  });
}

export function segmentOf({ transaction, data, deployment, cell }: FileState): Segment {
  try {
    return decodeSegment(witnessesOf(transaction), data.indexes, deployment.version);
  } catch (cause) {
    const { code, message, details } = cause as StowageError;
    throw new StowageError(code, `in transaction ${cell.outPoint.txHash}, ${message}`, { cause, details });
  }
}

function checkPrevious(found: PreviousState, expected: PreviousState, txHash: string): void {
  const describe = (state: PreviousState): string =>
    `witness ${state.index} of ${state.txHash} at ${formatChecksum(state.checksum)}`;
  if (describe(found) === describe(expected)) return;
  throw new StowageError(
    'BROKEN_HISTORY',
    `transaction ${txHash} must follow ${describe(expected)}, but names ${describe(found)}`,
  );
}

async function prove(
  { lookup, options: { signal } }: StateSource,
  state: FileState,
  headers: HeaderSource,
): Promise<void> {
  if (lookup.proof === undefined)
    throw new StowageError('INVALID_ARGUMENT', 'trustedHeaders needs a lookup that has proofs');
  const proof = await lookup.proof(state.cell.outPoint.txHash, { signal });
  const header = await headers.header(proof.blockHash, { signal });
  if (header === undefined)
    throw new StowageError('INVALID_PROOF', `block ${proof.blockHash} is not among the trusted headers`);
  verifyWitnessProof(state.transaction, proof, header);
}
