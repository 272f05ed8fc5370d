/** Arguments and flags that several bundle commands share. @module */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { withExcludes, withKeepFolders } from '../../shell/input-files.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { backendOption, parseInteger, parseSize, timeoutOption } from '../../shell/options.ts';

const BUNDLE = 'a file, a URL or - for stdin';

export function withFiles(command: Command): Command {
  return withKeepFolders(withExcludes(withIndex(command)))
    .option('--prefix <folder>', 'put every entry under this folder')
    .option('--name <name>', 'the name of the entry that comes from stdin or a pipe', 'stdin')
    .option('--tag <key=value>', 'tag every file; may be repeated', collectTag)
    .option('--content-type <type>', "every file's content type (default: by its extension)")
    .option('--file-type <name=type>', "one entry's content type; may be repeated", collectFileType)
    .option('--no-hash', 'leave the SHA-256 out, so that nothing can be verified')
    .option('--allow-empty', 'allow a bundle whose files are all empty')
    .option('--checksums', 'compute the on-chain checksums in the same pass')
    .addOption(base64Option().implies({ checksums: true }))
    .addOption(portableOption());
}

export function withBundle(command: Command): Command {
  return withRemote(withIndex(command))
    .argument('<bundle>', BUNDLE)
    .option('--strict', 'refuse a bundle that has warnings')
    .option('--provider', 'the URL is at a storage provider (default: detect it)')
    .option('--no-provider', 'the URL is at a plain web server');
}

/** The options for an argument that may be a URL. */
export function withRemote(command: Command): Command {
  return command
    .option('--private', 'sign each request with your key, to read a private object')
    .addOption(keyFileOption('the secret key for --private'))
    .option('--max-download-size <bytes>', 'the most to download without ranges (default: 64 GiB)', parseSize)
    .addOption(timeoutOption());
}

function withIndex(command: Command): Command {
  return command
    .addOption(
      new Option('--layout <layout>', 'where the index is; Greenfield software reads only "trailer"')
        .choices(['trailer', 'header-first'])
        .default('trailer'),
    )
    .option('--max-index-size <bytes>', 'the largest index accepted (default: 256 MiB)', parseSize)
    .option('--max-records <count>', 'the most entries and tags accepted (default: 4000000)', parseInteger);
}

export function withRedundancy(command: Command): Command {
  return withRemote(command)
    .argument('<file>', BUNDLE)
    .option('--segment-size <bytes>', "the chain's segment size (default: 16 MiB)", parseSize)
    .option('--data-shards <count>', "the chain's data shards (default: 4)", parseInteger)
    .option('--parity-shards <count>', "the chain's parity shards (default: 2)", parseInteger)
    .addOption(backendOption(['wasm', 'js']));
}

export function withService(command: Command): Command {
  return command.requiredOption('--rpc <url>', "the bundle service's URL").addOption(timeoutOption());
}

export function withBucket(command: Command): Command {
  return withService(command)
    .requiredOption('--bucket <name>', 'the Greenfield bucket')
    .option('--wait', 'wait until the bundle is sealed, which means stored')
    .option(
      '--max-wait <seconds>',
      'how long --wait may take (default: 3600)',
      (text) => 1000 * parseInteger(text),
    );
}

export function portableOption(): Option {
  return new Option('--portable', 'also refuse names that Windows or macOS could not hold');
}

export function base64Option(): Option {
  return new Option('--base64', "print checksums as base64, which Greenfield's tools take, and not as hex");
}

type Pairs = ReadonlyMap<string, string>;

function collectFileType(text: string, earlier: Pairs = new Map()): Pairs {
  // Both sides may hold "=", so split before the type's first word.
  const [, name, type] = /^(.+?)=([\w.+-]+\/.+|)$/s.exec(text) ?? [];
  if (name === undefined)
    throw new InvalidArgumentError('Expected name=type, such as cv.docx=application/zip.');
  return new Map(earlier).set(name, type as string);
}

function collectTag(text: string, earlier: Pairs = new Map()): Pairs {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Expected key=value.');
  if (earlier.has(text.slice(0, at))) throw new InvalidArgumentError('That key has a value already.');
  return new Map(earlier).set(text.slice(0, at), text.slice(at + 1));
}
