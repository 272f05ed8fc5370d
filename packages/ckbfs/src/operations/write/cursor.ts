/** How far a job has come, and what the next cell of each file must say. @module */
import { type CellData, linkTo } from '../../format/cell-data.ts';
import { SIZES } from '../../format/ckb/transaction.ts';
import { carriedSize, type Quote, quoteFiles, type UnwrittenFile } from '../../format/plan.ts';
import { segmentSize } from '../../format/witness.ts';
import { describeState, type FileInfo } from '../read/file-info.ts';
import { segmentOf } from '../read/read-file.ts';
import type { FileState } from '../read/states.ts';
import type { Job, JobFile } from './job.ts';

export interface NextCell extends UnwrittenFile {
  /** The state whose checksum and backlinks it goes on from. */
  readonly previous: FileState | undefined;
  /** Whether that state's cell is spent. A fork only refers to it. */
  readonly spendsPrevious: boolean;
  /** Its data, except for the indexes and the checksum. */
  readonly carried: Omit<CellData, 'indexes' | 'checksum'>;
}

export class Cursor {
  readonly job: Job;
  /** The files that are whole. */
  readonly finished: FileInfo[] = [];
  /** Over all files. */
  bytesDone = 0;
  /** In the file being written. */
  #offset = 0;
  #state: FileState | undefined;

  constructor(job: Job) {
    this.job = job;
  }

  get isDone(): boolean {
    return this.finished.length === this.job.files.length;
  }

  /** The unfinished files, in order. */
  *upcoming(): Generator<NextCell> {
    const { files, from, operation } = this.job;
    for (let i = this.finished.length; i < files.length; i++) {
      const file = files[i] as JobFile;
      if (i === this.finished.length && this.#state !== undefined)
        yield this.#next(file, this.#offset, this.#state, true);
      else yield this.#next(file, 0, from, from !== undefined && operation !== 'fork');
    }
  }

  /** The price of what is left. */
  quote(): Quote {
    return quoteFiles(this.job.layout, [...this.upcoming()]);
  }

  /** Takes note that `state` added `length` bytes to the first unfinished file. */
  advance(state: FileState, length: number): void {
    this.bytesDone += length;
    this.#offset += length;
    this.#state = state;
    if (this.#offset < (this.job.files[this.finished.length] as JobFile).size) return;
    this.finished.push(describeState(state));
    this.#offset = 0;
    this.#state = undefined;
  }

  #next(
    { size, filename, contentType }: JobFile,
    offset: number,
    previous: FileState | undefined,
    spendsPrevious: boolean,
  ): NextCell {
    const { version, spendSize } = this.job.layout;
    const isBare =
      this.job.operation === 'transfer' && previous !== undefined && transfersWithoutLoss(previous);
    const backlinks = [...(previous?.data.backlinks ?? [])];
    if (version === 2 && previous !== undefined && !(isBare && backlinks.length > 0)) {
      backlinks.push(linkTo(previous.cell.outPoint.txHash, previous.data));
    }
    const carried = { filename, contentType, backlinks };
    const originSize = previous === undefined ? 0 : SIZES.cellDep;
    return {
      previous,
      spendsPrevious,
      carried,
      isBare,
      remaining: size - offset,
      dataSize: carriedSize(carried, version),
      capacity: spendsPrevious && previous ? BigInt(previous.cell.cellOutput.capacity) : 0n,
      extraSize: spendsPrevious ? spendSize : originSize,
    };
  }
}

/**
 * Rule 15 lets a transfer add only a file's first backlink. So after an append, a transfer would leave no
 * backlink to the last segment. Such a file is transferred by appending no bytes, as every version 3 file is.
 */
function transfersWithoutLoss(state: FileState): boolean {
  const { backlinks, indexes, checksum } = state.data;
  if (state.deployment.version !== 2) return false;
  if (backlinks.length === 0 || indexes.length === 0) return true;
  return backlinks.at(-1)?.checksum === checksum && segmentSize(segmentOf(state)) === 0;
}
