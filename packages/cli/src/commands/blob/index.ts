/** `stowage blob`: its commands and their flags. @module */
import { type Command, Option } from 'commander';
import { addExample } from '../../shell/command.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { backendOption, collect, parseInteger, parseSize, withOutput } from '../../shell/options.ts';
import { withServerFlags } from '../../shell/server.ts';
import { diff } from './diff.ts';
import { root, sign, verify } from './files.ts';
import { runsWithHints } from './hints.ts';
import { addCommand, withEditing, withNode, withOwner, withSigner, withUpdateRules } from './options.ts';
import { keygen, owner, record } from './ownership.ts';
import { prove } from './prove.ts';
import { get, read } from './read.ts';
import { serve } from './serve.ts';
import { list, remove } from './stores.ts';
import { delegate, subdomains } from './subdomains.ts';
import { sync } from './sync.ts';
import { put, write } from './write.ts';

const FILE = ['<file>', 'a file, or - for stdin; it is padded with zeros to the size of a blob'] as const;
const NAME_HELP = 'a Handshake name, or label.name for a subdomain';
const NAME = ['--name <name>', NAME_HELP] as const;
const STORE = ['<store>', "the store's directory"] as const;
const STORE_OR_URL = ['<store>', "the store's directory, or its URL"] as const;
const OPTIONAL_NAME = ['--name <name>', `${NAME_HELP} (default: the store's only name)`] as const;
const TOP_LEVEL_NAME = ['--name <name>', 'the top-level name'] as const;
const SIGNING_EXAMPLE = '--name my-name --key-file owner.key';

export function define(blob: Command): void {
  addExample(blob, `blob put my-store site.tar ${SIGNING_EXAMPLE}`);
  defineKeyCommands(blob.commandsGroup('Keys:'));
  defineStoreCommands(blob.commandsGroup('Stores:'));
  defineSyncCommands(blob.commandsGroup('Between machines:'));
  defineSubdomainCommands(blob.commandsGroup('Subdomains:'));
  defineFileCommands(blob.commandsGroup('Roots, signatures and proofs:'));
}

function defineKeyCommands(blob: Command): void {
  const keygenCommand = addCommand(blob, 'keygen', 'make a secret key, and show the TXT record to publish');
  withOutput(keygenCommand, 'the secret key');
  runsWithHints(keygenCommand, 'blob keygen -o owner.key', keygen);

  const recordCommand = addCommand(blob, 'record', 'show the TXT record for a key that you have');
  recordCommand.addOption(keyFileOption('the secret key'));
  runsWithHints(recordCommand, 'blob record --key-file owner.key --profile fnd', record);

  const ownerCommand = addCommand(blob, 'owner', "look up a name's key on the chain");
  withNode(ownerCommand).argument('<name>', 'a Handshake name');
  runsWithHints(ownerCommand, 'blob owner my-name --rpc http://127.0.0.1:12037', owner);
}

function defineStoreCommands(blob: Command): void {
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

function defineSyncCommands(blob: Command): void {
  const syncCommand = add(blob, 'sync', 'update one store from another, verifying all that it copies');
  withUpdateRules(syncCommand)
    .argument('<from>', 'the directory or URL of the store to copy from, which need not be trusted')
    .argument('<to>', 'the directory to update or create, or the URL of a server that accepts updates')
    .option('--name <name>', 'sync only this name; --public-key may then differ from its stored key');
  runsWithHints(syncCommand, 'blob sync http://127.0.0.1:8080 mirror --public-key owner.pub', sync);

  const serveCommand = add(blob, 'serve', 'serve a store over HTTP until stopped, and print its URL');
  withServerFlags(serveCommand, 64)
    .argument(...STORE)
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

function defineSubdomainCommands(blob: Command): void {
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

function defineFileCommands(blob: Command): void {
  const rootCommand = addCommand(blob, 'root', "compute a file's Merkle root");
  rootCommand.argument(...FILE).addOption(backendOption(['wasm', 'js']));
  runsWithHints(rootCommand, 'blob root site.tar', root);

  const signCommand = addCommand(blob, 'sign', 'sign a file as the blob of a name');
  withSigner(signCommand.argument(...FILE).requiredOption(...NAME));
  withOutput(signCommand, 'the signed header', { isOptional: true });
  runsWithHints(signCommand, 'blob sign site.tar --name my-name --key-file owner.key -o site.header', sign);

  const verifySummary = 'check a file against its signed header, or check a proof';
  const verifyCommand = withOwner(addCommand(blob, 'verify', verifySummary, "the header's"))
    .argument('<file>', 'the data, or a proof if there is no --header; - for stdin')
    .option('--header <file>', 'the signed header')
    .option('--name <name>', 'the name that it must be signed for')
    .option('--store <directory>', "for a subdomain: a store that has its top-level name's blob");
  withOutput(verifyCommand, "a proof's bytes", { isOptional: true });
  runsWithHints(
    verifyCommand,
    'blob verify site.tar --header site.header --rpc http://127.0.0.1:12037',
    verify,
  );

  const proveCommand = addCommand(blob, 'prove', 'make a proof of a range of bytes', "the header's");
  const sector = new Option('--sector <id>', 'prove a whole sector, from 0 to 255');
  withOutput(proveCommand, 'the proof')
    .argument('<source>', 'a file with --header, or a store with --name')
    .option('--header <file>', "the file's signed header")
    .option('--name <name>', 'the name in the store')
    .option('--offset <bytes>', 'where in the blob the range starts (default: 0)', parseSize)
    .option('--length <bytes>', 'how long the range is', parseSize)
    .addOption(sector.argParser(parseInteger).conflicts(['offset', 'length']));
  const proveExample = 'blob prove site.tar --header site.header --offset 1KiB --length 100 -o part.proof';
  runsWithHints(proveCommand, proveExample, prove);

  const diffSummary = 'show which of the 256 sectors differ between two blobs';
  const diffCommand = addCommand(blob, 'diff', diffSummary, "a store's, else pip3")
    .argument('<old>', 'a file, - for stdin, or a store with --name')
    .argument('<new>', 'the file or store to compare it with')
    .option('--name <name>', 'the name in a store');
  runsWithHints(diffCommand, 'blob diff site.tar site-new.tar', diff);
}

function add(blob: Command, name: string, description: string): Command {
  return addCommand(blob, name, description, "the store's, or pip3 for a new store");
}
