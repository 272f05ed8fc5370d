/** The flags that several `factom` commands share, and the library options that they give. @module */
import type { LabelOptions, WriteOptions } from '@x/factom-datastore';
import { decodeText, parseHex } from '@x/primitives';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { readSmallInput } from '../../shell/input.ts';
import { backendOption, parseInteger, parseSize, timeoutOption } from '../../shell/options.ts';

export interface LabelFlags {
  readonly namespace?: (string | Uint8Array)[];
  readonly metadata?: string;
  readonly metadataFile?: string;
}

export interface WriteFlags extends LabelFlags, Pick<WriteOptions, 'maxSize' | 'backend'> {
  readonly compress?: WriteOptions['compression'];
}

export function withNamespace(command: Command): Command {
  // Both flags add to one list, because the order of the parts decides the chain ID.
  const append = (part: string | Uint8Array): unknown[] => {
    const parts = [...(command.getOptionValue('namespace') ?? []), part];
    command.setOptionValue('namespace', parts);
    return parts;
  };
  return command
    .option(
      '--namespace <text>',
      'a label that gives the same data another chain ID; may be repeated',
      (text) => append(parseText(text)),
    )
    .option('--namespace-hex <hex>', 'like --namespace, but given as hex', (text) =>
      append(parseBytes(text)),
    );
}

export function withLabels(command: Command): Command {
  return withNamespace(command)
    .option('--metadata <json>', 'any JSON to store with the data, such as its file name', parseText)
    .addOption(
      new Option('--metadata-file <file>', 'like --metadata, but read from a file').conflicts('metadata'),
    );
}

export function withContent(command: Command): Command {
  return withLimit(withLabels(command))
    .argument('<file>', 'the data, or - for stdin')
    .addOption(
      new Option('--compress <format>', 'how to compress; auto picks the cheapest (default: none)').choices([
        'none',
        'gzip',
        'zlib',
        'auto',
      ]),
    );
}

export function withLimit(command: Command): Command {
  return command
    .option('--max-size <bytes>', 'refuse data that is larger than this (default: 16 GiB)', parseSize)
    .addOption(backendOption(['native', 'js']));
}

export function withNode(command: Command, { required }: { required: boolean }): Command {
  const rpc = new Option(
    '--rpc <url>',
    'the URL of a factomd node; for a login, set STOWAGE_RPC_TOKEN to user:password',
  );
  return command.addOption(rpc.makeOptionMandatory(required)).addOption(timeoutOption());
}

export function withChainAccess(command: Command): Command {
  return command
    .option('--concurrency <count>', 'how many requests to run at once (default: 32)', parseInteger)
    .option(
      '--max-chain-length <blocks>',
      "the most blocks to search for a chain's first entry (default: 100000)",
      parseInteger,
    );
}

export function parseHash(text: string): Uint8Array {
  return parseBytes(text, 32);
}

function parseBytes(text: string, length?: number): Uint8Array {
  try {
    return parseHex(text, 'it', length);
  } catch {
    throw new InvalidArgumentError(`Expected ${length === undefined ? 'pairs of' : 2 * length} hex digits.`);
  }
}

/** Node turns bytes of an argument that are not UTF-8 into U+FFFD, which would then be stored for good. */
function parseText(text: string): string {
  if (text.includes('\ufffd'))
    throw new InvalidArgumentError(
      'Expected UTF-8 text; give other bytes with --namespace-hex or --metadata-file.',
    );
  return text;
}

export async function labelsOf({ namespace, metadata, metadataFile }: LabelFlags): Promise<LabelOptions> {
  const saved = metadataFile === undefined ? metadata : await readSmallInput(metadataFile);
  return { namespace, metadataJson: saved === undefined ? undefined : decodeText(saved, 'the metadata') };
}

export async function writeOptionsOf(flags: WriteFlags): Promise<WriteOptions> {
  const { compress: compression, maxSize, backend } = flags;
  return { ...(await labelsOf(flags)), compression, maxSize, backend };
}
