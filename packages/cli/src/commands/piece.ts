import {
  activeBackend,
  computePiece,
  type ExactPiece,
  type Piece,
  padPiece,
  pieceCid,
  pieceCidV1,
} from '@x/data-segment';
import { computeFilePiece } from '@x/data-segment/node';
import type { Backend } from '@x/primitives';
import { type Command, InvalidArgumentError } from 'commander';
import { type Context, type Report, runs } from '../shell/command.ts';
import { formatSize, table } from '../shell/format.ts';
import { isStream, streamInput } from '../shell/input.ts';
import { backendOption, parseInteger, parseSize } from '../shell/options.ts';

export interface HashFlags {
  readonly backend?: Backend;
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
    .option('--threads <count>', 'how many threads may hash a large file', parseInteger);
  runs(command, 'piece video.mp4 notes.txt', piece);
}

async function piece(
  context: Context,
  files: string[],
  flags: HashFlags & { v1?: boolean; size?: number },
): Promise<Report> {
  const backend = activeBackend(flags.backend);
  const pieces: (PieceSummary & { name: string; payloadSize: number })[] = [];
  for (const name of files) {
    const hashed = await hashInput(context, name, flags);
    const padded = padPiece(hashed, flags.size ?? hashed.size);
    pieces.push({ name, ...summarise(padded), payloadSize: hashed.payloadSize });
  }
  const rows = pieces.map((row) => [
    flags.v1 ? row.cidV1 : row.cid,
    formatSize(row.payloadSize),
    formatSize(row.size),
    row.name,
  ]);
  return { json: { pieces, backend }, text: () => table(['piece', '>payload', '>padded', 'file'], rows) };
}

export async function hashInput(
  { onProgress }: Context,
  argument: string,
  flags: HashFlags,
): Promise<ExactPiece> {
  const options = { backend: flags.backend, threads: flags.threads, onProgress };
  return (await isStream(argument))
    ? computePiece(streamInput(argument), options)
    : computeFilePiece(argument, options);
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
