/** The sources and flags of the commands that read any format. @module */
import { createPiecePool } from '@x/data-segment/node';
import type { OpenedFiles } from '@x/inspect';
import { withFiles } from '@x/inspect/node';
import type { Trust } from '@x/primitives';
import { type Command, Option } from 'commander';
import type { Context, Report } from '../shell/command.ts';
import { httpOptions, isStream, noteInput, seekablePath } from '../shell/input.ts';
import { collect, timeoutOption } from '../shell/options.ts';

export interface SourceFlags {
  readonly trust?: string;
  readonly rpc?: string;
  readonly ledger?: string;
  readonly partial?: boolean;
  readonly unpack?: boolean;
  readonly unpackPath?: readonly string[];
  readonly timeout?: number;
}

export const CHECKED_AGAINST: Readonly<Record<Trust, string>> = {
  identifier: 'against the identifier that you gave',
  index: "against the container's own hashes",
  checksum: 'against checksums, which catch damage but not a dishonest node',
  none: 'but some have no hash to check them by',
};

export function withSourceFlags(command: Command): Command {
  return command
    .argument('<source...>', 'a deal, CAR, bundle, Factom archive or blob store, its URL, or an identifier')
    .option('--trust <id>', 'check against this CID, chain ID or public key')
    .option('--rpc <url>', 'the node for a pdp:// or ckbfs:// URI, or a Factom chain')
    .addOption(new Option('--ledger <dir>', 'the local ledger that has a ckbfs:// URI').conflicts('rpc'))
    .option('--partial', 'accept only some parts of a split bundle, or a deal with a damaged folder')
    .option('--unpack', 'open the bundle, deal or CAR that the source holds as a file')
    .option('--unpack-path <name>', 'unpack this one of several stored files; may be repeated', collect)
    .addOption(timeoutOption());
}

export async function withSources(
  context: Context,
  names: readonly string[],
  flags: SourceFlags,
  use: (files: OpenedFiles) => Promise<Report>,
  { usesThreads = true }: { readonly usesThreads?: boolean } = {},
): Promise<Report> {
  const sources: string[] = [];
  for (const name of names)
    sources.push((await isStream(name).catch(() => false)) ? await seekablePath(name) : name);
  const { trust: trusted, rpc, partial } = flags;
  const unpack = flags.unpackPath ?? flags.unpack;
  const ledger =
    flags.ledger === undefined
      ? undefined
      : await (await import('@x/ckbfs/node')).openLedger(noteInput(flags.ledger));
  const pool = usesThreads ? createPiecePool() : undefined;
  const options = { ...httpOptions(flags), trusted, rpc, ledger, partial, unpack, pool };
  return withFiles(sources, options, (files, paths) => {
    for (const path of paths) noteInput(path);
    for (const warning of files.warnings) context.warn(warning);
    return use(files);
  });
}
