/** Deals whose pieces are named files. Errors name the file, and files can be matched with a list of pieces. @module */
import {
  type BufferOptions,
  computePieces,
  type Deal,
  dealSizeFor,
  type HashOptions,
  inspectPayload,
  isSamePiece,
  type LayoutOptions,
  type PayloadFormat,
  type Piece,
  type PieceList,
  padPiece,
  pieceCid,
  planDeal,
  planDeals,
  writeDeal,
  writePlannedDeal,
} from '@x/data-segment';
import {
  formatCount,
  formatHex,
  type InputFile,
  isStowageError,
  mapConcurrent,
  type Sink,
  StowageError,
  withDetails,
} from '@x/primitives';
import { checkBlocks } from './check-blocks.ts';

/** Options of {@link planFiles} and {@link writeFiles}. */
export type FileDealOptions = LayoutOptions & HashOptions & BufferOptions;

/** As `listFiles` gives it. Its content may be read more than once. */
type SizedFile = InputFile & { readonly size: number };

/** Hashes and inspects files, and plans one deal of them, or with `split` several deals of that padded size. */
export async function planFiles(
  files: readonly SizedFile[],
  options: FileDealOptions & { readonly split?: number | undefined } = {},
): Promise<Deal[]> {
  const { split } = options;
  // If hashing or inspecting fails, the other stops.
  const running = new AbortController();
  const signal = AbortSignal.any([running.signal, options.signal ?? running.signal]);
  try {
    checkSizes(files, options, split);
    const early: Promise<PayloadFormat | undefined>[] = new Array(files.length);
    const onFirstBytes = (input: number, bytes: Uint8Array): void => {
      early[input] = inspectStart(bytes);
    };
    const hashing = computePieces(files, { ...options, signal, onFirstBytes });
    // After the hashing, most files need not be opened again. A provider's refusal should come early, though.
    const ready = options.provider === undefined ? hashing : Promise.resolve();
    const inspecting = ready.then(() => inspect(files, { ...options, signal }, early));
    const [hashed, formats] = await Promise.all([hashing, inspecting]);
    const pieces = hashed.map((piece, i) => ({ ...piece, format: formats[i] }));
    return split === undefined ? [planDeal(pieces, options)] : planDeals(pieces, { ...options, size: split });
  } catch (error) {
    running.abort();
    throw namingFile(error, files);
  }
}

/**
 * Plans the deal of a list of pieces.
 * @throws {StowageError} `DEAL_MISMATCH` if the list names another deal, unless `size` or `order` asks for one.
 */
export function planList(list: PieceList, options: FileDealOptions = {}): Deal {
  const { size, order = 'keep' } = options;
  const deal = planDeal(list.pieces, { ...options, size: size ?? list.deal?.size });
  if (list.deal === undefined || size !== undefined || order !== 'keep' || isSamePiece(deal, list.deal))
    return deal;
  const message = `the list names the deal ${pieceCid(list.deal)}, but its pieces form ${pieceCid(deal)}`;
  throw new StowageError('DEAL_MISMATCH', message);
}

/**
 * Writes a deal with one piece for each file. With `list`, the files must be its pieces: in its order, or in any
 * order if the list names its deal. A piece's `input` is its place in the `files` that are returned.
 * @throws {StowageError} as `writeDeal` and `writePlannedDeal` do.
 */
export async function writeFiles(
  given: readonly SizedFile[],
  sink: Sink,
  options: FileDealOptions & { readonly list?: PieceList | undefined } = {},
): Promise<{ deal: Deal; files: readonly SizedFile[] }> {
  const { list } = options;
  let files = given;
  try {
    if (list === undefined) {
      checkSizes(files, options);
      if (options.provider !== undefined) await inspect(files, options);
      return { deal: await writeDeal(files, sink, options), files };
    }
    const { root, size } = planList(list, options);
    if (list.names && list.deal && !isSamePiece({ root, size }, list.deal)) {
      const message = `the saved plan is for ${pieceCid(list.deal)}, but --size and --order would make another deal; leave them out`;
      throw new StowageError('DEAL_MISMATCH', message);
    }
    checkCount(list, files);
    if (list.deal) files = matchByName(list, files) ?? (await matchByContent(list, files, options));
    const formats = await inspect(files, options);
    const pieces = list.pieces.map((piece, i) => ({ ...piece, format: formats[i] }));
    const deal = planDeal(pieces, { ...options, size });
    await writePlannedDeal(deal, ({ input }) => (files[input] as SizedFile).content, sink, options);
    return { deal, files };
  } catch (error) {
    throw namingFile(error, files);
  }
}

/** For a provider, the CARs among the files are also read whole, to check their blocks. */
async function inspect(
  files: readonly SizedFile[],
  { provider, signal }: FileDealOptions,
  early: readonly Promise<PayloadFormat | undefined>[] = [],
): Promise<PayloadFormat[]> {
  async function inspectFile([input, file]: [number, SizedFile]): Promise<PayloadFormat> {
    const format = (await early[input]) ?? (await inspectPayload(file, { signal }));
    if (provider !== undefined && format.blocks > 0) await checkBlocks(file, format.blocks, input, signal);
    return format;
  }
  const formats: PayloadFormat[] = [];
  for await (const format of mapConcurrent(files.entries(), 8, inspectFile)) formats.push(format);
  return formats;
}

/** Returns the format of a file whose first bytes show that it is no CAR. */
async function inspectStart(start: Uint8Array): Promise<PayloadFormat | undefined> {
  let needsMore = false;
  function* chunks(): Generator<Uint8Array> {
    yield start;
    needsMore = true;
  }
  const format = await inspectPayload(chunks());
  return needsMore ? undefined : format;
}

/** Refuses files that cannot fit, before any of them is read. */
function checkSizes(files: readonly SizedFile[], options: LayoutOptions, split?: number): void {
  if (files.length === 0) return;
  const largest = files.reduce((a, b) => (b.size > a.size ? b : a));
  const sizes = (split === undefined ? files : [largest]).map(({ size }) => size);
  try {
    dealSizeFor(sizes, split === undefined ? options : { size: split, maxSize: options.maxSize });
  } catch (error) {
    if (!isStowageError(error) || error.details.input !== undefined || error.details.rule === 'piece-count')
      throw error;
    const hint = `the largest file is ${largest.name}; "deal build --car --split SIZE" spreads files over several deals`;
    throw withDetails(error, { hint });
  }
}

function checkCount({ pieces, names = [] }: PieceList, files: readonly SizedFile[]): void {
  if (pieces.length === files.length) return;
  const planned = new Set(names);
  const present = new Set(files.map(({ name }) => name));
  const missing = names.find((name) => name !== undefined && !present.has(name));
  const extra = files.find(({ name }) => !planned.has(name))?.name;
  const culprit =
    pieces.length > files.length
      ? missing && `: ${missing} is missing`
      : extra && `: ${extra} is not in the plan`;
  // If no name is shared, the files were moved, and their names tell nothing.
  const detail = culprit && files.some(({ name }) => planned.has(name)) ? culprit : '';
  const message = `the list has ${formatCount(pieces.length, 'piece')}, but the paths hold ${formatCount(files.length, 'file')}${detail}`;
  throw new StowageError('INVALID_ARGUMENT', message);
}

function matchByName({ names }: PieceList, files: readonly SizedFile[]): SizedFile[] | undefined {
  const byName = new Map<string | undefined, SizedFile>(files.map((file) => [file.name, file]));
  const matched = names?.map((name) => byName.get(name));
  return matched?.every((file) => file !== undefined) && new Set(matched).size === byName.size
    ? matched
    : undefined;
}

/** This reads every file once more, but works after files were moved or renamed. */
async function matchByContent(
  { pieces }: PieceList,
  files: readonly SizedFile[],
  options: HashOptions,
): Promise<SizedFile[]> {
  const keyOf = ({ root, size }: Piece): string => `${formatHex(root)}/${size}`;
  const unmatched = new Map<string, number[]>();
  for (const [place, piece] of [...pieces.entries()].reverse()) {
    const places = unmatched.get(keyOf(piece)) ?? [];
    places.push(place);
    unmatched.set(keyOf(piece), places);
  }
  const sizes = [...new Set(pieces.map(({ size }) => size))].sort((a, b) => a - b);
  const matched: SizedFile[] = new Array(pieces.length);
  for (const [i, piece] of (await computePieces(files, options)).entries()) {
    const file = files[i] as SizedFile;
    let place: number | undefined;
    // The list may have the piece padded up to a larger size.
    for (const size of sizes)
      if (size >= piece.size) place ??= unmatched.get(keyOf(padPiece(piece, size)))?.pop();
    if (place === undefined) {
      const message = `${file.name} is ${pieceCid(piece)}, which is not in the list, or is there fewer times than among the files`;
      throw new StowageError('COMMITMENT_MISMATCH', message);
    }
    matched[place] = file;
  }
  return matched;
}

/** Other errors name a payload only by its place in the list. */
function namingFile(error: unknown, files: readonly SizedFile[]): unknown {
  if (!isStowageError(error)) return error;
  const file = files[error.details.input as number];
  return file === undefined ? error : withDetails(error, { hint: `the file is ${file.name}` });
}
