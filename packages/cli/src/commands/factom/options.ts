/** The flags that several `factom` commands share. @module */
import { parseHex } from '@x/primitives';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { yesOption } from '../../shell/confirm.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { backendOption, parseInteger, parseSize, timeoutOption } from '../../shell/options.ts';

function withNamespace(command: Command): Command {
  // Both flags add to one list, because the order of the parts decides the chain ID.
  const append = (part: string | Uint8Array): unknown[] => {
    const parts = [...(command.getOptionValue('namespace') ?? []), part];
    command.setOptionValue('namespace', parts);
    return parts;
  };
  const label = 'a label that gives the same data another chain ID; may be repeated';
  return command
    .option('--namespace <text>', label, (text) => append(parseText(text)))
    .option('--namespace-hex <hex>', 'like --namespace, but given as hex', (hex) => append(parseBytes(hex)));
}

function withLabels(command: Command): Command {
  const metadataFile = new Option('--metadata-file <file>', 'like --metadata, but read from a file');
  withNamespace(command)
    .option('--metadata <json>', 'any JSON to store with the data, such as its file name', parseText)
    .addOption(metadataFile.conflicts('metadata'));
  return withLimit(command);
}

export function withContent(command: Command): Command {
  const compress = new Option(
    '--compress <format>',
    'how to compress; auto picks the cheapest (default: none)',
  );
  return withLabels(command)
    .argument('<file>', 'the data, or - for stdin')
    .addOption(compress.choices(['none', 'gzip', 'zlib', 'auto']));
}

function withLimit(command: Command): Command {
  return command
    .option('--max-size <bytes>', 'refuse data that is larger than this (default: 16 GiB)', parseSize)
    .addOption(backendOption(['native', 'js']));
}

export function withNode(command: Command, { required }: { required: boolean }): Command {
  const rpc = new Option(
    '--rpc <url>',
    'the URL of a factomd node; for a login, set STOWAGE_RPC_TOKEN to user:password',
  );
  return command.addOption(rpc.makeOptionMandatory(required)).addOption(timeoutOption());
}

function withChainAccess(command: Command): Command {
  return command
    .option('--concurrency <count>', 'how many requests to run at once (default: 32)', parseInteger)
    .option(
      '--max-chain-length <blocks>',
      "the most blocks to search for a chain's first entry (default: 100000)",
      parseInteger,
    );
}

export function withStore(command: Command): Command {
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

export function withPayment(command: Command): Command {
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

export function withRepublish(command: Command): Command {
  return withPayment(withLabels(command))
    .argument('<chain-id>', 'the published store')
    .addOption(firstEntryOption())
    .option('--quote', 'only verify the store and show the cost, which needs no key');
}

export function withKey(command: Command): Command {
  return command.addOption(keyFileOption('the secret Es… address that pays'));
}

function firstEntryOption(): Option {
  return new Option(
    '--first-entry <hash>',
    "the hash of the chain's first entry; with it, the chain need not be in a block yet",
  ).argParser(parseHash);
}

function parseHash(text: string): Uint8Array {
  return parseBytes(text, 32);
}

function parseBytes(text: string, length?: number): Uint8Array {
  try {
    return parseHex(text, 'it', length);
  } catch {
    throw new InvalidArgumentError(`Expected ${length === undefined ? 'pairs of' : 2 * length} hex digits.`);
  }
}

/** Node turns bytes of an argument that are not UTF-8 into U+FFFD, which would then be stored for good. */
function parseText(text: string): string {
  if (text.includes('\ufffd'))
    throw new InvalidArgumentError(
      'Expected UTF-8 text; give other bytes with --namespace-hex or --metadata-file.',
    );
  return text;
}
