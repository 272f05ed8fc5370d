/** The `deal` commands that talk to PDP providers. They load their code when they run. @module */
import type { Command } from 'commander';
import { runs } from '../../shell/command.ts';
import { yesOption } from '../../shell/confirm.ts';
import { withExcludes } from '../../shell/input-files.ts';
import { keyFileOption } from '../../shell/keys.ts';
import { backendOption, parseInteger, timeoutOption } from '../../shell/options.ts';
import { paddedSizeParser, threadsOption } from '../piece-hashing.ts';
import { withTreeFlags } from './tree-flags.ts';

const IDENTIFIER = 'what "deal publish" printed: pdp://…';
const RPC = ['--rpc <url>', 'a Filecoin node; STOWAGE_RPC_TOKEN is sent as its token if set'] as const;
const KEY = "the payer's secret key, in hex";

export function definePublish(deal: Command): void {
  const publishing = deal
    .command('publish')
    .description('store a folder or finished deals with PDP providers, and pay for it')
    .argument('<paths...>', 'files and directories, or only .deal files and directories of them')
    .requiredOption(...RPC)
    .addOption(keyFileOption(KEY))
    .option(
      '--copies <count>',
      'how many providers each keep a copy (default: 2, or all that --provider names)',
      parseInteger,
    )
    .option('--provider <id>', 'use this provider, by its id in the registry; may be repeated', collectIds)
    .option('--days <count>', 'deposit the rent for this many days from now (default: 30)', parseInteger)
    .option(
      '--split <bytes>',
      "the padded size of a folder's deals (default: 1GiB)",
      paddedSizeParser(256, '1GiB'),
    )
    .addOption(yesOption());
  withNodeFlags(withExcludes(withTreeFlags(publishing))).addOption(timeoutOption());
  runs(
    publishing.addOption(backendOption()).addOption(threadsOption('1')),
    'deal publish photos --rpc https://node.example --key-file key.txt --days 365',
    async (...args: Parameters<typeof import('./publish.ts').publish>) =>
      (await import('./publish.ts')).publish(...args),
  );

  const checking = deal
    .command('status')
    .description('check the copies, proofs and money of what was published; exits with 1 on a problem')
    .argument('<identifier>', IDENTIFIER)
    .requiredOption(...RPC)
    .option('--copies <count>', 'fail with fewer good copies (default: as published)', parseInteger)
    .option('--days <count>', 'fail if the money ends within this many days (default: 7)', parseInteger);
  runs(
    withNodeFlags(checking).addOption(timeoutOption()),
    'deal status pdp://314/0x…/bafkzcib… --rpc https://node.example',
    async (...args: Parameters<typeof import('./status.ts').status>) =>
      (await import('./status.ts')).status(...args),
  );

  const removing = deal
    .command('remove')
    .description('stop paying for what was published, so that its providers delete it')
    .argument('<identifier>', IDENTIFIER)
    .requiredOption(...RPC)
    .addOption(keyFileOption(KEY))
    .option('--provider <id>', "remove only this provider's copy; may be repeated", collectIds)
    .addOption(yesOption());
  runs(
    withNodeFlags(removing).addOption(timeoutOption()),
    'deal remove pdp://314/0x…/bafkzcib… --rpc https://node.example --key-file key.txt',
    async (...args: Parameters<typeof import('./publish.ts').remove>) =>
      (await import('./publish.ts')).remove(...args),
  );
}

/** For the commands that can read a pdp:// identifier. */
export function withRpc(command: Command): Command {
  return withNodeFlags(
    command.option('--rpc <url>', 'the Filecoin node that finds the providers of a pdp:// identifier'),
  );
}

function withNodeFlags(command: Command): Command {
  return command
    .option('--contract <address>', 'Warm Storage, on a network other than mainnet or Calibration')
    .option(
      '--max-lag <seconds>',
      "how old the node's head may be (default: 3600)",
      (text) => 1000 * parseInteger(text),
    );
}

function collectIds(text: string, earlier: readonly number[] = []): number[] {
  return [...earlier, parseInteger(text)];
}
