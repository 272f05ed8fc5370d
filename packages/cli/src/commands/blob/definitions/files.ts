/** The commands for keys, and those that need no store. @module */
import { type Command, Option } from 'commander';
import { keyFileOption } from '../../../shell/keys.ts';
import { backendOption, parseInteger, parseSize, withOutput } from '../../../shell/options.ts';
import { diff } from '../diff.ts';
import { root, sign, verify } from '../files.ts';
import { runsWithHints } from '../hints.ts';
import { keygen, owner, record } from '../ownership.ts';
import { prove } from '../prove.ts';
import { addCommand, NAME, withNode, withOwner, withSigner } from './options.ts';

const FILE = ['<file>', 'a file, or - for stdin; it is padded with zeros to the size of a blob'] as const;

export function defineKeyCommands(blob: Command): void {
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

export function defineFileCommands(blob: Command): void {
  const rootCommand = addCommand(blob, 'root', "compute a file's Merkle root");
  rootCommand.argument(...FILE).addOption(backendOption(['wasm', 'js']));
  runsWithHints(rootCommand, 'blob root site.tar', root);

  const signCommand = addCommand(blob, 'sign', 'sign a file as the blob of a name');
  withSigner(signCommand.argument(...FILE).requiredOption(...NAME));
  withOptionalOutput(signCommand, 'the signed header');
  runsWithHints(signCommand, 'blob sign site.tar --name my-name --key-file owner.key -o site.header', sign);

  const verifySummary = 'check a file against its signed header, or check a proof';
  const verifyCommand = withOwner(addCommand(blob, 'verify', verifySummary, "the header's"))
    .argument('<file>', 'the data, or a proof if there is no --header; - for stdin')
    .option('--header <file>', 'the signed header')
    .option('--name <name>', 'the name that it must be signed for')
    .option('--store <directory>', "for a subdomain: a store that has its top-level name's blob");
  withOptionalOutput(verifyCommand, "a proof's bytes");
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

function withOptionalOutput(command: Command, what: string): void {
  command
    .option('-o, --output <file>', `where to write ${what}, or - for stdout`)
    .option('--force', 'replace the output if it exists');
}
