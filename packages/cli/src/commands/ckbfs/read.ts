/** `ckbfs get` and `ckbfs info`. The stored filename is shown, escaped, and never used as a path. @module */
import {
  type FileInfo,
  formatCkb,
  parseUri,
  type ReadOptions,
  type ReadResult,
  readFile,
  readFileInfo,
} from '@x/ckbfs';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields, formatSize } from '../../shell/format.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { type ChainFlags, type Connection, connect } from './connect.ts';
import { fileJson, fileLines, withoutPrefix } from './describe.ts';

interface ReadFlags extends ChainFlags, ReadOptions {
  readonly prove?: boolean;
  readonly headersRpc?: string;
}

export async function get(context: Context, uri: string, flags: ReadFlags & OutputFlags): Promise<Report> {
  const id = parseUri(uri);
  const connection = await connect(flags);
  const options = await readOptions(context, connection, flags);
  return report(
    await writeOutput(flags, (sink) => readFile(connection.chain, id, sink, options)),
    connection,
    flags,
  );
}

export async function info(
  context: Context,
  uri: string,
  flags: ReadFlags & { readonly verify: boolean },
): Promise<Report> {
  const id = parseUri(uri);
  const connection = await connect(flags);
  const options = await readOptions(context, connection, flags);
  if (!flags.verify && options.trustedHeaders) throw usageError('--no-verify reads no content to prove');
  const file = await (flags.verify
    ? readFile(connection.chain, id, () => {}, options)
    : readFileInfo(connection.chain, id, options));
  return report(file, connection, flags);
}

async function readOptions(
  { onProgress }: Context,
  { chain, local }: Connection,
  flags: ReadFlags,
): Promise<ReadOptions> {
  const other =
    flags.headersRpc === undefined ? undefined : await connect({ ...flags, rpc: flags.headersRpc });
  // A directory has no latency to hide, so fetching far ahead would only cost memory.
  const concurrency = flags.concurrency ?? (local ? 2 : undefined);
  return {
    ...flags,
    concurrency,
    onProgress,
    trustedHeaders: other?.chain ?? (flags.prove ? chain : undefined),
  };
}

function report(
  file: FileInfo & Partial<ReadResult>,
  connection: Connection,
  { headersRpc }: ReadFlags,
): Report {
  const { size, transactions, committed, verified = 'none' } = file;
  const levels = {
    none: 'no; only the cell was read',
    checksums: 'by checksums, which catch damage but not a dishonest node',
    'witness-proofs': `against the block headers of ${headersRpc === undefined ? 'the same source' : '--headers-rpc'}`,
  };
  return {
    json: {
      ...fileJson(file, connection),
      size,
      transactions: transactions?.map(withoutPrefix),
      verified,
      committed,
    },
    text: () =>
      fields({
        ...fileLines(file, connection),
        size:
          size === undefined
            ? undefined
            : `${formatSize(size)} in ${count(transactions?.length ?? 0, 'transaction')}`,
        version: `${file.version}, ${file.scripts} scripts`,
        state: committed === false ? `${file.stateUri}, not in a block yet` : file.stateUri,
        locked: formatCkb(file.capacity),
        verified: levels[verified],
        network: connection.label,
      }),
  };
}
