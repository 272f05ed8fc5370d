/** The commands that work on stores. @module */
import { type Command, Option } from 'commander';
import { collect, parseInteger, parseSize, withOutput } from '../../../shell/options.ts';
import { runsWithHints } from '../hints.ts';
import { get, read } from '../read.ts';
import { serve } from '../serve.ts';
import { list, remove } from '../stores.ts';
import { delegate, subdomains } from '../subdomains.ts';
import { sync } from '../sync.ts';
import { put, write } from '../write.ts';
import { addCommand, NAME, NAME_HELP, withEditing, withOwner, withUpdateRules } from './options.ts';

const STORE = ['<store>', "the store's directory"] as const;
const STORE_OR_URL = ['<store>', "the store's directory, or its URL"] as const;
const OPTIONAL_NAME = ['--name <name>', `${NAME_HELP} (default: the store's only name)`] as const;
const TOP_LEVEL_NAME = ['--name <name>', 'the top-level name'] as const;
const SIGNING_EXAMPLE = '--name my-name --key-file owner.key';

function add(blob: Command, name: string, description: string): Command {
  return addCommand(blob, name, description, "the store's, or pip3 for a new store");
}

export function defineStoreCommands(blob: Command): void {
  const putCommand = add(blob, 'put', "store a file as a name's blob, and sign it").alias('pack');
  withEditing(putCommand.option(...OPTIONAL_NAME))
    .argument(...STORE)
    .argument('<file>', 'the file to store, or - for stdin')
    .option('--append', 'add to the end of the stored file, instead of replacing it');
  runsWithHints(putCommand, `blob put my-store site.tar ${SIGNING_EXAMPLE}`, put);

  const getCommand = add(blob, 'get', 'verify a blob, and save the file that is stored in it');
  withOwner(withOutput(getCommand, 'the file'))
    .argument(...STORE_OR_URL)
    .option(...OPTIONAL_NAME);
  runsWithHints(getCommand, 'blob get my-store --name my-name -o site.tar', get);

  const listCommand = add(blob, 'list', "show a store's names and versions").argument(...STORE);
  runsWithHints(listCommand, 'blob list my-store', list);

  const removeCommand = add(blob, 'remove', "delete a name's blob from this store")
    .argument(...STORE)
    .argument('[name]', NAME_HELP)
    .option('--name <name>', 'another way to give the name')
    .option('--force', "also delete a top-level name's subdomains, which cannot be verified without it");
  runsWithHints(removeCommand, 'blob remove my-store alice.my-name', remove);

  const writeCommand = add(blob, 'write', 'write raw bytes into a blob, and sign it');
  withEditing(writeCommand.requiredOption(...NAME))
    .argument(...STORE)
    .argument('<file>', 'the bytes to write, or - for stdin; their length is not recorded')
    .option('--offset <bytes>', "where in the blob (default: the signer's first byte)", parseSize)
    .addOption(new Option('--append', 'write after the last byte that is not zero').conflicts('offset'))
    .addOption(new Option('--replace', "clear the signer's old data first").conflicts('append'));
  runsWithHints(writeCommand, `blob write my-store page.bin --offset 64KiB ${SIGNING_EXAMPLE}`, write);

  const readCommand = add(blob, 'read', 'verify a blob, and copy raw bytes out of it');
  withOwner(withOutput(readCommand, 'the bytes'))
    .argument(...STORE_OR_URL)
    .requiredOption(...NAME)
    .option('--offset <bytes>', "where to start (default: the signer's first byte)", parseSize)
    .option('--length <bytes>', 'how many bytes (default: up to the last that is not zero)', parseSize);
  runsWithHints(
    readCommand,
    'blob read my-store --name my-name --offset 64KiB --length 4KiB -o page.bin',
    read,
  );
}

export function defineSyncCommands(blob: Command): void {
  const syncCommand = add(blob, 'sync', 'update one store from another, verifying all that it copies');
  withUpdateRules(syncCommand)
    .argument('<from>', 'the directory or URL of the store to copy from, which need not be trusted')
    .argument('<to>', 'the directory to update or create, or the URL of a server that accepts updates')
    .option('--name <name>', 'sync only this name; --public-key may then differ from its stored key');
  runsWithHints(syncCommand, 'blob sync http://127.0.0.1:8080 mirror --public-key owner.pub', sync);

  const serveCommand = add(blob, 'serve', 'serve a store over HTTP until stopped, and print its URL')
    .argument(...STORE)
    .option('--port <number>', 'the port to listen on (default: any free one)', parseInteger)
    .option('--host <address>', 'the address to listen on (default: 127.0.0.1, this machine only)')
    .option('--max-connections <count>', 'how many connections may be open (default: 64)', parseInteger)
    .option(
      '--max-rate <count>',
      'how many requests one address may make in a second (default: 200)',
      parseInteger,
    )
    .option('--accept-updates', 'verify and store the updates that clients push')
    .option('--max-size <bytes>', 'refuse updates that make a blob hold more than this', parseSize)
    .option(
      '--max-names <count>',
      'refuse new names once the store has this many (default: 1024)',
      parseInteger,
    );
  runsWithHints(withUpdateRules(serveCommand), 'blob serve my-store --port 8080', serve);
}

export function defineSubdomainCommands(blob: Command): void {
  const delegateCommand = add(blob, 'delegate', 'give partitions of a pip3 blob to subdomains');
  withEditing(delegateCommand.requiredOption(...TOP_LEVEL_NAME))
    .argument(...STORE)
    .argument(
      '[partitions...]',
      'each as LABEL:PUBLIC_KEY:SIZE; they replace all present ones, unless you give --add or --remove',
    )
    .option('--add', 'keep the present subdomains, and add or change the given ones')
    .option('--remove <label>', 'take back this partition, and keep the others (repeatable)', collect)
    .option(
      '--force',
      "go on even if a subdomain's data becomes unreadable, or the owner's raw bytes must move",
    );
  const delegateExample = `blob delegate my-store alice:alice.pub:1MiB --add ${SIGNING_EXAMPLE}`;
  runsWithHints(delegateCommand, delegateExample, delegate);

  const subdomainsCommand = withOwner(add(blob, 'subdomains', 'verify a blob, and list its subdomains'));
  subdomainsCommand.argument(...STORE_OR_URL).requiredOption(...TOP_LEVEL_NAME);
  runsWithHints(subdomainsCommand, 'blob subdomains my-store --name my-name', subdomains);
}
