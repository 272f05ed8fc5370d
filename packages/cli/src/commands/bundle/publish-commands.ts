/** The definitions of the commands that talk to Greenfield's chain. @module */
import type { Command } from 'commander';
import { runs } from '../../shell/command.ts';
import { yesOption } from '../../shell/confirm.ts';
import { withExcludes, withKeepFolders } from '../../shell/input-files.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { parseInteger, parseSize, timeoutOption } from '../../shell/options.ts';

const WHERE = '--rpc https://node.example --bucket my-bucket --key-file key';

export function definePublishing(bundle: Command): void {
  runs(
    withKeepFolders(
      withExcludes(withChain(bundle, 'publish', 'pay for bundles on Greenfield, and upload them')),
    )
      .argument('<paths...>', 'files and folders to pack into one bundle, or finished bundles')
      .option(
        '--name <name>',
        "the object's name (default: site.bundle for the folder site, or the bundle's name)",
      )
      .option('--create-bucket', 'create the bucket if it does not exist')
      .option(
        '--provider <id>',
        "a new bucket's storage provider (default: the first that answers)",
        parseInteger,
      )
      .option('--private', 'let only your key download it')
      .option(
        '--read-quota <bytes>',
        'how much the bucket may download each month (default: enough for one download)',
        parseSize,
      )
      .option(
        '--max-wait <seconds>',
        'how long to wait for the seal (default: 600, and 1 more for each MiB)',
        (text) => 1000 * parseInteger(text),
      ),
    `bundle publish site ${WHERE} --create-bucket`,
    async (context, paths: string[], flags: never) =>
      (await import('./publish.ts')).publish(context, paths, flags),
  );

  const removals = {
    cancel: 'give up a published object that is not sealed, and free its rent',
    delete: 'delete a published object; rent that was locked for it is not refunded',
  };
  for (const how of ['cancel', 'delete'] as const) {
    runs(
      withChain(bundle, how, removals[how]).argument('<name>', "the object's name in the bucket"),
      `bundle ${how} site.bundle ${WHERE}`,
      async (context, name: string, flags: never) =>
        (await import('./publish.ts')).remove(context, how, name, flags),
    );
  }
}

function withChain(bundle: Command, name: string, description: string): Command {
  return bundle
    .command(name)
    .description(description)
    .requiredOption('--rpc <url>', "the URL of a Greenfield node's REST interface")
    .requiredOption('--bucket <name>', 'the Greenfield bucket')
    .option('--chain-id <id>', 'the chain that the node must be on (default: mainnet or testnet)')
    .addOption(keyFileOption("the secret key of the bucket's owner"))
    .addOption(yesOption())
    .addOption(timeoutOption());
}
