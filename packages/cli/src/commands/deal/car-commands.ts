/** The flags and commands for folders. Their code loads only when it runs, because it brings the IPLD libraries. @module */
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { parseInteger, parseSize, timeoutOption } from '../../shell/options.ts';
import { type BuildFlags, build } from './build.ts';
import type { NamesFlags } from './list-names.ts';
import { list } from './read.ts';
import type { RestoreFlags } from './restore.ts';

export async function buildAny(
  context: Context,
  paths: string[],
  flags: BuildFlags & { readonly car?: boolean },
): Promise<Report> {
  if (flags.car) return (await import('./build-car.ts')).buildCar(context, paths, flags);
  if (flags.split !== undefined) throw usageError('--split needs --car');
  return build(context, paths, flags);
}

export async function listAny(
  context: Context,
  deal: string,
  others: string[],
  flags: Parameters<typeof list>[2] & NamesFlags & { readonly names?: boolean },
): Promise<Report> {
  if (flags.names) return (await import('./list-names.ts')).listNames(context, [deal, ...others], flags);
  if (others.length > 0) throw usageError('several deals can be listed only with --names');
  return list(context, deal, flags);
}

export function withNames(command: Command): Command {
  return withMaxEntries(command)
    .argument('[others...]', 'with --names, the other deals of a split folder')
    .option('--names', 'list the files in its CARs instead of the slots');
}

export function defineRestore(command: Command): void {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  runs(
    withMaxEntries(command)
      .description('get a folder back from deals of CARs, verified')
      .argument('<deals...>', 'files or URLs, in any order')
      .requiredOption('-o, --output <directory>', 'where to write the files')
      .option('--force', 'replace files that are there')
      .option('--path <path>', 'only this file or folder; may be repeated', collect)
      .option('--deal <cid>', 'the PieceCID of the only or last deal, to check against', collect)
      .option('--root <cid>', "the folder's IPFS CID, to check against")
      .option('--portable', 'refuse names that Windows or macOS could not hold')
      .option('--scan', 'find the blocks by reading every CAR, if the manifest is damaged')
      .option(
        '--max-output <bytes>',
        'the most to write (default: 1 GiB more than the deals hold)',
        parseSize,
      )
      .addOption(timeoutOption()),
    'deal restore deals/*.deal -o photos --path 2024/june',
    async (context, deals: string[], flags: RestoreFlags) =>
      (await import('./restore.ts')).restore(context, deals, flags),
  );
}

function withMaxEntries(command: Command): Command {
  return command.option(
    '--max-entries <count>',
    'the most files and folders (default: 2,000,000)',
    parseInteger,
  );
}
