import { activeBackend, activeKernel, padPiece } from '@x/data-segment';
import { isStowageError } from '@x/primitives';
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../shell/command.ts';
import { usageError, withHint } from '../shell/exit.ts';
import { formatSize, table } from '../shell/format.ts';
import { backendOption } from '../shell/options.ts';
import { type HashFlags, hashInputs, hashOptions, paddedSizeParser, threadsOption } from './piece-hashing.ts';
import { summarise } from './piece-summary.ts';

type PieceFlags = HashFlags & { readonly v1?: boolean; readonly size?: number };

export function define(command: Command): void {
  command
    .argument('<files...>', 'files to hash, or - for stdin')
    .option('--v1', 'show PieceCID v1, which the chain uses')
    .option(
      '--size <bytes>',
      "fill each piece with zeros up to this padded size, such as a provider's minimum",
      paddedSizeParser(128, '1MiB'),
    )
    .addOption(backendOption())
    .addOption(threadsOption());
  runs(command, 'piece video.mp4 notes.txt', piece);
}

async function piece(context: Context, files: string[], flags: PieceFlags): Promise<Report> {
  const hashedFiles = await hashInputs(files, hashOptions(context, flags)).catch(suggestPlan);
  const backend = activeBackend(flags.backend);
  const pieces = hashedFiles.map((hashed, i) => {
    const name = files[i] as string;
    const size = flags.size ?? hashed.size;
    if (size < hashed.size)
      throw usageError(`${name} needs a padded size of ${formatSize(hashed.size)}, more than --size`);
    return { name, ...summarise(padPiece(hashed, size)), payloadSize: hashed.payloadSize };
  });
  const rows = pieces.map(({ cid, cidV1, payloadSize, size, name }) => {
    return [flags.v1 ? cidV1 : cid, formatSize(payloadSize), formatSize(size), name];
  });
  return {
    json: { pieces, backend, kernel: activeKernel(backend) },
    text: () => table(['piece', '>payload', '>padded', 'file'], rows),
  };
}

function suggestPlan(error: unknown): never {
  const isDirectory = isStowageError(error, 'IO_ERROR') && error.details.reason === 'is-directory';
  throw isDirectory
    ? withHint(error, '"stowage deal plan DIRECTORY" shows the piece of each file in it')
    : error;
}
