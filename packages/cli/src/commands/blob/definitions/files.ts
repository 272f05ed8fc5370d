/** The commands for keys, and those that need no store. @module */
import { type Command, Option } from 'commander';
import { keyFileOption } from '../../../shell/keys.ts';
import { backendOption, parseInteger, parseSize, withOutput } from '../../../shell/options.ts';
import { diff } from '../diff.ts';
import { root, sign, verify } from '../files.ts';
import { runsWithHints } from '../hints.ts';
import { keygen, owner, record } from '../ownership.ts';
import { prove } from '../prove.ts';
import { addCommand, NAME_HELP, withNode, withOwner, withSigner } from './options.ts';

export function defineKeyCommands(blob: Command): void {
  runsWithHints(
    withOutput(
      addCommand(blob, 'keygen', 'make a secret key, and show the TXT record to publish'),
      'the secret key',
    ),
    'blob keygen -o owner.key',
    keygen,
  );

  runsWithHints(
    addCommand(blob, 'record', 'show the TXT record for a key that you have').addOption(
      keyFileOption('the secret key'),
    ),
    'blob record --key-file owner.key --profile fnd',
    record,
  );

  runsWithHints(
    withNode(
      addCommand(blob, 'owner', "look up a name's key on the chain").argument('<name>', 'a Handshake name'),
    ),
    'blob owner my-name --rpc http://127.0.0.1:12037',
    owner,
  );
}

export function defineFileCommands(blob: Command): void {
  const file = 'a file, or - for stdin; it is padded with zeros to the size of a blob';

  runsWithHints(
    addCommand(blob, 'root', "compute a file's Merkle root")
      .argument('<file>', file)
      .addOption(backendOption(['wasm', 'js'])),
    'blob root site.tar',
    root,
  );

  runsWithHints(
    withSigner(
      addCommand(blob, 'sign', 'sign a file as the blob of a name').requiredOption(
        '--name <name>',
        NAME_HELP,
      ),
    )
      .argument('<file>', file)
      .option('-o, --output <file>', 'where to write the signed header, or - for stdout')
      .option('--force', 'replace the output if it exists'),
    'blob sign site.tar --name my-name --key-file owner.key -o site.header',
    sign,
  );

  runsWithHints(
    withOwner(
      addCommand(blob, 'verify', 'check a file against its signed header, or check a proof', "the header's"),
    )
      .argument('<file>', 'the data, or a proof if there is no --header; - for stdin')
      .option('--header <file>', 'the signed header')
      .option('--name <name>', 'the name that it must be signed for')
      .option('--store <directory>', "for a subdomain: a store that has its top-level name's blob")
      .option('-o, --output <file>', "where to write a proof's bytes, or - for stdout")
      .option('--force', 'replace the output if it exists'),
    'blob verify site.tar --header site.header --rpc http://127.0.0.1:12037',
    verify,
  );

  runsWithHints(
    withOutput(addCommand(blob, 'prove', 'make a proof of a range of bytes', "the header's"), 'the proof')
      .argument('<source>', 'a file with --header, or a store with --name')
      .option('--header <file>', "the file's signed header")
      .option('--name <name>', 'the name in the store')
      .option('--offset <bytes>', 'where in the blob the range starts (default: 0)', parseSize)
      .option('--length <bytes>', 'how long the range is', parseSize)
      .addOption(
        new Option('--sector <id>', 'prove a whole sector, from 0 to 255')
          .argParser(parseInteger)
          .conflicts(['offset', 'length']),
      ),
    'blob prove site.tar --header site.header --offset 1KiB --length 100 -o part.proof',
    prove,
  );

  runsWithHints(
    addCommand(blob, 'diff', 'show which of the 256 sectors differ between two blobs', "a store's, else pip3")
      .argument('<old>', 'a file, - for stdin, or a store with --name')
      .argument('<new>', 'the file or store to compare it with')
      .option('--name <name>', 'the name in a store'),
    'blob diff site.tar site-new.tar',
    diff,
  );
}
