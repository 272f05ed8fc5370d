import type { Command } from 'commander';
import { addExample, type Report, runs } from '../../shell/command.ts';
import { yesOption } from '../../shell/confirm.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { parseInteger, parseSize, withOutput } from '../../shell/options.ts';
import {
  base64Option,
  portableOption,
  withBucket,
  withBundle,
  withFiles,
  withRedundancy,
  withRemote,
  withService,
} from './options.ts';

const PATHS = 'files and folders, or - for stdin; if the only path is a folder, names start inside it';

export function define(bundle: Command): void {
  addExample(bundle, 'bundle pack site -o site.bundle');
  defineWriting(bundle);
  defineReading(bundle);
  defineChecksums(bundle);
  defineService(bundle);
}

function defineWriting(bundle: Command): void {
  runs(
    withFiles(
      withOutput(bundle.command('pack').description('pack files and folders into a bundle'), 'the bundle'),
    )
      .argument('<paths...>', PATHS)
      .option('--split', 'write as many bundles as the bundle service needs, such as site.part-001.bundle')
      .option(
        '--max-files <count>',
        'with --split, the most files in one bundle (default and highest: 1000)',
        parseInteger,
      )
      .option(
        '--max-size <bytes>',
        'with --split, the size of the largest bundle (default: 1 GiB)',
        parseSize,
      ),
    'bundle pack site -o site.bundle --tag owner=me',
    later(async () => (await import('./write.ts')).pack),
  );

  runs(
    withRemote(
      withFiles(
        bundle.command('add').description('add files to a bundle; an interruption leaves it as it was'),
      ),
    )
      .argument('<bundle>', 'the bundle to add to; with -o it may also be a URL, or - for stdin')
      .argument('<paths...>', PATHS)
      .option('-o, --output <file>', 'write a new bundle to this file, or - for stdout, and keep the old one')
      .option('--force', 'replace the output if it exists'),
    'bundle add site.bundle notes.txt',
    later(async () => (await import('./write.ts')).add),
  );
}

function defineReading(bundle: Command): void {
  runs(
    withBundle(bundle.command('list').description("list a bundle's entries, without reading their data")),
    'bundle list site.bundle',
    later(async () => (await import('./read.ts')).list),
  );

  runs(
    withBundle(bundle.command('verify').description('check the index and every hash')),
    'bundle verify site.bundle --strict',
    later(async () => (await import('./read.ts')).verify),
  );

  runs(
    withBundle(
      bundle.command('extract').alias('get').description('verify bundles and write their files to a folder'),
    )
      .argument('[more...]', 'further bundles, and then the names of the entries to extract (default: all)')
      .requiredOption('-o, --output <directory>', 'where to write them')
      .option('--force', 'replace files that exist')
      .addOption(portableOption())
      .option(
        '--max-size <bytes>',
        "the most bytes to write (default: the bundles' data plus 1 GiB)",
        parseSize,
      ),
    'bundle extract site.bundle -o site',
    later(async () => (await import('./read.ts')).extract),
  );

  runs(
    withBundle(bundle.command('cat').description('verify one entry and print it'))
      .argument('<name>', "the entry's name")
      .option('-o, --output <file>', 'where to write it', '-')
      .option('--force', 'replace the output if it exists'),
    'bundle cat site.bundle index.html',
    later(async () => (await import('./read.ts')).cat),
  );
}

function defineChecksums(bundle: Command): void {
  runs(
    withRedundancy(
      bundle
        .command('checksums')
        .description('compute the checksums that are needed to create an object on chain'),
    ).addOption(base64Option()),
    'bundle checksums site.bundle --base64',
    later(async () => (await import('./checksums.ts')).checksums),
  );

  runs(
    withRedundancy(
      bundle
        .command('audit')
        .description('check that an object on Greenfield matches a file, without downloading the object'),
    ).argument('<url>', "the object's URL at a storage provider"),
    'bundle audit site.bundle https://provider.example/my-bucket/site.bundle',
    later(async () => (await import('./checksums.ts')).audit),
  );
}

function defineService(bundle: Command): void {
  runs(
    withBucket(
      bundle
        .command('upload')
        .description('verify bundles, send them to a bundle service and read them back'),
    )
      .argument('<bundles...>', 'files, or - for stdin')
      .option('--name <name>', "the bundle's name in the bucket (default: the file's name)")
      .option(
        '--max-size <bytes>',
        'the largest bundle to send; over 1 GiB, the bucket needs a rule that allows it (default: 1 GiB)',
        parseSize,
      )
      .option(
        '--journal-dir <directory>',
        'where to remember what was sent (default: ~/.local/state/stowage/gf-bundle)',
      )
      .addOption(keyFileOption("the secret key of the bucket's owner"))
      .addOption(yesOption()),
    'bundle upload site.bundle --rpc https://service.example/v1 --bucket my-bucket --key-file key --wait',
    later(async () => (await import('./upload.ts')).upload),
  );

  runs(
    withBucket(
      bundle.command('status').description('ask a bundle service whether a bundle is stored yet'),
    ).argument('<name>', "the bundle's name in the bucket"),
    'bundle status site.bundle --rpc https://service.example/v1 --bucket my-bucket',
    later(async () => (await import('./service.ts')).status),
  );

  runs(
    withService(
      bundle
        .command('account')
        .description("show the service's account, which needs your grants before an upload"),
    )
      .argument('[owner]', "the address of the bucket's owner (default: the key's)")
      .addOption(keyFileOption("the owner's secret key")),
    'bundle account --rpc https://service.example/v1 --key-file key',
    later(async () => (await import('./service.ts')).account),
  );
}

/** Loads an action when it runs: protobuf and secp256k1 take longer to load than Node takes to start. */
function later<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => Promise<Report>>,
): (...args: Args) => Promise<Report> {
  return async (...args) => (await load())(...args);
}
