/** `deal build --pieces`: decides which file is which piece of a list or a saved plan. @module */
import {
  type Deal,
  isSamePiece,
  type Piece,
  type PieceList,
  padPiece,
  pieceCid,
  planDeal,
} from '@x/data-segment';
import { formatHex, StowageError } from '@x/primitives';
import type { Context } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count } from '../../shell/format.ts';
import type { InputFile } from '../../shell/input-files.ts';
import { hashFiles, inspectFile, namingFiles } from './payloads.ts';
import { layoutOptions, type PlanFlags, planList, readList } from './plan.ts';

/** Returns the deal to write, and the files in the order of the list. */
export async function planListed(
  context: Context,
  path: string,
  given: readonly InputFile[],
  flags: PlanFlags,
): Promise<{ deal: Deal; files: readonly InputFile[] }> {
  const list = await readList(path);
  const { root, size } = planList(list, flags);
  if (list.names !== undefined && !isSamePiece({ root, size }, list.deal as Piece)) {
    const message = `the saved plan is for ${pieceCid(list.deal as Piece)}, but --size and --order would make another deal; leave them out`;
    throw new StowageError('DEAL_MISMATCH', message);
  }
  checkCount(list, given);
  // A plan lists its pieces by slot, which need not be the order of the files.
  const files =
    list.deal === undefined
      ? given
      : (matchByName(list, given) ?? (await matchByContent(context, list, given, flags)));
  const pieces: Piece[] = [];
  for (const [i, piece] of list.pieces.entries())
    pieces.push(Object.assign(piece, { format: await inspectFile(files[i] as InputFile) }));
  return { deal: await namingFiles(files, () => planDeal(pieces, { ...layoutOptions(flags), size })), files };
}

function checkCount({ pieces, names = [] }: PieceList, files: readonly InputFile[]): void {
  if (pieces.length === files.length) return;
  const [planned, present] = [new Set(names), new Set(files.map(({ name }) => name))];
  const missing = names.find((name) => name !== undefined && !present.has(name));
  const extra = files.find(({ name }) => !planned.has(name))?.name;
  const sharesNames = files.some(({ name }) => planned.has(name));
  const culprit = pieces.length > files.length ? `: ${missing} is missing` : `: ${extra} is not in the plan`;
  const isKnown = sharesNames && (pieces.length > files.length ? missing : extra) !== undefined;
  throw usageError(
    `the list has ${count(pieces.length, 'piece')}, but the paths hold ${count(files.length, 'file')}${isKnown ? culprit : ''}`,
  );
}

function matchByName({ names }: PieceList, files: readonly InputFile[]): InputFile[] | undefined {
  const byName = new Map<string | undefined, InputFile>(files.map((file) => [file.name, file]));
  const matched = names?.map((name) => byName.get(name));
  return matched?.every((file) => file !== undefined) && new Set(matched).size === byName.size
    ? matched
    : undefined;
}

/** This reads every file once more, but works after files were moved or renamed. */
async function matchByContent(
  context: Context,
  { pieces }: PieceList,
  files: readonly InputFile[],
  flags: PlanFlags,
): Promise<InputFile[]> {
  const keyOf = ({ root, size }: Piece): string => `${formatHex(root)}/${size}`;
  const unmatched = new Map<string, number[]>();
  for (let i = pieces.length - 1; i >= 0; i--) {
    const key = keyOf(pieces[i] as Piece);
    unmatched.get(key)?.push(i) ?? unmatched.set(key, [i]);
  }
  const sizes = [...new Set(pieces.map(({ size }) => size))].sort((a, b) => a - b);
  const matched: InputFile[] = new Array(pieces.length);
  for (const [i, piece] of (await hashFiles(context, files, flags)).entries()) {
    const file = files[i] as InputFile;
    let place: number | undefined;
    // The list may have the piece padded up to a larger size.
    for (const size of sizes)
      if (size >= piece.size) place ??= unmatched.get(keyOf(padPiece(piece, size)))?.pop();
    if (place === undefined) {
      throw new StowageError(
        'COMMITMENT_MISMATCH',
        `${file.name} is ${pieceCid(piece)}, which is not in the list, or is there fewer times than among the files`,
      );
    }
    matched[place] = file;
  }
  return matched;
}
