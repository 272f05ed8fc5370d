import { type Command, InvalidArgumentError, Option } from 'commander';
import { addExample, runs } from '../../shell/command.ts';
import { withExcludes } from '../../shell/input-files.ts';
import {
  backendOption,
  parseBigInt,
  parseInteger,
  parseSize,
  timeoutOption,
  withOutput,
} from '../../shell/options.ts';
import { threadsOption } from '../piece.ts';
import { buildAny, defineRestore, listAny, withNames } from './car-commands.ts';
import { plan } from './plan.ts';
import { extract, prove } from './read.ts';
import { verify } from './verify.ts';

export function define(deal: Command): void {
  addExample(deal, 'deal build photos --car -o photos.deal');

  runs(
    withLayout(deal.command('plan').description("show a deal's layout and CID without writing it"))
      .argument('[paths...]', 'files and directories')
      .option('--pieces <list>', 'plan from a list of PieceCIDs (lines, CSV or JSON) instead of paths')
      .option('--split <bytes>', 'spread the pieces over several deals of this padded size', parseDealSize),
    'deal plan photos --order largest',
    plan,
  );

  runs(
    withOutput(
      withLayout(
        deal.command('build').alias('pack').description('write files into a deal, with proofs if asked'),
      ),
      'the deal',
    )
      .argument('<paths...>', 'files and directories, or - for stdin')
      .option('--car', 'pack the files, with their names, as CARs, which providers can index')
      .option(
        '--split <bytes>',
        'with --car, write deals of this padded size into the directory -o',
        parseDealSize,
      )
      .option(
        '--pieces <list>',
        'a saved plan to build exactly, or the PieceCIDs that the files must have, in their order',
      )
      .option('--proofs <directory>', "write each slot's inclusion proof there")
      .addOption(formatOption()),
    'deal build photos notes.txt --car -o photos.deal --proofs proofs',
    buildAny,
  );

  defineRestore(withLimit(deal.command('restore')));

  runs(
    withNames(withDeal(deal.command('list').description("list a deal's pieces, and check each one"))).option(
      '--no-verify',
      'read only the index',
    ),
    'deal list photos.deal',
    listAny,
  );

  runs(
    withOutput(
      withDeal(deal.command('prove').description("make a piece's proof from a deal's bytes")),
      'the proof',
    )
      .argument('<piece>', 'a PieceCID, or the number of a slot as "deal list" shows it')
      .addOption(formatOption())
      .option('--deal-id <id>', 'the market deal to name in the proof', parseBigInt)
      .option('--provider <id>', "the provider's actor id, with --format abi", (text) =>
        parseBigInt(text.replace(/^[ft]0/, '')),
      )
      .option('--request-id <id>', "the contract's request id, with --format abi", parseBigInt),
    'deal prove photos.deal 0 -o first.proof',
    prove,
  );

  runs(
    withOutput(
      withDeal(deal.command('extract').alias('get').description('copy one piece out of a deal, verified')),
      'the piece',
    )
      .argument(
        '<piece>',
        'a v2 PieceCID gives the exact file; a v1 CID or a slot number gives the zeros after it too',
      )
      .option('--length <bytes>', "the file's length, for a v1 CID or a slot number", parseSize),
    'deal extract photos.deal bafkzcib… -o photo.jpg',
    extract,
  );

  runs(
    deal
      .command('verify')
      .description('check a proof against a deal that you trust, or the chain')
      .argument('<proof>', "a proof in any format, or a service's saved reply")
      .requiredOption('--piece <file|cid>', 'your data, or its PieceCID')
      .option(
        '--piece-size <bytes>',
        "the piece's padded size, for a v1 CID or a file that was padded up",
        parseSize,
      )
      .option('--deal <cid>', "the deal's PieceCID, from a source that you trust")
      .option('--deal-size <bytes>', "the deal's padded size, for a v1 CID", parseDealSize)
      .option('--rpc <url>', 'the Filecoin node to ask; STOWAGE_RPC_TOKEN is sent as its token if set')
      .option('--deal-id <id>', 'the market deal, if the proof names none', parseBigInt)
      .option('--data-set <id>', 'the PDP data set that should hold the deal', parseBigInt)
      .option('--piece-id <id>', "the deal's id in that set, which saves a search", parseBigInt)
      .option('--verifier <address>', 'the PDP contract, on a network other than mainnet or Calibration')
      .option('--provider <address>', 'who sealed the deal without a market deal, such as f017840')
      .option('--claim <id>', "that provider's DataCap claim", parseBigInt)
      .option('--client <address>', 'who allocated the DataCap, to see a claim that is still pending')
      .option('--epoch <epoch>', 'when that provider sealed the deal, to within 12 hours', parseInteger)
      .option(
        '--max-lag <seconds>',
        "how old the node's head may be (default: 3600)",
        (text) => 1000 * parseInteger(text),
      )
      .option('--finalized', 'ask about the last final state of the chain, not the newest')
      .addOption(timeoutOption()),
    'deal verify first.proof --piece photo.jpg --deal bafkzcib…',
    verify,
  );
}

function withLayout(command: Command): Command {
  return withExcludes(withLimit(command))
    .addOption(
      new Option(
        '--for <provider>',
        'refuse what this kind of provider would refuse or fail to index',
      ).choices(['boost', 'pdp', 'mk20']),
    )
    .option('--size <bytes>', "the deal's padded size (default: the smallest that fits)", parseDealSize)
    .addOption(
      new Option('--order <order>', 'the order of the pieces; largest first leaves no gaps')
        .choices(['keep', 'largest', 'smallest'])
        .default('keep'),
    );
}

function withDeal(command: Command): Command {
  return withLimit(command)
    .argument('<deal>', "a file, a URL such as a provider's /piece/CID, or - for stdin")
    .option('--deal <cid>', "the deal's PieceCID, to check the bytes against")
    .option('--size <bytes>', "the deal's padded size, if known", parseDealSize)
    .addOption(timeoutOption());
}

function withLimit(command: Command): Command {
  return command
    .option('--max-size <bytes>', 'the largest deal accepted (default: 64 GiB)', parseSize)
    .addOption(backendOption())
    .addOption(threadsOption());
}

function formatOption(): Option {
  return new Option('--format <format>', 'how to encode a proof')
    .choices(['cbor', 'go-json', 'dag-json', 'abi'])
    .default('cbor');
}

function parseDealSize(text: string): number {
  const size = parseSize(text);
  if (size >= 256 && 2 ** Math.round(Math.log2(size)) === size) return size;
  throw new InvalidArgumentError('Expected a power of two from 256 up, such as 32GiB.');
}
