import { type Command, InvalidArgumentError, Option } from 'commander';
import { addExample, type Report, runs } from '../../shell/command.ts';
import { yesOption } from '../../shell/confirm.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { backendOption, parseInteger, parseSize, timeoutOption, withOutput } from '../../shell/options.ts';

const BUNDLE = 'a file, a URL or - for stdin';
const PATHS = 'files and folders, or - for stdin; a lone folder gives its contents';

export function define(bundle: Command): void {
  addExample(bundle, 'bundle pack site -o site.bundle');
  defineWriting(bundle);
  defineReading(bundle);
  defineChecksums(bundle);
  defineService(bundle);
}

function defineWriting(bundle: Command): void {
  runs(
    withFiles(withOutput(bundle.command('pack').description('write a bundle'), 'the bundle')).argument(
      '<paths...>',
      PATHS,
    ),
    'bundle pack site -o site.bundle --tag owner=me',
    later(async () => (await import('./write.ts')).pack),
  );

  runs(
    withFiles(bundle.command('add').description('add files to a bundle; an interruption leaves it as it was'))
      .argument('<bundle>', `a file, or with -o ${BUNDLE}`)
      .argument('<paths...>', PATHS)
      .option('-o, --output <file>', 'write there, or - for stdout, and keep the old bundle')
      .option('--force', 'replace what is at -o'),
    'bundle add site.bundle notes.txt',
    later(async () => (await import('./write.ts')).add),
  );
}

function defineReading(bundle: Command): void {
  runs(
    withBundle(bundle.command('list').description("show a bundle's entries, from its index alone")),
    'bundle list site.bundle',
    later(async () => (await import('./read.ts')).list),
  );

  runs(
    withBundle(bundle.command('verify').description('check the index and every hash')),
    'bundle verify site.bundle --strict',
    later(async () => (await import('./read.ts')).verify),
  );

  runs(
    withBundle(bundle.command('extract').description('write entries to a folder: all, verified, or none'))
      .argument('[names...]', 'the entries to extract (default: all)')
      .requiredOption('-o, --output <directory>', 'where to write them')
      .option('--force', 'replace files that are there')
      .addOption(portableOption())
      .option('--max-size <bytes>', "the most to write (default: 1 GiB over the bundle's data)", parseSize),
    'bundle extract site.bundle -o site',
    later(async () => (await import('./read.ts')).extract),
  );

  runs(
    withBundle(bundle.command('cat').description('print one entry, once it has passed'))
      .argument('<name>', "the entry's name")
      .option('-o, --output <file>', 'where to write it', '-')
      .option('--force', 'replace what is there'),
    'bundle cat site.bundle index.html',
    later(async () => (await import('./read.ts')).cat),
  );
}

function defineChecksums(bundle: Command): void {
  runs(
    withRedundancy(
      bundle.command('checksums').description('compute the checksums that create an object on chain'),
    ),
    'bundle checksums site.bundle',
    later(async () => (await import('./checksums.ts')).checksums),
  );

  runs(
    withRedundancy(bundle.command('audit').description("compare a file with a provider's metadata")).argument(
      '<url>',
      "the object's URL at a storage provider",
    ),
    'bundle audit site.bundle https://provider.example/my-bucket/site.bundle',
    later(async () => (await import('./checksums.ts')).audit),
  );
}

function defineService(bundle: Command): void {
  runs(
    withBucket(bundle.command('upload').description('verify a bundle and send it to a bundle service'))
      .argument('<bundle>', 'a file, or - for stdin')
      .option('--name <name>', "the bundle's name in the bucket (default: the file's)")
      .option('--max-size <bytes>', "the limit in the bucket's rule (default: 1 GiB)", parseSize)
      .addOption(keyFileOption("the secret key of the bucket's owner"))
      .addOption(yesOption()),
    'bundle upload site.bundle --rpc https://service.example/v1 --bucket my-bucket --key-file key --wait',
    later(async () => (await import('./service.ts')).upload),
  );

  runs(
    withBucket(
      bundle.command('status').description('ask a bundle service how far a bundle has come'),
    ).argument('<name>', "the bundle's name in the bucket"),
    'bundle status site.bundle --rpc https://service.example/v1 --bucket my-bucket',
    later(async () => (await import('./service.ts')).status),
  );

  runs(
    withService(
      bundle.command('account').description('show the account that needs your grants before an upload'),
    )
      .argument('[owner]', "the address of the bucket's owner (default: the key's)")
      .addOption(keyFileOption("the owner's secret key")),
    'bundle account --rpc https://service.example/v1 --key-file key',
    later(async () => (await import('./service.ts')).account),
  );
}

/** Loads an action when it runs: protobuf and the curve take longer to load than Node does to start. */
function later<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => Promise<Report>>,
): (...args: Args) => Promise<Report> {
  return async (...args) => (await load())(...args);
}

function withFiles(command: Command): Command {
  return withIndex(command)
    .option('--prefix <folder>', 'put this before every name')
    .option('--name <name>', 'the name for stdin or a pipe', 'stdin')
    .option('--exclude <path>', 'leave a file or folder out; may be repeated', collect)
    .option('--tag <key=value>', 'tag every file; may be repeated', collectTag)
    .option('--content-type <type>', "every file's type (default: by extension)")
    .option('--no-hash', 'leave the SHA-256 out, so that nothing can be verified')
    .option('--allow-empty', 'allow a bundle whose files are all empty')
    .option('--checksums', 'compute the on-chain checksums in the same pass')
    .addOption(portableOption());
}

function withBundle(command: Command): Command {
  return withIndex(command)
    .argument('<bundle>', BUNDLE)
    .option('--strict', 'refuse a bundle that has warnings')
    .option('--provider', 'the URL is at a storage provider (default: find out)')
    .option('--no-provider', 'the URL is at a plain web server')
    .addOption(timeoutOption());
}

function withIndex(command: Command): Command {
  return command
    .addOption(
      new Option('--layout <layout>', "as deployed, or as the BEP's text lists it")
        .choices(['trailer', 'header-first'])
        .default('trailer'),
    )
    .option('--max-index-size <bytes>', 'the largest index accepted (default: 256 MiB)', parseSize)
    .option('--max-records <count>', 'the most entries and tags accepted (default: 4000000)', parseInteger);
}

function withRedundancy(command: Command): Command {
  return command
    .argument('<file>', BUNDLE)
    .option('--segment-size <bytes>', "the chain's segment size (default: 16 MiB)", parseSize)
    .option('--data-shards <count>', "the chain's data shards (default: 4)", parseInteger)
    .option('--parity-shards <count>', "the chain's parity shards (default: 2)", parseInteger)
    .addOption(backendOption())
    .addOption(timeoutOption());
}

function withService(command: Command): Command {
  return command.requiredOption('--rpc <url>', "the bundle service's URL").addOption(timeoutOption());
}

function withBucket(command: Command): Command {
  return withService(command)
    .requiredOption('--bucket <name>', 'the bucket')
    .option('--wait', 'wait until the bundle is sealed')
    .option(
      '--max-wait <seconds>',
      'how long --wait may take (default: 3600)',
      (text) => 1000 * parseInteger(text),
    );
}

function portableOption(): Option {
  return new Option('--portable', 'also refuse names that Windows or macOS could not hold');
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function collectTag(text: string, earlier: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Expected key=value.');
  if (earlier.has(text.slice(0, at))) throw new InvalidArgumentError('That key has a value already.');
  return new Map(earlier).set(text.slice(0, at), text.slice(at + 1));
}
