import { isStowageError } from '@x/primitives';
import { type Command, InvalidArgumentError } from 'commander';
import { type Context, type Report, runs } from '../shell/command.ts';
import { usageError, withHint } from '../shell/exit.ts';
import { formatSize, table } from '../shell/format.ts';
import { backendOption, parseSize } from '../shell/options.ts';
import { type HashFlags, hashInputs, hashOptions, threadsOption } from './piece-hashing.ts';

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
  // The code for the report loads while the files are being hashed.
  const [hashedFiles, { activeBackend, activeKernel, padPiece }, { summarise }] = await Promise.all([
    hashInputs(files, hashOptions(context, flags)).catch(suggestPlan),
    import('@x/data-segment'),
    import('./piece-summary.ts'),
  ]);
  const backend = activeBackend(flags.backend);
  const pieces = hashedFiles.map((hashed, i) => {
    const [name, size] = [files[i] as string, flags.size ?? hashed.size];
    if (size < hashed.size)
      throw usageError(`${name} needs a padded size of ${formatSize(hashed.size)}, more than --size`);
    return { name, ...summarise(padPiece(hashed, size)), payloadSize: hashed.payloadSize };
  });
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

function parsePieceSize(text: string): number {
  const size = parseSize(text);
  if (size >= 128 && 2 ** Math.round(Math.log2(size)) === size) return size;
  throw new InvalidArgumentError('Expected a power of two from 128 up, such as 1MiB.');
}
