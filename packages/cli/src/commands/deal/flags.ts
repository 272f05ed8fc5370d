/** The flags that several `deal` commands share. @module */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { withExcludes } from '../../shell/input-files.ts';
import { backendOption, parseInteger, parseSize, timeoutOption } from '../../shell/options.ts';
import { threadsOption } from '../piece-hashing.ts';

/** For the commands that lay a deal out. */
export function withLayoutFlags(command: Command): Command {
  command
    .addOption(
      new Option(
        '--for <provider>',
        'refuse what this kind of provider would refuse or fail to index',
      ).choices(['boost', 'pdp', 'mk20']),
    )
    .option('--size <bytes>', "the deal's padded size (default: the smallest that fits)", parseDealSize)
    .addOption(
      new Option('--order <order>', 'the order of the pieces; largest first leaves no gaps')
        .choices(['keep', 'largest', 'smallest'])
        .default('keep'),
    );
  return withTuningFlags(withExcludes(command));
}

/** For the commands that read one deal. */
export function withDealFlags(command: Command): Command {
  command
    .option('--deal <cid>', "the deal's PieceCID, to check the bytes against")
    .addOption(knownSizeOption())
    .addOption(timeoutOption());
  return withTuningFlags(command);
}

/** For the commands that restore a folder. */
export function withRestoreFlags(command: Command): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  command
    .option('--force', 'replace files that exist')
    .option('--path <path>', 'restore only this file or folder; may be repeated', collect)
    .option(
      '--deal <cid>',
      "the deal's PieceCID, to check against; of a split folder, the last deal's",
      collect,
    )
    .option('--root <cid>', "the folder's IPFS CID, to check against")
    .option('--portable', 'refuse names that are not valid on Windows or macOS')
    .option('--scan', 'find the files by reading every CAR, if the last deal is partly damaged')
    .option(
      '--max-output <bytes>',
      'the most bytes to write (default: the size of the deals plus 1 GiB)',
      parseSize,
    )
    .addOption(maxEntriesOption())
    .addOption(timeoutOption());
  return withTuningFlags(command);
}

function withTuningFlags(command: Command): Command {
  return command
    .option('--max-size <bytes>', 'the largest deal accepted (default: 64 GiB)', parseSize)
    .addOption(backendOption())
    .addOption(threadsOption());
}

export function knownSizeOption(): Option {
  return new Option('--size <bytes>', "the deal's padded size, if known").argParser(parseDealSize);
}

export function lengthOption(): Option {
  return new Option('--length <bytes>', "the file's length, for a v1 CID or a slot number").argParser(
    parseSize,
  );
}

export function maxEntriesOption(): Option {
  return new Option(
    '--max-entries <count>',
    'the most files and folders accepted (default: 2,000,000)',
  ).argParser(parseInteger);
}

export function formatOption(): Option {
  return new Option('--format <format>', 'how to encode a proof')
    .choices(['cbor', 'go-json', 'dag-json', 'abi'])
    .default('cbor');
}

export function parseDealSize(text: string): number {
  const size = parseSize(text);
  if (size >= 256 && 2 ** Math.round(Math.log2(size)) === size) return size;
  throw new InvalidArgumentError('Expected a power of two from 256 up, such as 32GiB.');
}
