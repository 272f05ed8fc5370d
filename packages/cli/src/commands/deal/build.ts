/** `deal plan` and `deal build`. @module */
import {
  type Deal,
  isSamePiece,
  type LayoutOptions,
  type Piece,
  type PieceList,
  type ProofFormat,
  parsePieceList,
  pieceCid,
  planDeal,
  writeDeal,
  writePlannedDeal,
} from '@x/data-segment';
import { type ByteSink, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { readSmallInput } from '../../shell/input.ts';
import { type InputFile, listInputs } from '../../shell/input-files.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { type HashFlags, hashInput } from '../piece.ts';
import { describeDeal } from './layout.ts';
import { stageProofs } from './proof-directory.ts';

interface PlanFlags extends LayoutOptions, HashFlags {
  readonly pieces?: string;
}

interface BuildFlags extends PlanFlags, OutputFlags {
  readonly proofs?: string;
  readonly format: ProofFormat;
}

/** A manifest for all 524,288 slots of the largest deal fits. */
const MAX_LIST_SIZE = 256 * 2 ** 20;

export async function plan(context: Context, paths: string[], flags: PlanFlags): Promise<Report> {
  if ((flags.pieces === undefined) === (paths.length === 0))
    throw usageError('give either paths or --pieces');
  if (flags.pieces !== undefined) return describeDeal(planList(await readList(flags.pieces), flags), []);
  const files = await listPayloads(context, paths, { nameRules: 'any' });
  const pieces: Piece[] = [];
  for (const file of files) pieces.push(await hashInput(context, file.path, flags));
  return describeDeal(planDeal(pieces, flags), files);
}

export async function build(context: Context, paths: string[], flags: BuildFlags): Promise<Report> {
  const files = await listPayloads(context, paths, {
    nameRules: 'any',
    outputs: [flags.output, flags.proofs],
  });
  const planned = flags.pieces === undefined ? undefined : planList(await readList(flags.pieces), flags);
  if (planned !== undefined && planned.pieces.length !== files.length) {
    throw usageError(`the list has ${planned.pieces.length} pieces, but there are ${files.length} files`);
  }
  const options = { ...flags, onProgress: context.onProgress };

  async function write(sink: ByteSink): Promise<Deal> {
    if (planned === undefined) return writeDeal(files, sink, options);
    await writePlannedDeal(planned, ({ input }) => (files[input] as InputFile).content, sink, options);
    return planned;
  }

  const proofs =
    flags.proofs === undefined ? undefined : await stageProofs(flags.proofs, files.length, flags);
  const deal = await writeOutput(flags, async (sink) => {
    const written = await write(sink);
    await proofs?.write(written);
    return written;
  });
  await proofs?.publish();
  return describeDeal(deal, files, { output: flags.output, proofPaths: proofs?.paths });
}

async function listPayloads(...args: Parameters<typeof listInputs>): Promise<InputFile[]> {
  const files = await listInputs(...args);
  if (files.length === 0) throw usageError('these paths hold no files, and a deal would store nothing');
  return files;
}

async function readList(path: string): Promise<PieceList> {
  return parsePieceList(await readSmallInput(path, MAX_LIST_SIZE));
}

function planList(list: PieceList, flags: PlanFlags): Deal {
  const deal = planDeal(list.pieces, { ...flags, size: flags.size ?? list.deal?.size });
  const isRearranged = flags.size !== undefined || flags.order !== 'keep';
  if (list.deal === undefined || isRearranged || isSamePiece(deal, list.deal)) return deal;
  throw new StowageError(
    'DEAL_MISMATCH',
    `the manifest names ${pieceCid(list.deal)}, its pieces form ${pieceCid(deal)}`,
  );
}
