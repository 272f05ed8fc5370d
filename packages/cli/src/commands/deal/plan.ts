/** `deal plan`. @module */
import {
  type Deal,
  dealSizeFor,
  isSamePiece,
  type LayoutOptions,
  type Piece,
  type PieceList,
  type ProviderKind,
  parsePieceList,
  pieceCid,
  planDeal,
  planDeals,
} from '@x/data-segment';
import { type BackendOptions, isStowageError, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { collectGarbageSooner } from '../../shell/heap.ts';
import { readSmallInput } from '../../shell/input.ts';
import type { ExcludeFlags, InputFile } from '../../shell/input-files.ts';
import type { HashFlags } from '../piece-hashing.ts';
import { describeDeal, describeDeals } from './layout.ts';
import { hashFiles, listPayloads, namingFiles } from './payloads.ts';

export interface PlanFlags extends Omit<LayoutOptions, 'provider'>, HashFlags, ExcludeFlags {
  readonly pieces?: string;
  readonly for?: ProviderKind;
  readonly split?: number;
}

/** Enough for a million pieces, with a few columns beside each. */
const MAX_LIST_SIZE = 256 * 2 ** 20;
/** From about 250,000 pieces on, uncollected garbage would take more memory than the plan. */
const LONG_LIST_SIZE = 16 * 2 ** 20;

export async function plan(context: Context, paths: string[], flags: PlanFlags): Promise<Report> {
  if ((flags.pieces === undefined) === (paths.length === 0))
    throw usageError('give either paths or --pieces');
  const { split } = flags;
  if (split !== undefined && (flags.size !== undefined || flags.order === 'smallest')) {
    throw usageError(
      '--split sets the size of each deal and places the largest pieces first; leave out --size and --order',
    );
  }
  const planSplit = (pieces: readonly Piece[], size: number): Deal[] =>
    planDeals(pieces, { ...layoutOptions(flags), size });

  if (flags.pieces !== undefined) {
    if (split !== undefined)
      return describeDeals(planSplit((await readList(flags.pieces)).pieces, split), []);
    return describeDeal(planList(await readList(flags.pieces), flags), []);
  }
  const files = await listPayloads(context, paths, flags);
  return namingFiles(files, async () => {
    checkSizes(files, flags);
    const pieces = await hashFiles(context, files, flags);
    return split === undefined
      ? describeDeal(planDeal(pieces, layoutOptions(flags)), files)
      : describeDeals(planSplit(pieces, split), files);
  });
}

export function layoutOptions({
  size,
  order,
  maxSize,
  backend,
  for: provider,
}: PlanFlags): LayoutOptions & BackendOptions {
  return { size, order, maxSize, backend, provider };
}

/** Refuses files that cannot fit, before any of them is read. */
export function checkSizes(files: readonly InputFile[], flags: PlanFlags): void {
  const largest = files.reduce((a, b) => (b.size > a.size ? b : a));
  try {
    if (flags.split === undefined)
      dealSizeFor(
        files.map(({ size }) => size),
        layoutOptions(flags),
      );
    else dealSizeFor([largest.size], { size: flags.split, maxSize: flags.maxSize });
  } catch (error) {
    if (!isStowageError(error) || error.details.input !== undefined || error.details.rule === 'piece-count')
      throw error;
    throw withHint(
      error,
      `the largest file is ${largest.name}; "deal build --car --split SIZE" spreads files over several deals`,
    );
  }
}

export async function readList(path: string): Promise<PieceList> {
  const saved = await readSmallInput(path, MAX_LIST_SIZE);
  if (saved.length > LONG_LIST_SIZE) await collectGarbageSooner();
  return parsePieceList(saved);
}

/** A list that names its deal must give that deal, unless the flags ask for another layout. */
export function planList(list: PieceList, flags: PlanFlags): Deal {
  const deal = planDeal(list.pieces, { ...layoutOptions(flags), size: flags.size ?? list.deal?.size });
  const isRearranged = flags.size !== undefined || flags.order !== 'keep';
  if (list.deal === undefined || isRearranged || isSamePiece(deal, list.deal)) return deal;
  throw new StowageError(
    'DEAL_MISMATCH',
    `the list names the deal ${pieceCid(list.deal)}, but its pieces form ${pieceCid(deal)}`,
  );
}
