/** Builds, signs and validates a job's next transaction. @module */
import type { OutPoint } from '@ckb-lumos/base';
import { StowageError, yieldToEventLoop } from '@x/primitives';
import { type CellData, encodeCellData } from '../../format/cell-data.ts';
import { checksummerFor } from '../../format/checksum.ts';
import type { Signer } from '../../format/ckb/default-lock.ts';
import { cellsOf } from '../../format/ckb/transaction.ts';
import { hexNumber, toHex } from '../../format/hex.ts';
import { codeDep } from '../../format/networks.ts';
import { type PlannedSegment, planSegment, planTransaction } from '../../format/plan.ts';
import { findRefusal } from '../../format/rules/validate.ts';
import { computeTypeId } from '../../format/type-id.ts';
import { encodeSegment } from '../../format/witness.ts';
import type { Draft, Funding } from '../payment/funding.ts';
import type { Signed } from '../payment/signer.ts';
import type { FileState, StateSource } from '../read/states.ts';
import type { ContentReader } from './content-reader.ts';
import type { Cursor, NextCell } from './cursor.ts';
import type { Job } from './job.ts';

/** The state that building a write's transactions needs. */
export interface Writer {
  readonly cursor: Cursor;
  /** One for each file. */
  readonly readers: readonly ContentReader[];
  readonly states: StateSource;
  readonly holder: Signer;
}

/** One file's content in the transaction. */
interface FilledSegment {
  readonly next: NextCell;
  readonly segment: PlannedSegment;
  readonly content: Uint8Array;
  readonly checksum: number;
}

/** @throws {StowageError} `RULE_VIOLATION` if the file's on-chain script would refuse the transaction. */
export async function buildNext(
  { cursor, readers, states, holder }: Writer,
  funding: Funding,
): Promise<Signed> {
  const { job } = cursor;
  const segments = planTransaction(job.layout, cursor.upcoming());
  const filled: FilledSegment[] = [];
  for (const next of cursor.upcoming()) {
    const reader = readers[cursor.finished.length + filled.length] as ContentReader;
    filled.push(await fillSegment(job, next, segments[filled.length] as PlannedSegment, reader));
    if (filled.length === segments.length) break;
  }
  // Only the first file in a transaction can continue an earlier cell. The others are new.
  const { previous, spendsPrevious } = (filled[0] as FilledSegment).next;
  const origins = previous && !spendsPrevious ? [previous.cell] : [];
  const originDeps = origins.map(({ outPoint }) => codeDep(outPoint.txHash, Number(outPoint.index)));
  const draft: Draft = {
    cellDeps: job.cellDeps.toSpliced(job.originPosition, 0, ...originDeps),
    spent: previous && spendsPrevious ? { cell: previous.cell, signer: holder } : undefined,
    complete: (firstInput, inputCount) => layOut(job, filled, firstInput, inputCount),
  };
  const signed = await funding.pay(draft, job.layout.maxTransactionSize);
  // A transaction can hold a thousand files, and each pass over them takes tens of milliseconds.
  await yieldToEventLoop(states.options.signal);

  const context = { ...job, inputs: signed.inputs, deps: origins, deployments: [job.deployment] };
  const refusal = findRefusal(signed.transaction, context);
  if (refusal !== undefined) {
    const { reason, details } = refusal;
    throw new StowageError('RULE_VIOLATION', `the transaction was not sent: ${reason}`, { details });
  }
  await yieldToEventLoop(states.options.signal);
  const cells = cellsOf(signed.transaction, signed.txHash);
  for (const [i, { segment }] of filled.entries())
    cursor.advance(states.stateOf(signed.transaction, cells[i]) as FileState, segment.length);
  return signed;
}

async function fillSegment(
  job: Job,
  next: NextCell,
  planned: PlannedSegment,
  reader: ContentReader,
): Promise<FilledSegment> {
  const taken = await reader.take(planned.length);
  if (next.hasNoWitness)
    return { next, segment: planned, content: taken, checksum: (next.previous as FileState).data.checksum };
  const checksummer = checksummerFor(job.layout.type, job);
  const start = next.previous?.data.checksum ?? checksummer.initial;
  const checksum = checksummer.update(start, taken);
  if (checksum !== 0 || job.layout.version !== 3 || planned.length === next.remaining) {
    return { next, segment: planned, content: taken, checksum };
  }
  // The deployed version 3 hasher cannot resume from a checksum of 0, so this segment must end earlier.
  // Zero bytes leave that checksum at 0, so cut before the last byte that is not zero.
  const lastNonZero = taken.findLastIndex((byte) => byte !== 0);
  const content = taken.subarray(0, Math.max(0, lastNonZero));
  if (content.length === 0) {
    throw new StowageError(
      'RULE_VIOLATION',
      'the checksum stays 0 for a whole transaction, which version 3 cannot resume from; use version 2',
    );
  }
  reader.putBack(taken.subarray(content.length));
  const segment = planSegment(job.layout, next, content.length);
  return { next, segment, content, checksum: checksummer.update(start, content) };
}

function layOut(
  { layout }: Job,
  filled: readonly FilledSegment[],
  firstInput: OutPoint,
  inputCount: number,
): ReturnType<Draft['complete']> {
  const body: ReturnType<Draft['complete']> = { outputs: [], outputsData: [], witnesses: [] };
  for (const [position, { next, segment, content, checksum }] of filled.entries()) {
    const parts = Array.from({ length: segment.parts }, (_, i) =>
      content.subarray(i * layout.chunkSize, (i + 1) * layout.chunkSize),
    );
    const spent = next.spendsPrevious ? next.previous : undefined;
    const previous = spent && {
      txHash: spent.cell.outPoint.txHash,
      index: spent.data.indexes[0] ?? 0,
      checksum: spent.data.checksum,
    };
    const { witnesses, indexes } = next.hasNoWitness
      ? { witnesses: [], indexes: [] }
      : encodeSegment({ parts, previous }, layout.version, inputCount + body.witnesses.length);
    const data: CellData = { ...next.inherited, indexes, checksum };
    const args =
      spent?.type.args ??
      computeTypeId({ since: '0x0', previousOutput: firstInput }, position) + layout.type.args.slice(66);
    const lock = segment.length === next.remaining ? layout.owner : layout.holder;
    body.outputs.push({
      capacity: hexNumber(segment.capacity),
      lock: { ...lock },
      type: { ...layout.type, args },
    });
    body.outputsData.push(toHex(encodeCellData(data, layout.version)));
    body.witnesses.push(...witnesses.map(toHex));
  }
  return body;
}
