/** `deal plan`, and `deal build` with one piece for each file. @module */

import {
  type FileDealOptions,
  findProofFiles,
  planFiles,
  planList,
  writeFiles,
  writeProofFiles,
} from '@x/car-deal/build';
import {
  type Deal,
  type LayoutOptions,
  type ProofFormat,
  type ProviderKind,
  parsePieceList,
  planDeals,
} from '@x/data-segment';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { collectGarbageSooner } from '../../shell/heap.ts';
import { inputPaths, readSmallInput } from '../../shell/input.ts';
import { type ExcludeFlags, type InputFile, type InputOptions, listInputs } from '../../shell/input-files.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { type HashFlags, hashOptions } from '../piece-hashing.ts';
import { describeDeal, describeDeals } from './layout.ts';
import type { TreeFlags } from './tree-flags.ts';

export interface PlanFlags extends Omit<LayoutOptions, 'provider'>, HashFlags, ExcludeFlags, TreeFlags {
  readonly car?: boolean;
  readonly pieces?: string;
  readonly for?: ProviderKind;
  readonly split?: number;
}

export interface BuildFlags extends PlanFlags, OutputFlags {
  readonly proofs?: string;
  readonly format: ProofFormat;
}

/** Enough for a million pieces, with a few columns beside each. */
const MAX_LIST_SIZE = 256 * 2 ** 20;
/** From about 250,000 pieces on, uncollected garbage would take more memory than the plan. */
const LONG_LIST_SIZE = 16 * 2 ** 20;

export async function plan(context: Context, paths: string[], flags: PlanFlags): Promise<Report> {
  refuseTreeFlags(flags);
  const { pieces, split } = flags;
  if ((pieces === undefined) === (paths.length === 0)) throw usageError('give either paths or --pieces');
  if (split !== undefined && (flags.size !== undefined || flags.order === 'smallest')) {
    throw usageError(
      '--split sets the size of each deal and places the largest pieces first; leave out --size and --order',
    );
  }
  const options = dealOptions(context, flags);
  if (pieces !== undefined) {
    const list = parsePieceList(await readSavedList(pieces));
    if (split === undefined) return describeDeal(planList(list, options), []);
    return describeDeals(planDeals(list.pieces, { ...options, size: split }), []);
  }
  const files = await listPayloads(context, paths, flags);
  const deals = await planFiles(files, { ...options, split });
  return split === undefined ? describeDeal(deals[0] as Deal, files) : describeDeals(deals, files);
}

export async function build(context: Context, paths: string[], flags: BuildFlags): Promise<Report> {
  refuseTreeFlags(flags);
  if (flags.split !== undefined) {
    throw usageError('--split needs --car; to spread files that are CARs already, use "deal plan --split"');
  }
  const outputs = [flags.output, flags.pieces, ...(await olderProofs(flags))];
  const given = await listPayloads(context, paths, { ...flags, outputs });
  const list = flags.pieces === undefined ? undefined : parsePieceList(await readSavedList(flags.pieces));
  return withProofs(flags, given, (writeProofs) =>
    writeOutput(flags, async (sink) => {
      const { deal, files } = await writeFiles(given, sink, { ...dealOptions(context, flags), list });
      return describeDeal(deal, files, { output: flags.output, proofPaths: await writeProofs(deal) });
    }),
  );
}

function refuseTreeFlags(flags: TreeFlags): void {
  const given = (['base', 'name', 'preserve', 'profile'] as const).find((flag) => flags[flag] !== undefined);
  if (given !== undefined) throw usageError(`--${given} needs --car; without it a deal stores only content`);
}

export function dealOptions(context: Context, flags: PlanFlags): FileDealOptions {
  const { size, order, maxSize, for: provider } = flags;
  return { ...hashOptions(context, flags), size, order, maxSize, provider, reuseBuffers: true };
}

/** What an earlier run left in `--proofs`. The user's other files there are input like any other. */
export async function olderProofs({ proofs }: BuildFlags): Promise<string[]> {
  return proofs === undefined ? [] : findProofFiles(proofs);
}

/** Runs `write`, which passes each deal to `writeProofs` before it puts the deal in place. */
export function withProofs<T>(
  { proofs, format, force, car, split }: BuildFlags,
  files: readonly { readonly path: string }[],
  write: (writeProofs: (deal: Deal) => Promise<string[] | undefined>) => Promise<T>,
): Promise<T> {
  if (proofs === undefined) return write(async () => undefined);
  const perDeal = split !== undefined;
  const pieceCount = perDeal ? 0 : car ? 1 : files.length;
  const inputs = [...inputPaths, ...files.map(({ path }) => path)];
  return writeProofFiles(proofs, write, { format, overwrite: force, perDeal, pieceCount, inputs });
}

/** A deal stores no names, so any name will do. */
async function listPayloads(context: Context, paths: string[], options: InputOptions): Promise<InputFile[]> {
  const files = await listInputs(context, paths, { ...options, nameRules: 'any' });
  if (files.length === 0) throw usageError('these paths hold no files, and a deal would store nothing');
  return files;
}

export async function readSavedList(path: string): Promise<Uint8Array> {
  const saved = await readSmallInput(path, MAX_LIST_SIZE);
  if (saved.length > LONG_LIST_SIZE) collectGarbageSooner();
  return saved;
}
