/** Tracks how much of each file has been written, and works out what its next cell must hold. @module */
import { type CellData, linkTo } from '../../format/cell-data.ts';
import { SIZES } from '../../format/ckb/transaction.ts';
import { inheritedSize, type PlanQuote, quoteFiles, type UnwrittenFile } from '../../format/plan.ts';
import { segmentSize } from '../../format/witness.ts';
import { describeState, type FileInfo } from '../read/file-info.ts';
import { segmentOf } from '../read/read-file.ts';
import type { FileState } from '../read/states.ts';
import type { Job, JobFile } from './job.ts';

/** The cell that the next transaction creates for a file. */
export interface NextCell extends UnwrittenFile {
  /** The file's latest state, or a fork's origin. The new cell continues its checksum and backlinks. */
  readonly previous: FileState | undefined;
  /** Whether the transaction spends the cell of `previous`. A fork only lists that cell as a cell dep. */
  readonly spendsPrevious: boolean;
  /** The fields of the cell that do not depend on the new content. */
  readonly inherited: Omit<CellData, 'indexes' | 'checksum'>;
}

export class Cursor {
  readonly job: Job;
  /** The files that have been written completely. */
  readonly finished: FileInfo[] = [];
  /** The bytes written so far, in all files together. */
  bytesDone = 0;
  /** The bytes written so far of the current file. */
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
  quote(): PlanQuote {
    const { layout, deployment } = this.job;
    const { warnings, ...quote } = quoteFiles(layout, [...this.upcoming()]);
    // The warnings are about the CKBFS SDK, which finds no file under our own scripts anyway.
    return warnings && deployment.scripts === 'deployed' ? { ...quote, warnings } : quote;
  }

  /** Records that `state` added `length` bytes to the first unfinished file. */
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
    const hasNoWitness =
      this.job.operation === 'transfer' && previous !== undefined && transfersWithoutLoss(previous);
    const backlinks = [...(previous?.data.backlinks ?? [])];
    if (version === 2 && previous !== undefined && !(hasNoWitness && backlinks.length > 0)) {
      backlinks.push(linkTo(previous.cell.outPoint.txHash, previous.data));
    }
    const inherited = { filename, contentType, backlinks };
    const originSize = previous === undefined ? 0 : SIZES.cellDep;
    return {
      previous,
      spendsPrevious,
      inherited,
      hasNoWitness,
      remaining: size - offset,
      dataSize: inheritedSize(inherited, version),
      capacity: spendsPrevious && previous ? BigInt(previous.cell.cellOutput.capacity) : 0n,
      extraSize: spendsPrevious ? spendSize : originSize,
    };
  }
}

/**
 * Whether a plain transfer keeps a backlink to every segment. Rule 15 forbids a transfer to add a backlink to
 * a file that has some already, so after an append nothing would point to the last segment. We transfer such a
 * file, and every version 3 file, with an append of zero bytes instead.
 */
function transfersWithoutLoss(state: FileState): boolean {
  const { backlinks, indexes, checksum } = state.data;
  if (state.deployment.version !== 2) return false;
  if (backlinks.length === 0 || indexes.length === 0) return true;
  return backlinks.at(-1)?.checksum === checksum && segmentSize(segmentOf(state)) === 0;
}
