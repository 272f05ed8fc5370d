/** The `deal` commands. Those for folders load their code when they run, because it brings the IPLD libraries. @module */
import { stat } from 'node:fs/promises';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { addExample, type Context, type Report, runs } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { withExcludes } from '../../shell/input-files.ts';
import {
  backendOption,
  collect,
  parseBigInt,
  parseInteger,
  parseSize,
  timeoutOption,
  withOutput,
} from '../../shell/options.ts';
import { paddedSizeParser, threadsOption } from '../piece-hashing.ts';
import type { AuditFlags } from './audit.ts';
import { type BuildFlags, build, type PlanFlags, plan } from './build.ts';
import type { ExportFlags } from './export.ts';
import type { RestoreFlags } from './folders.ts';
import { isPublished } from './node-flags.ts';
import { definePublish, withRpc } from './pdp-commands.ts';
import { isPieceCidArgument, isSlotNumber } from './piece-arguments.ts';
import { type ExtractFlags, extract, type ListFlags, list, prove } from './pieces.ts';
import { proveAll } from './prove-all.ts';
import { withCarFlags } from './tree-flags.ts';
import { verify } from './verify.ts';

const DEAL_ARGUMENT = "a file, a URL such as a provider's /piece/CID, or - for stdin";
const parseDealSize = paddedSizeParser(256, '32GiB');

// The flags that several commands share, as the arguments of `option`.
const KNOWN_SIZE = ['--size <bytes>', "the deal's padded size, if known", parseDealSize] as const;
const LENGTH = ['--length <bytes>', "the file's length, for a v1 CID or a slot number", parseSize] as const;
const MAX_SIZE = ['--max-size <bytes>', 'the largest deal accepted (default: 64 GiB)', parseSize] as const;
const AT = [
  '--at <version>',
  'read this version of the folder, from 1 (default: the newest)',
  parseInteger,
] as const;
const MAX_ENTRIES = [
  '--max-entries <count>',
  'the most files and folders accepted (default: 2,000,000)',
  parseInteger,
] as const;

export function define(deal: Command): void {
  addExample(deal, 'deal build photos --car -o photos.deal');

  const planning = deal
    .command('plan')
    .description("show a deal's layout and CID without writing it")
    .argument('[paths...]', 'files and directories, or - for stdin')
    .option('--pieces <list>', 'plan from a list of PieceCIDs (lines, CSV or JSON) instead of paths')
    .option('--split <bytes>', 'spread the pieces over several deals of this padded size', parseDealSize);
  runs(withBaseFlags(withLayoutFlags(withCarFlags(planning))), 'deal plan photos --order largest', planAny);

  const building = withOutput(deal.command('build').alias('pack'), 'the deal')
    .description('write files into a deal; --car keeps their names')
    .argument('<paths...>', 'files and directories, or - for stdin')
    .option(
      '--split <bytes>',
      'with --car, write several deals of this padded size; -o then names a directory',
      parseDealSize,
    )
    .option(
      '--pieces <list>',
      'a saved plan to build exactly, or the PieceCIDs that the files must have, in their order',
    )
    .option('--proofs <directory>', "write each piece's inclusion proof there")
    .addOption(formatOption());
  runs(
    withBaseFlags(withLayoutFlags(withCarFlags(building))),
    'deal build photos notes.txt --car -o photos.deal --proofs proofs',
    buildAny,
  );

  definePublish(deal);

  const restoring = deal
    .command('restore')
    .description('get a folder back from deals built with --car, verified')
    .argument('<deals...>', 'files, URLs or a directory of .deal files, in any order; or a pdp:// identifier')
    .requiredOption('-o, --output <directory>', 'where to write the files');
  runs(withRestoreFlags(restoring), 'deal restore deals -o photos --path 2024/june', restore);

  const exporting = withOutput(deal.command('export'), 'the CAR')
    .description('write the folder in deals as one plain CAR, for IPFS tools')
    .argument(
      '<deals...>',
      'files, URLs or a directory of .deal files, in any order; or a pdp:// identifier',
    );
  runs(withFolderFlags(exporting), 'deal export photos.deal -o photos.car', exportFolder);

  const auditing = deal
    .command('audit')
    .description("check that all of a folder's deals are still there, by a random sample of their blocks")
    .argument(
      '<deals...>',
      "files, directories of .deal files or URLs; a provider's last deal stands for its whole set",
    )
    .option(
      '--sample <percent>',
      "the share of each deal's blocks to read; 100% checks every byte (default: 1%)",
      parsePercent,
    )
    .option('--deal <cid>', "the last deal's PieceCID, to check against")
    .addOption(timeoutOption());
  runs(withTuningFlags(auditing), 'deal audit deals --sample 5%', audit);

  const listing = deal
    .command('list')
    .description("list and check a deal's pieces or a set's deals, or list their files")
    .argument('<deal>', `${DEAL_ARGUMENT}; a directory of .deal files; or a pdp:// identifier`)
    .argument('[others...]', "the folder's other deals")
    .option('--names', 'list the files in deals built with --car, with their deals and versions')
    .option('--no-verify', 'read only the index');
  runs(
    withRpc(
      withDealFlags(listing)
        .option(...AT)
        .option(...MAX_ENTRIES),
    ),
    'deal list photos.deal',
    listAny,
  );

  const proving = withOutput(deal.command('prove'), 'the proof')
    .description("make a piece's proof from a deal's bytes")
    .argument('<deal>', DEAL_ARGUMENT)
    .argument('<piece>', 'a PieceCID, or the number of a slot as "deal list" shows it')
    .option('--request-id <id>', "the contract's request id, with --format abi", parseBigInt);
  runs(withDealFlags(withProofFlags(proving)), 'deal prove photos.deal 0 -o first.proof', prove);

  const provingAll = deal
    .command('prove-all')
    .description("make all of a deal's proofs from its saved plan, without its bytes")
    .argument('<plan>', 'the --json output of "deal plan" or "deal build", or - for stdin')
    .requiredOption('-o, --output <directory>', 'where to write one proof for each slot')
    .option('--force', 'replace the proofs that are there')
    .option('--deal <cid>', "the deal's PieceCID, to check against; it picks one deal of a split plan")
    .option(...KNOWN_SIZE)
    .option(...MAX_SIZE);
  runs(withProofFlags(provingAll), 'deal prove-all plan.json --deal-id 42 -o proofs', proveAll);

  const extracting = withOutput(deal.command('extract'), 'the piece')
    .description('copy one piece out of a deal, verified')
    .argument('<deal>', DEAL_ARGUMENT)
    .argument(
      '<piece>',
      'a v2 PieceCID gives the exact file; a v1 CID or a slot number also gives the zeros that pad it',
    )
    .option(...LENGTH);
  runs(withDealFlags(extracting), 'deal extract photos.deal bafkzcib… -o photo.jpg', extract);

  const getting = deal
    .command('get')
    .description('the same as restore, or as extract if a piece is named')
    .argument('<deals...>', 'the deals of a folder, or one deal followed by a PieceCID or a slot number')
    .requiredOption('-o, --output <path>', 'the directory for a folder, or the file for a piece')
    .option(...LENGTH)
    .option(...KNOWN_SIZE);
  runs(withRestoreFlags(getting), 'deal get photos.deal -o photos', getAny);

  const verifying = deal
    .command('verify')
    .description('check a proof against a trusted deal CID, or against the chain')
    .argument('<proof>', "a proof in any format, or a service's saved reply")
    .requiredOption('--piece <file|cid>', 'your data, or its PieceCID')
    .option(
      '--piece-size <bytes>',
      "the piece's padded size, for a v1 CID or a file that the aggregator padded to a minimum size",
      parseSize,
    )
    .option('--deal <cid>', "the deal's PieceCID, from a source that you trust")
    .option('--deal-size <bytes>', "the deal's padded size, for a v1 CID", parseDealSize)
    .option('--rpc <url>', 'the Filecoin node to ask; STOWAGE_RPC_TOKEN is sent as its token if set')
    .option('--deal-id <id>', 'the market deal, if the proof names none', parseBigInt)
    .option('--data-set <id>', 'the PDP data set that should hold the deal', parseBigInt)
    .option('--piece-id <id>', "the deal's id in that set, which saves a search", parseBigInt)
    .option('--verifier <address>', 'the PDP contract, on a network other than mainnet or Calibration')
    .option(
      '--provider <address>',
      'the provider that sealed the deal, such as f017840, if there is no market deal',
    )
    .option('--claim <id>', "the id of that provider's DataCap claim", parseBigInt)
    .option(
      '--client <address>',
      'the address that allocated the DataCap, to find a deal that is not sealed yet',
    )
    .option('--epoch <epoch>', 'when that provider sealed the deal, to within 12 hours', parseInteger)
    .option('--sector <number>', 'the sector that an earlier check found; it needs --deal', parseInteger)
    .option(
      '--max-lag <seconds>',
      "how old the node's head may be (default: 3600)",
      (text) => 1000 * parseInteger(text),
    )
    .option('--finalized', 'ask about the last final state of the chain, not the newest')
    .addOption(timeoutOption());
  runs(verifying, 'deal verify first.proof --piece photo.jpg --deal bafkzcib…', verify);
}

function withLayoutFlags(command: Command): Command {
  const provider = new Option(
    '--for <provider>',
    'refuse what this kind of provider would refuse or fail to index',
  );
  const order = new Option('--order <order>', 'the order of the pieces; largest first leaves no gaps');
  command
    .addOption(provider.choices(['boost', 'pdp', 'mk20']))
    .option('--size <bytes>', "the deal's padded size (default: the smallest that fits)", parseDealSize)
    .addOption(order.choices(['keep', 'largest', 'smallest']).default('keep'));
  return withTuningFlags(withExcludes(command));
}

/** For reading a base that is not on disk. */
function withBaseFlags(command: Command): Command {
  return withRpc(command).addOption(timeoutOption());
}

function withDealFlags(command: Command): Command {
  command
    .option('--deal <cid>', "the deal's PieceCID, to check the bytes against")
    .option(...KNOWN_SIZE)
    .addOption(timeoutOption());
  return withTuningFlags(command);
}

function withRestoreFlags(command: Command): Command {
  command
    .option('--force', 'replace files that exist')
    .option('--path <path>', 'restore only this file or folder; may be repeated', collect)
    .option('--keep-going', 'write every file that verifies, list the others, and exit with status 1')
    .option('--preserve', 'also restore modes, times and symbolic links')
    .option('--portable', 'refuse names that are not valid on Windows or macOS')
    .option(
      '--max-output <bytes>',
      'the most bytes to write (default: the size of the deals plus 1 GiB)',
      parseSize,
    )
    .option(...MAX_ENTRIES);
  return withFolderFlags(command);
}

function withFolderFlags(command: Command): Command {
  command
    .option(
      '--deal <cid>',
      "the deal's PieceCID, to check against; of a split folder, the last deal's",
      collect,
    )
    .option('--root <cid>', "the folder's IPFS CID, to check against")
    .option(...AT)
    .option('--scan', 'find the files by reading every CAR, without the manifest and its index')
    .addOption(timeoutOption());
  return withRpc(withTuningFlags(command));
}

function withTuningFlags(command: Command): Command {
  return command
    .option(...MAX_SIZE)
    .addOption(backendOption())
    .addOption(threadsOption());
}

function withProofFlags(command: Command): Command {
  return command
    .addOption(formatOption())
    .option('--deal-id <id>', 'the market deal to name in the proof', parseBigInt)
    .option('--provider <id>', "the provider's actor id, with --format abi", (text) =>
      parseBigInt(text.replace(/^[ft]0/, '')),
    );
}

function formatOption(): Option {
  const option = new Option('--format <format>', 'how to encode a proof');
  return option.choices(['cbor', 'go-json', 'dag-json', 'abi']).default('cbor');
}

async function planAny(context: Context, paths: string[], flags: PlanFlags): Promise<Report> {
  if (!flags.car) return plan(context, paths, flags);
  return (await import('./build-car.ts')).buildCar(context, paths, flags);
}

async function buildAny(context: Context, paths: string[], flags: BuildFlags): Promise<Report> {
  if (!flags.car) return build(context, paths, flags);
  return (await import('./build-car.ts')).buildCar(context, paths, flags);
}

async function listAny(context: Context, deal: string, others: string[], flags: ListFlags): Promise<Report> {
  if (isPublished(deal, flags))
    return (await import('./published.ts')).listPublished(context, [deal, ...others], flags);
  if (flags.names) return (await import('./folders.ts')).listNames(context, [deal, ...others], flags);
  const isSet = others.length > 0 || (await stat(deal).catch(() => undefined))?.isDirectory();
  return isSet
    ? audit(context, [deal, ...others], { ...flags, sample: flags.verify ? 1 : 0 })
    : list(context, deal, flags);
}

async function audit(context: Context, deals: string[], flags: AuditFlags): Promise<Report> {
  return (await import('./audit.ts')).audit(context, deals, flags);
}

function parsePercent(text: string): number {
  const percent = Number(/^(\d*\.?\d+)%$/.exec(text.trim())?.[1]);
  if (percent > 0 && percent <= 100) return percent / 100;
  throw new InvalidArgumentError('Expected a percentage above 0 and up to 100, such as 1% or 0.1%.');
}

async function restore(context: Context, deals: string[], flags: RestoreFlags): Promise<Report> {
  if (isPublished(deals[0], flags))
    return (await import('./published.ts')).restorePublished(context, deals, flags);
  return (await import('./folders.ts')).restore(context, deals, flags);
}

async function exportFolder(context: Context, deals: string[], flags: ExportFlags): Promise<Report> {
  if (isPublished(deals[0], flags))
    return (await import('./published.ts')).exportPublished(context, deals, flags);
  return (await import('./export.ts')).exportFolder(context, deals, flags);
}

type GetFlags = RestoreFlags & Omit<ExtractFlags, 'deal'>;

async function getAny(context: Context, args: string[], flags: GetFlags): Promise<Report> {
  const [deal = '', piece = ''] = args;
  if (args.length !== 2 || !(isSlotNumber(piece) || isPieceCidArgument(piece))) {
    if (flags.length !== undefined) throw usageError('--length needs a piece after the deal');
    return restore(context, args, flags);
  }
  if (flags.path !== undefined || flags.root !== undefined) {
    throw usageError('--path and --root are for a folder; leave out the piece');
  }
  return extract(context, deal, piece, { ...flags, deal: flags.deal?.at(-1) });
}
