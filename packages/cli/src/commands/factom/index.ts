import { type Command, Option } from 'commander';
import { addExample, runs } from '../../shell/command.ts';
import { yesOption } from '../../shell/confirm.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { parseInteger, parseSize, timeoutOption, withOutput } from '../../shell/options.ts';
import {
  parseHash,
  withChainAccess,
  withContent,
  withLabels,
  withLimit,
  withNamespace,
  withNode,
} from './options.ts';
import { address, publish, republish } from './publish.ts';
import { exportArchive, get, info, verify } from './read.ts';
import { pack, quote } from './write.ts';

const RPC = '--rpc http://localhost:8088';

export function define(factom: Command): void {
  const command = (name: string, summary: string): Command => factom.command(name).description(summary);
  addExample(factom, 'factom pack report.pdf -o report.fds');

  runs(
    withOutput(
      withContent(command('pack', 'cut a file into Factom entries, and save them in one archive file')),
      'the archive',
    ),
    'factom pack report.pdf -o report.fds --namespace my-app --compress auto',
    pack,
  );

  runs(
    withContent(command('quote', "show a file's chain ID and exact cost, without a key or a node")),
    'factom quote report.pdf --compress auto',
    quote,
  );

  runs(
    withPayment(
      withContent(command('publish', 'pay for a file and put it on a network; run it again to resume')),
    ),
    `factom publish report.pdf ${RPC} --key-file ec.key`,
    publish,
  );

  runs(
    withPayment(
      withLimit(
        withLabels(
          command('republish', 'give a published store another namespace, for the price of one entry'),
        ),
      ),
    )
      .argument('<chain-id>', 'the published store')
      .addOption(firstEntryOption())
      .option('--quote', 'only verify the store and show the cost, which needs no key'),
    `factom republish 4de1648a… --namespace other-app ${RPC} --key-file ec.key`,
    republish,
  );

  runs(
    withOutput(withStore(command('get', "save a store's data to a file, and verify it")), 'the data')
      .option(
        '--offset <bytes>',
        'read from this byte on; a range needs an uncompressed store, and is not checked against the data hash',
        parseSize,
      )
      .option('--length <bytes>', 'read only this many bytes', parseSize),
    'factom get report.fds -o report.pdf',
    get,
  );

  runs(
    withStore(command('verify', 'check that a store is complete and matches its chain ID')),
    'factom verify report.fds --chain-id 4de1648a…',
    verify,
  );

  runs(
    withOutput(
      withStore(command('export', 'verify a store, and save its entries as an archive')),
      'the archive',
    ),
    `factom export 4de1648a… ${RPC} -o report.fds`,
    exportArchive,
  );

  runs(
    withStore(command('info', "show a store's size and metadata, from its first entry").alias('list')),
    `factom info 4de1648a… ${RPC}`,
    info,
  );

  runs(
    withKey(
      withNode(command('address', "show a key's public EC… address, and with --rpc its balance"), {
        required: false,
      }),
    ),
    `factom address --key-file ec.key ${RPC}`,
    address,
  );
}

function withStore(command: Command): Command {
  command
    .argument('[store]', 'an archive (a file, a URL or - for stdin), or with --rpc a chain ID')
    .option('--chain-id <id>', 'refuse the store unless it has this chain ID', parseHash)
    .option(
      '--data-hash <hash>',
      'find the store by the double SHA-256 of its data, and by --namespace if it has one',
      parseHash,
    );
  return withLimit(withChainAccess(withNode(withNamespace(command), { required: false })))
    .addOption(firstEntryOption())
    .option(
      '--max-entries <count>',
      'the most entries accepted in an archive (default: 2097152)',
      parseInteger,
    )
    .option('--strict', 'refuse a store that would otherwise get a warning');
}

function withPayment(command: Command): Command {
  const ackTimeout = new Option(
    '--ack-timeout <seconds>',
    'how long the node may be unreachable or acknowledge nothing (default: 120)',
  );
  return withKey(withChainAccess(withNode(command, { required: true })))
    .addOption(Object.assign(ackTimeout, { parseArg: timeoutOption().parseArg }))
    .option(
      '--batch-size <entries>',
      'pay for at most this many entries before sending them; use it on a slow link',
      parseInteger,
    )
    .option(
      '--wait',
      'wait up to 30 minutes until every entry is in a block, and resend any that the node loses',
    )
    .addOption(yesOption());
}

function withKey(command: Command): Command {
  return command.addOption(keyFileOption('the secret Es… address that pays'));
}

function firstEntryOption(): Option {
  return new Option(
    '--first-entry <hash>',
    "the hash of the chain's first entry; with it, the chain need not be in a block yet",
  ).argParser(parseHash);
}
