import { type Command, InvalidArgumentError, Option } from 'commander';
import { addExample, runs } from '../../shell/command.ts';
import { yesOption } from '../../shell/confirm.ts';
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
    withNewFile(withWriting(command('publish', 'store files; small ones share a transaction'))).argument(
      '<paths...>',
      'files and directories, or - for stdin',
    ),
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
        command('fork', "start a new file from another's bytes; on a network this needs --own-scripts"),
      ),
    )
      .argument('<uri>', URI)
      .argument('<file>', 'what follows them, or - for stdin'),
    'ckbfs fork ckbfs://TYPE_ID ending.txt --ledger ledger',
    fork,
  );

  runs(
    withNewFile(command('quote', 'price a publish or an append; needs no key'))
      .argument('<paths...>', 'files and directories, or - for stdin')
      .option('--append <uri>', 'price adding the file to this one')
      .addOption(feeRateOption()),
    'ckbfs quote video.mp4 --protocol 3',
    quote,
  );

  runs(
    withOutput(withReading(command('get', 'read a file, verified')), 'the file'),
    'ckbfs get ckbfs://TYPE_ID -o notes.txt --ledger ledger',
    get,
  );

  runs(
    withReading(command('info', 'describe a file, and verify it')).option(
      '--no-verify',
      'read only its cell',
    ),
    'ckbfs info ckbfs://TYPE_ID --ledger ledger',
    info,
  );

  runs(
    withPayment(command('deploy', "put Stowage's own scripts on a chain, for forks and custom hashers")),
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
    .addOption(yesOption());
}

function withWriting(command: Command): Command {
  return withPayment(command)
    .option('--own-scripts <txHash>', 'where `ckbfs deploy` put our scripts on this network')
    .option(
      '--journal-dir <directory>',
      'where to note progress, so that the same command can go on after an interruption',
    );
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
  return withNames(command)
    .option(
      '--protocol <version>',
      '2, or 3, whose cell does not grow with the file (default: 2)',
      parseProtocol,
    )
    .addOption(
      new Option('--scripts <which>', 'other CKBFS software reads only deployed, the default').choices([
        'deployed',
        'own',
      ]),
    );
}

function withReading(command: Command): Command {
  return command
    .argument('<uri>', URI)
    .option('--prove', 'also prove the content against block headers')
    .option('--headers-rpc <url>', 'prove it against the headers of another node, which you trust')
    .option('--accept-pending', 'also read transactions that are not in a block yet')
    .option('--lenient', "ignore extra fields in a file's cell")
    .option(
      '--concurrency <count>',
      'how many transactions to fetch ahead (default: 16 from a node)',
      parseInteger,
    )
    .option('--max-size <size>', 'refuse a larger file (default: 16GiB)', parseSize)
    .option('--max-transactions <count>', 'refuse a longer history (default: 100000)', parseInteger)
    .addOption(backendOption());
}

function feeRateOption(): Option {
  return new Option('--fee-rate <shannons>', 'for each 1,000 bytes (default: 1000)').argParser(parseInteger);
}

function parseProtocol(text: string): number {
  if (/^v?[23]$/i.test(text.trim())) return Number(text.trim().at(-1));
  throw new InvalidArgumentError('Expected 2 or 3.');
}
