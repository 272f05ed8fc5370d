/** Flags that several blob commands share. @module */
import { PROFILES } from '@x/ddrp-blob';
import { type Command, Option } from 'commander';
import { keyFileOption } from '../../shell/keys.ts';
import { parseInteger, timeoutOption } from '../../shell/options.ts';

export function addCommand(blob: Command, name: string, summary: string, profileDefault = 'pip3'): Command {
  const profile = new Option('--profile <profile>', `the variant of the format (default: ${profileDefault})`);
  return blob.command(name).description(summary).addOption(profile.choices(PROFILES));
}

export function withSigner(command: Command): Command {
  return command
    .addOption(keyFileOption('the secret key in hex'))
    .option('--timestamp <seconds>', 'Unix time of this version (default: now)', parseInteger)
    .option('--reserved <hex>', "32 bytes for the header's reserved field (default: zeros)");
}

export function withNode(command: Command): Command {
  return command
    .option(
      '--rpc <url>',
      "a Handshake node (hsd) to ask for the owner's key; put its API key in STOWAGE_RPC_TOKEN",
    )
    .option(
      '--safe',
      "use the chain's settled name records, which are some hours old; a light (SPV) node needs this",
    )
    .addOption(timeoutOption());
}

export function withOwner(command: Command): Command {
  const description = "the owner's key in hex or as its TXT record, or a file with either";
  return withNode(command.addOption(new Option('--public-key <key>', description).conflicts('rpc')));
}

function withClock(command: Command): Command {
  const description = 'how far ahead of this clock a timestamp may be (default: 7200)';
  return command.option('--max-future-seconds <seconds>', description, parseInteger);
}

export function withEditing(command: Command): Command {
  return withClock(withOwner(withSigner(command)));
}

export function withUpdateRules(command: Command): Command {
  const description = 'accept updates that follow each other sooner than the profile allows';
  return withClock(withOwner(command)).option('--no-rate-limit', description);
}
