import { type Command, InvalidArgumentError, Option } from 'commander';
import { addExample, runs } from '../../shell/command.ts';
import { yesOption } from '../../shell/confirm.ts';
import { withExcludes } from '../../shell/input-files.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { backendOption, parseInteger, parseSize, timeoutOption, withOutput } from '../../shell/options.ts';
import { DEFAULT_LEDGER } from './connect.ts';
import { quote } from './quote.ts';
import { get, info } from './read.ts';
import { address, append, deploy, fork, publish, transfer } from './write.ts';

const URI = 'ckbfs://TYPE_ID or ckbfs://TX_HASHiINDEX';

export function define(ckbfs: Command): void {
  addExample(ckbfs, 'ckbfs publish notes.txt --ledger ledger');
  const command = (name: string, description: string): Command =>
    withChain(ckbfs.command(name).description(description));

  runs(
    withNewFile(
      withWriting(command('publish', 'store files; small ones share a transaction').alias('pack')),
    ).argument('<paths...>', 'files and directories, or - for stdin'),
    'ckbfs publish notes.txt --ledger ledger',
    publish,
  );

  runs(
    withOwner(withWriting(command('append', "add to a file's end")))
      .argument('<uri>', URI)
      .argument('<file>', 'what to add, or - for stdin'),
    'ckbfs append ckbfs://TYPE_ID more.txt --ledger ledger',
    append,
  );

  runs(
    withOwner(withWriting(command('transfer', 'give a file to another address')))
      .argument('<uri>', URI)
      .argument('<address>', 'the new owner'),
    'ckbfs transfer ckbfs://TYPE_ID ckt1q… --ledger ledger',
    transfer,
  );

  runs(
    withNames(
      withWriting(
        command(
          'fork',
          'start a new file that begins with the content of another; on a node this needs --own-scripts',
        ),
      ),
    )
      .argument('<uri>', URI)
      .argument('<file>', 'what follows that content, or - for stdin'),
    'ckbfs fork ckbfs://TYPE_ID ending.txt --ledger ledger',
    fork,
  );

  runs(
    withNewFile(command('quote', 'price a publish or an append; needs no key'))
      .argument('<paths...>', 'files and directories, or - for stdin')
      .option('--append <uri>', 'price adding the file to this one')
      .option('--payer <address>', "who will pay; a wallet's address can lock more CKB than a key's")
      .addOption(ownScriptsOption())
      .addOption(feeRateOption()),
    'ckbfs quote video.mp4 --protocol 3',
    quote,
  );

  runs(
    withOutput(withReading(command('get', 'read a file, and verify it')), 'the file'),
    'ckbfs get ckbfs://TYPE_ID -o notes.txt --ledger ledger',
    get,
  );

  runs(
    withReading(command('info', 'describe a file, and verify it').alias('list')).option(
      '--no-verify',
      'show only what its cell says, without reading the content',
    ),
    'ckbfs info ckbfs://TYPE_ID --ledger ledger',
    info,
  );

  runs(
    withPayment(command('deploy', "put Stowage's own scripts on a chain; forks and dev chains need them")),
    'ckbfs deploy --rpc http://127.0.0.1:8114 --key-file key.txt',
    deploy,
  );

  runs(
    ckbfs
      .command('address')
      .description("show a key's addresses")
      .addOption(keyFileOption('a secp256k1 key in hex')),
    'ckbfs address --key-file key.txt',
    address,
  );
}

function withChain(command: Command): Command {
  return command
    .addOption(
      new Option(
        '--ledger <directory>',
        `a local ledger, for trying things out (default: ${DEFAULT_LEDGER})`,
      ).conflicts('rpc'),
    )
    .option('--rpc <url>', "a CKB node's JSON-RPC")
    .addOption(timeoutOption());
}

function withPayment(command: Command): Command {
  return command
    .addOption(keyFileOption("the payer's secp256k1 key in hex; a local ledger needs none"))
    .addOption(feeRateOption())
    .option(
      '--journal-dir <directory>',
      'where to record progress, so that the same command can go on after an interruption',
    )
    .addOption(yesOption());
}

function withWriting(command: Command): Command {
  return withPayment(command).addOption(ownScriptsOption());
}

function withOwner(command: Command): Command {
  return command.option('--owner-key-file <file>', "the key of the file's owner, if that is not the payer");
}

function withNames(command: Command): Command {
  return command
    .option('--filename <name>', 'the name to store')
    .option('--content-type <type>', 'the media type to store')
    .option('--to <address>', 'who will own the file (default: the payer)');
}

function withNewFile(command: Command): Command {
  return withExcludes(withNames(command))
    .option(
      '--protocol <version>',
      "the CKBFS version, 2 or 3 (default: 2). Choose 3 for a file over 32,762 bytes: it locks less CKB, and the CKBFS SDK's reader scrambles such files in version 2. That reader confuses version 3 files that share a transaction, once one is transferred",
      parseProtocol,
    )
    .addOption(
      new Option(
        '--scripts <which>',
        'which on-chain scripts guard the file; other CKBFS readers only find files under "deployed" (default: deployed, or own on a chain that has only those)',
      ).choices(['deployed', 'own']),
    );
}

function withReading(command: Command): Command {
  return command
    .argument('<uri>', URI)
    .option('--prove', 'also prove the content against the block headers of the same node or ledger')
    .option(
      '--headers-rpc <url>',
      'prove the content against the headers of a node or light client that you trust',
    )
    .option('--accept-pending', 'also read transactions that are not in a block yet')
    .option('--lenient', "ignore extra fields in a file's cell")
    .option(
      '--concurrency <count>',
      'how many transactions to fetch ahead (default: 16 from a node)',
      parseInteger,
    )
    .option('--max-size <size>', 'refuse a larger file (default: 16GiB)', parseSize)
    .option('--max-transactions <count>', 'refuse a longer history (default: 100000)', parseInteger)
    .addOption(backendOption(['wasm', 'js']));
}

function ownScriptsOption(): Option {
  return new Option(
    '--own-scripts <txHash>',
    "the transaction in which `ckbfs deploy` put Stowage's scripts on this chain",
  );
}

function feeRateOption(): Option {
  return new Option(
    '--fee-rate <shannons>',
    'the fee for each 1,000 bytes (default: 1000); a rerun at a higher rate replaces pending transactions',
  ).argParser(parseInteger);
}

function parseProtocol(text: string): number {
  if (/^v?[23]$/i.test(text.trim())) return Number(text.trim().at(-1));
  throw new InvalidArgumentError('Expected 2 or 3.');
}
