/** The flags that decide how paths become a stored folder. @module */
import type { Profile } from '@x/car-deal';
import { type Command, Option } from 'commander';
import { collect } from '../../shell/options.ts';

export interface TreeFlags {
  readonly preserve?: boolean | undefined;
  readonly profile?: Profile | undefined;
  readonly base?: readonly string[] | undefined;
  readonly name?: string | undefined;
}

const PROFILES: readonly Profile[] = ['unixfs-v1-2025'];

export function withTreeFlags(command: Command): Command {
  const profile = new Option('--profile <name>', 'give the folder the CID that Kubo gives with this profile');
  return command
    .option(
      '--base <deals>',
      'store only what these earlier versions lack: a directory of deals, a file, a URL or a pdp:// identifier; may be repeated',
      collect,
    )
    .option('--preserve', 'also store modes, times, symbolic links and empty folders')
    .addOption(profile.choices(PROFILES));
}

/** For the commands that pack a folder only with `--car`. They take a pipe too. */
export function withCarFlags(command: Command): Command {
  command
    .option('--car', 'pack the files with their names as CARs, the format that providers index')
    .option('--name <name>', 'with --car, the file name under which to store stdin or a pipe');
  return withTreeFlags(command);
}
