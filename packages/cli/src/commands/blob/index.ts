import { PROFILES } from '@x/ddrp-blob';
import { type Command, Option } from 'commander';
import { addExample, runs } from '../../shell/command.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { backendOption, parseInteger, parseSize, timeoutOption, withOutput } from '../../shell/options.ts';
import { diff } from './diff.ts';
import { root, sign, verify } from './files.ts';
import { keygen, owner, record } from './ownership.ts';
import { prove } from './prove.ts';
import { list, read, write } from './store.ts';
import { delegate, subdomains } from './subdomains.ts';
import { sync } from './sync.ts';

export function define(blob: Command): void {
  addExample(blob, 'blob sign site.tar --name my-name --key-file owner.key -o site.header');
  const add = (name: string, description: string, profileDefault = 'pip3'): Command =>
    blob
      .command(name)
      .description(description)
      .addOption(
        new Option('--profile <profile>', `the dialect (default: ${profileDefault})`).choices(PROFILES),
      );
  defineKeyCommands(add);
  defineFileCommands(add);
  defineStoreCommands(add);
}

type AddCommand = (name: string, description: string, profileDefault?: string) => Command;

function defineKeyCommands(add: AddCommand): void {
  runs(
    withOutput(add('keygen', 'make a secret key, and show the TXT record to publish'), 'the secret key'),
    'blob keygen -o owner.key',
    keygen,
  );

  runs(
    add('record', 'show the TXT record for a key that you have').addOption(keyFileOption('the secret key')),
    'blob record --key-file owner.key --profile fnd',
    record,
  );

  runs(
    withNode(add('owner', "look a name's key up on the chain").argument('<name>', 'a Handshake name')),
    'blob owner my-name --rpc http://127.0.0.1:12037',
    owner,
  );
}

function defineFileCommands(add: AddCommand): void {
  const file = 'a file, or - for stdin; zeros extend it to the size of a blob';

  runs(
    add('root', "compute a file's Merkle root").argument('<file>', file).addOption(backendOption()),
    'blob root site.tar',
    root,
  );

  runs(
    withSigner(add('sign', 'sign a file as the blob of a name'))
      .argument('<file>', file)
      .option('-o, --output <file>', 'where to write the signed header, or - for stdout')
      .option('--force', 'replace what is there'),
    'blob sign site.tar --name my-name --key-file owner.key -o site.header',
    sign,
  );

  runs(
    withOwner(add('verify', 'check a file against its header, or a proof', "the header's"))
      .argument('<file>', 'the data, or without --header a proof; - for stdin')
      .option('--header <file>', 'the signed header')
      .option('--name <name>', 'the name that it must be signed for')
      .option('--store <directory>', "for a subdomain: a store with its top-level name's table")
      .option('-o, --output <file>', "where to write a proof's bytes, or - for stdout")
      .option('--force', 'replace what is there'),
    'blob verify site.tar --header site.header --rpc http://127.0.0.1:12037',
    verify,
  );

  runs(
    withOutput(add('prove', 'make a proof of a range of bytes', "the header's"), 'the proof')
      .argument('<source>', 'a file with --header, or a store with --name')
      .option('--header <file>', "the file's signed header")
      .option('--name <name>', 'the name in the store')
      .option('--offset <bytes>', 'where the range starts (default: 0)', parseSize)
      .option('--length <bytes>', 'how long it is', parseSize)
      .addOption(
        new Option('--sector <id>', 'a whole sector, from 0 to 255')
          .argParser(parseInteger)
          .conflicts(['offset', 'length']),
      ),
    'blob prove site.tar --header site.header --offset 1KiB --length 100 -o part.proof',
    prove,
  );

  runs(
    add('diff', 'draw which of the 256 sectors differ', "a store's, else pip3")
      .argument('<old>', 'a file, - for stdin, or a store with --name')
      .argument('<new>', 'the same')
      .option('--name <name>', 'the name in a store'),
    'blob diff site.tar site-new.tar',
    diff,
  );
}

function defineStoreCommands(addCommand: AddCommand): void {
  const add = (name: string, description: string): Command =>
    addCommand(name, description, "the store's; pip3 for a new one");
  const store = ['<store>', "the store's directory"] as const;

  runs(
    withClock(withOwner(withSigner(add('write', 'write into a stored blob, and sign the new version'))))
      .argument(...store)
      .argument('<file>', 'the bytes to write, or - for stdin')
      .option('--offset <bytes>', "where in the blob (default: the signer's first byte)", parseSize)
      .addOption(new Option('--append', 'write after the last byte that is not zero').conflicts('offset'))
      .addOption(new Option('--replace', "clear the signer's old data first").conflicts('append')),
    'blob write my-store site.tar --name my-name --key-file owner.key --replace',
    write,
  );

  runs(
    withOutput(withOwner(add('read', 'copy bytes out of a stored blob, verified')), 'the bytes')
      .argument(...store)
      .requiredOption('--name <name>', 'the name to read')
      .option('--offset <bytes>', "where to start (default: the signer's first byte)", parseSize)
      .option('--length <bytes>', 'how many (default: through the last that is not zero)', parseSize),
    'blob read my-store --name my-name --rpc http://127.0.0.1:12037 -o site.tar',
    read,
  );

  runs(add('list', "show a store's names and versions").argument(...store), 'blob list my-store', list);

  runs(
    withClock(withOwner(add('sync', 'bring one store up to another, verifying all that moves')))
      .argument('<from>', 'the store to fetch from, which is not trusted')
      .argument('<to>', 'the store to update, made if need be')
      .option('--name <name>', 'one name (default: all that <from> has)')
      .option('--no-rate-limit', 'accept updates that come sooner than the profile allows'),
    'blob sync my-store mirror --rpc http://127.0.0.1:12037',
    sync,
  );

  runs(
    withClock(withOwner(withSigner(add('delegate', 'give partitions of a pip3 blob to other keys'))))
      .argument(...store)
      .argument('[partitions...]', 'LABEL:PUBLIC_KEY:SIZE each; together they replace the table'),
    'blob delegate my-store alice:02c6…:1MiB bob:03f9…:64KiB --name my-name --key-file owner.key',
    delegate,
  );

  runs(
    withOwner(add('subdomains', "list a stored blob's subdomains, verified"))
      .argument(...store)
      .requiredOption('--name <name>', 'the top-level name'),
    'blob subdomains my-store --name my-name',
    subdomains,
  );
}

function withSigner(command: Command): Command {
  return command
    .requiredOption('--name <name>', 'a Handshake name, or label.name for a partition')
    .addOption(keyFileOption('the secret key in hex'))
    .option('--timestamp <seconds>', 'Unix time of this version (default: now)', parseInteger)
    .option('--reserved <hex>', "32 bytes for the header's reserved field (default: zeros)");
}

function withNode(command: Command): Command {
  return command
    .option('--rpc <url>', 'an hsd node to ask for the key; STOWAGE_RPC_TOKEN is its API key')
    .option('--safe', 'ask at the last settled tree commitment, as an SPV node needs')
    .addOption(timeoutOption());
}

function withOwner(command: Command): Command {
  const description = "the owner's key in hex or as its TXT record, or a file with either";
  return withNode(command.addOption(new Option('--public-key <key>', description).conflicts('rpc')));
}

function withClock(command: Command): Command {
  return command.option(
    '--max-future-seconds <seconds>',
    'how far ahead a timestamp may be (default: 7200)',
    parseInteger,
  );
}
