import {
  activeBackend,
  activeKernel,
  computePiece,
  type ExactPiece,
  type HashOptions,
  type Piece,
  padPiece,
  pieceCid,
  pieceCidV1,
} from '@x/data-segment';
import { computeFilePieces, createPiecePool } from '@x/data-segment/node';
import { type Backend, isStowageError } from '@x/primitives';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Context, type Report, runs } from '../shell/command.ts';
import { usageError, withHint } from '../shell/exit.ts';
import { formatSize, table } from '../shell/format.ts';
import { isStream, streamInput } from '../shell/input.ts';
import { backendOption, parseInteger, parseSize } from '../shell/options.ts';

export interface HashFlags {
  readonly backend?: Backend | undefined;
  readonly threads?: number;
}

export function define(command: Command): void {
  command
    .argument('<files...>', 'files to hash, or - for stdin')
    .option('--v1', 'show PieceCID v1, which the chain uses')
    .option(
      '--size <bytes>',
      "fill each piece with zeros up to this padded size, such as a provider's minimum",
      parsePieceSize,
    )
    .addOption(backendOption())
    .addOption(threadsOption());
  runs(command, 'piece video.mp4 notes.txt', piece);
}

async function piece(
  context: Context,
  files: string[],
  flags: HashFlags & { v1?: boolean; size?: number },
): Promise<Report> {
  const backend = activeBackend(flags.backend);
  const hashedFiles = await hashInputs(files, hashOptions(context, flags)).catch(suggestPlan);
  const pieces = hashedFiles.map((hashed, i) => ({
    name: files[i] as string,
    ...summarise(padTo(flags.size ?? hashed.size, hashed, files[i] as string)),
    payloadSize: hashed.payloadSize,
  }));
  const rows = pieces.map((row) => [
    flags.v1 ? row.cidV1 : row.cid,
    formatSize(row.payloadSize),
    formatSize(row.size),
    row.name,
  ]);
  return {
    json: { pieces, backend, kernel: activeKernel(backend) },
    text: () => table(['piece', '>payload', '>padded', 'file'], rows),
  };
}

function suggestPlan(error: unknown): never {
  const isDirectory = isStowageError(error, 'IO_ERROR') && error.message.endsWith('it is a directory');
  throw isDirectory
    ? withHint(error, '"stowage deal plan DIRECTORY" shows the piece of each file in it')
    : error;
}

function padTo(size: number, piece: Piece, name: string): Piece {
  if (size >= piece.size) return padPiece(piece, size);
  throw usageError(`${name} needs a padded size of ${formatSize(piece.size)}, more than --size`);
}

export function threadsOption(): Option {
  return new Option(
    '--threads <count>',
    'the most threads to hash on (default: one for each core)',
  ).argParser(parseInteger);
}

/** The options for a library call that hashes pieces. The pool needs no closing: idle threads end with the process. */
export function hashOptions({ onProgress }: Context, { backend, threads }: HashFlags): HashOptions {
  return { backend, pool: createPiecePool({ threads }), onProgress };
}

export async function hashInput(context: Context, argument: string, flags: HashFlags): Promise<ExactPiece> {
  return (await hashInputs([argument], hashOptions(context, flags)))[0] as ExactPiece;
}

/** Files are hashed together, so that small ones keep all threads busy too. Stdin and pipes follow, one by one. */
async function hashInputs(names: readonly string[], options: HashOptions): Promise<ExactPiece[]> {
  const streams = new Set<string>();
  for (const name of names) if (await isStream(name)) streams.add(name);
  const files = names.filter((name) => !streams.has(name));
  const filePieces = (await computeFilePieces(files, options)).reverse();
  const pieces: ExactPiece[] = [];
  for (const name of names) {
    pieces.push(
      streams.has(name) ? await computePiece(streamInput(name), options) : (filePieces.pop() as ExactPiece),
    );
  }
  return pieces;
}

export function parsePieceSize(text: string): number {
  const size = parseSize(text);
  if (size >= 128 && 2 ** Math.round(Math.log2(size)) === size) return size;
  throw new InvalidArgumentError('Expected a power of two from 128 up, such as 1MiB.');
}

export interface PieceSummary {
  readonly cid: string;
  readonly cidV1: string;
  readonly root: Uint8Array;
  readonly size: number;
}

/** How every piece and deal appears in JSON. */
export function summarise(piece: Piece): PieceSummary {
  return {
    cid: pieceCid(piece).toString(),
    cidV1: pieceCidV1(piece).toString(),
    root: piece.root,
    size: piece.size,
  };
}
