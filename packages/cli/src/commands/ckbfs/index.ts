import { type Command, InvalidArgumentError, Option } from 'commander';
import { addExample, runs } from '../../shell/command.ts';
import { yesOption } from '../../shell/confirm.ts';
import { withExcludes, withKeepFolders } from '../../shell/input-files.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { backendOption, parseInteger, parseSize, timeoutOption, withOutput } from '../../shell/options.ts';
import { DEFAULT_LEDGER } from './connect.ts';
import { quote } from './quote.ts';
import { get, info } from './read.ts';
import { address, append, deploy, fork, publish, transfer } from './write.ts';

const URI = "the file's URI, which starts with ckbfs://";
const FORK =
  'start a new file that begins with the content of a stored one (on a node, this needs --own-scripts)';

export function define(ckbfs: Command): void {
  addExample(ckbfs, 'ckbfs publish notes.txt --ledger ledger');
  const command = (name: string, description: string): Command =>
    withChain(ckbfs.command(name).description(description));
  const update = (name: string, description: string): Command =>
    withWriting(command(name, description)).argument('<uri>', URI);

  runs(
    withNewFiles(withWriting(command('publish', 'store files on CKB, publicly and forever').alias('pack'))),
    'ckbfs publish notes.txt --ledger ledger',
    publish,
  );

  runs(
    withOwner(update('append', 'add content to the end of a stored file')).argument(
      '<file>',
      'what to add, or - for stdin',
    ),
    'ckbfs append ckbfs://TYPE_ID more.txt --ledger ledger',
    append,
  );

  runs(
    withOwner(update('transfer', 'make another address the owner of a stored file')).argument(
      '<address>',
      'the new owner',
    ),
    'ckbfs transfer ckbfs://TYPE_ID ckt1q… --ledger ledger',
    transfer,
  );

  runs(
    withNames(update('fork', FORK)).argument('<file>', 'what follows that content, or - for stdin'),
    'ckbfs fork ckbfs://TYPE_ID ending.txt --ledger ledger',
    fork,
  );

  runs(
    withNewFiles(command('quote', 'show what a publish or an append would cost, without a key'))
      .option('--append <uri>', 'price an append to this stored file, instead of a new file')
      .option(
        '--payer <address>',
        "the address that will pay; some wallets' addresses lock more CKB than a plain key's",
      )
      .addOption(ownScriptsOption())
      .addOption(feeRateOption()),
    'ckbfs quote video.mp4 --protocol 3',
    quote,
  );

  runs(
    withOutput(withReading(command('get', 'download a stored file, and verify it')), 'the file'),
    'ckbfs get ckbfs://TYPE_ID -o notes.txt --ledger ledger',
    get,
  );

  runs(
    withReading(
      command('info', "show a stored file's name, size and owner, and verify its content").alias('list'),
    ).option('--no-verify', 'do not read the content; this is quicker, but cannot show the size'),
    'ckbfs info ckbfs://TYPE_ID --ledger ledger',
    info,
  );

  runs(
    withPayment(
      command('deploy', "put Stowage's own on-chain scripts on a chain, which forks and dev chains need"),
    ),
    'ckbfs deploy --rpc http://127.0.0.1:8114 --key-file key.txt',
    deploy,
  );

  runs(
    ckbfs
      .command('address')
      .description("show a key's mainnet and testnet addresses")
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
        `use the simulated chain in this folder, which needs no key or funds (default: ${DEFAULT_LEDGER})`,
      ).conflicts('rpc'),
    )
    .option('--rpc <url>', 'use the CKB node at this JSON-RPC URL')
    .addOption(timeoutOption());
}

function withPayment(command: Command): Command {
  return command
    .addOption(keyFileOption("the payer's secp256k1 key; a local ledger needs none"))
    .addOption(feeRateOption())
    .option(
      '--journal-dir <directory>',
      'where to record progress, so that running the same command again resumes it (default: in the ledger, or ~/.local/state/stowage/ckbfs)',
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
    .option('--filename <name>', 'the file name to store on chain')
    .option('--content-type <type>', 'the media type to store on chain, such as image/png')
    .option('--to <address>', 'who will own the file (default: the payer)');
}

function withNewFiles(command: Command): Command {
  return withKeepFolders(withExcludes(withNames(command)))
    .argument('<paths...>', 'files and directories, or - for stdin')
    .option(
      '--protocol <version>',
      'the CKBFS version, 2 or 3 (default: 2). Choose 3 for a file over 32,762 bytes: it locks less CKB, and the CKBFS SDK scrambles such a file in version 2. In version 3, the SDK misreads a file that shared its transaction with others and was then transferred',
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
    .option('--lenient', 'accept a file whose cell has fields that the standard does not define')
    .option(
      '--concurrency <count>',
      'how many transactions to fetch ahead (default: 16 from a node)',
      parseInteger,
    )
    .option('--max-size <size>', 'refuse a larger file (default: 16GiB)', parseSize)
    .option(
      '--max-transactions <count>',
      'refuse a file made of more transactions (default: 100000)',
      parseInteger,
    )
    .addOption(backendOption(['wasm', 'js']));
}

function ownScriptsOption(): Option {
  return new Option(
    '--own-scripts <txHash>',
    'the transaction hash that "ckbfs deploy" printed for this chain',
  );
}

function feeRateOption(): Option {
  return new Option(
    '--fee-rate <shannons>',
    'the fee per 1,000 bytes, in shannons (10^-8 CKB; default: 1000). Rerunning a write at a higher rate replaces its pending transactions',
  ).argParser(parseInteger);
}

function parseProtocol(text: string): number {
  if (/^v?[23]$/i.test(text.trim())) return Number(text.trim().at(-1));
  throw new InvalidArgumentError('Expected 2 or 3.');
}
