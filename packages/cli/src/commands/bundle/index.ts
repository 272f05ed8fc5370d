import { isStowageError } from '@x/primitives';
import type { Command } from 'commander';
import { addExample, type Report, runs } from '../../shell/command.ts';
import { yesOption } from '../../shell/confirm.ts';
import { withHint } from '../../shell/exit.ts';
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
import { definePublishing } from './publish-commands.ts';

const PATHS = 'files and folders, or - for stdin; if the only path is a folder, names start inside it';
const BUCKET = '--rpc https://service.example/v1 --bucket my-bucket';

/** The library's advice names functions and options. Here it names commands and flags, by `details.reason`. */
const HINTS: Readonly<Record<string, string>> = {
  'missing-grant': '"stowage bundle account" shows the account that needs your grants',
  'needs-split': '"stowage bundle pack --split" writes several bundles that fit',
  'cannot-compare': 'once it is sealed, "stowage bundle audit" compares every byte; or choose another --name',
  'missing-part': '--partial extracts the parts that are here',
  mixed: 'give the parts of one set; "stowage bundle list" shows the set of each',
  'no-quota': 'the owner can raise the read quota by repeating "stowage bundle publish" with --read-quota',
  private: 'the object is private, so use --private with the key of an account that may read it',
};

const writing = later(() => import('./write.ts'));
const reading = later(() => import('./read.ts'));
const checking = later(() => import('./checksums.ts'));
const asking = later(() => import('./service.ts'));
const uploading = later(() => import('./upload.ts'));

export function define(bundle: Command): void {
  addExample(bundle, 'bundle pack site -o site.bundle');
  defineWriting(bundle);
  defineReading(bundle);
  definePublishing(bundle);
  defineService(bundle);
}

function defineWriting(bundle: Command): void {
  const pack = withFiles(withOutput(bundle.command('pack'), 'the bundle'))
    .description('pack files and folders into a bundle')
    .argument('<paths...>', PATHS)
    .option('--split', 'write as many bundles as the bundle service needs, such as site.part-001.bundle')
    .option(
      '--max-files <count>',
      'with --split, the most files in one bundle (default and highest: 1000)',
      parseInteger,
    )
    .option('--max-size <bytes>', 'with --split, the size of the largest bundle (default: 1 GiB)', parseSize);
  runs(pack, 'bundle pack site -o site.bundle --tag owner=me', writing('pack'));

  const add = withRemote(withFiles(bundle.command('add')))
    .description('add files to a bundle; an interruption leaves it as it was')
    .argument('<bundle>', 'the bundle to add to; with -o it may also be a URL, or - for stdin')
    .argument('<paths...>', PATHS)
    .option('-o, --output <file>', 'write a new bundle to this file, or - for stdout, and keep the old one')
    .option('--force', 'replace the output if it exists');
  runs(add, 'bundle add site.bundle notes.txt', writing('add'));
}

function defineReading(bundle: Command): void {
  const list = bundle.command('list').description("list a bundle's entries, without reading their data");
  runs(withBundle(list), 'bundle list site.bundle', reading('list'));

  const verify = bundle.command('verify').description('check the index and every hash');
  runs(withBundle(verify), 'bundle verify site.bundle --strict', reading('verify'));

  const extract = withBundle(bundle.command('extract').alias('get'))
    .description('verify bundles and write their files to a folder')
    .argument('[more...]', 'further bundles, and then the names of the entries to extract (default: all)')
    .requiredOption('-o, --output <directory>', 'where to write them')
    .option('--force', 'replace files that exist')
    .option('--partial', 'extract these parts even if the rest of their set is missing')
    .addOption(portableOption())
    .option(
      '--max-size <bytes>',
      "the most bytes to write (default: the bundles' data plus 1 GiB)",
      parseSize,
    );
  runs(extract, 'bundle extract site.bundle -o site', reading('extract'));

  const cat = withBundle(bundle.command('cat').description('verify one entry and print it'))
    .argument('<name>', "the entry's name")
    .option('-o, --output <file>', 'where to write it', '-')
    .option('--force', 'replace the output if it exists');
  runs(cat, 'bundle cat site.bundle index.html', reading('cat'));

  const checksums = withRedundancy(bundle.command('checksums'))
    .description('compute the checksums that are needed to create an object on chain')
    .addOption(base64Option());
  runs(checksums, 'bundle checksums site.bundle --base64', checking('checksums'));

  const audit = withRedundancy(bundle.command('audit'))
    .description('check that an object on Greenfield matches a file, without downloading the object')
    .argument('<url>', "the object's URL at a storage provider");
  runs(audit, 'bundle audit site.bundle https://provider.example/my-bucket/site.bundle', checking('audit'));
}

function defineService(bundle: Command): void {
  const upload = withBucket(bundle.command('upload'))
    .description('verify bundles, send them to a bundle service and read them back')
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
    .addOption(yesOption());
  runs(upload, `bundle upload site.bundle ${BUCKET} --key-file key --wait`, uploading('upload'));

  const status = withBucket(bundle.command('status'))
    .description('ask a bundle service whether a bundle is stored yet')
    .argument('<name>', "the bundle's name in the bucket");
  runs(status, `bundle status site.bundle ${BUCKET}`, asking('status'));

  const account = withService(bundle.command('account'))
    .description("show the service's account, which needs your grants before an upload")
    .argument('[owner]', "the address of the bucket's owner (default: the key's)")
    .addOption(keyFileOption("the owner's secret key"));
  runs(account, 'bundle account --rpc https://service.example/v1 --key-file key', asking('account'));
}

type Action = (...args: unknown[]) => Promise<Report>;

/** Loads an action when it runs: protobuf and secp256k1 take longer to load than Node takes to start. */
function later<Module>(load: () => Promise<Module>): (name: keyof Module) => Action {
  return (name) =>
    async (...args) => {
      const action = (await load())[name] as Action;
      return action(...args).catch((error) => {
        const hint = isStowageError(error) && HINTS[String(error.details.reason)];
        throw hint ? withHint(error, hint) : error;
      });
    };
}
