/** `ckbfs get` and `ckbfs info`. The stored filename is shown, escaped, and never used as a path. @module */
import * as ckbfs from '@x/ckbfs';
import { listLedgerFiles } from '@x/ckbfs/node';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields, formatSize } from '../../shell/format.ts';
import { noteInput } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { type ChainFlags, type Connection, connect } from './connect.ts';
import { fileJson, fileLines, withoutPrefix } from './describe.ts';

interface ReadFlags extends ChainFlags, ckbfs.ReadOptions {
  readonly prove?: boolean;
  readonly headersRpc?: string;
  readonly verify?: boolean;
}

type StoredFile = ckbfs.FileInfo & Partial<ckbfs.ReadResult>;

export async function get(context: Context, uri: string, flags: ReadFlags & OutputFlags): Promise<Report> {
  const id = ckbfs.parseUri(uri);
  const connection = await connect(flags);
  if (connection.local) for (const path of await listLedgerFiles(connection.local.directory)) noteInput(path);
  const options = await readOptions(context, connection, flags);
  const file = await writeOutput(flags, (sink) => ckbfs.readFile(connection.chain, id, sink, options));
  return report(file, connection, flags);
}

export async function info(context: Context, uri: string, flags: ReadFlags): Promise<Report> {
  const id = ckbfs.parseUri(uri);
  const connection = await connect(flags);
  const options = await readOptions(context, connection, flags);
  if (flags.verify)
    return report(await ckbfs.readFile(connection.chain, id, () => {}, options), connection, flags);
  if (options.trustedHeaders) throw usageError('--no-verify reads no content to prove');
  return report(await ckbfs.readFileInfo(connection.chain, id, options), connection, flags);
}

async function readOptions(
  { onProgress }: Context,
  { chain, local }: Connection,
  flags: ReadFlags,
): Promise<ckbfs.ReadOptions> {
  const other =
    flags.headersRpc === undefined ? undefined : await connect({ ...flags, rpc: flags.headersRpc });
  const trustedHeaders = other?.chain ?? (flags.prove ? chain : undefined);
  // A directory has no latency to hide, so fetching far ahead would only cost memory.
  const concurrency = flags.concurrency ?? (local ? 2 : undefined);
  return { ...flags, concurrency, onProgress, trustedHeaders };
}

function report(file: StoredFile, connection: Connection, { headersRpc }: ReadFlags): Report {
  const { size, committed, verified = 'none' } = file;
  const transactions = file.transactions?.map(withoutPrefix);
  const levels = {
    none: 'no; only the cell was read',
    checksums: 'by checksums, which catch damage but not a dishonest node',
    'witness-proofs': `against the block headers of ${headersRpc === undefined ? 'the same source' : '--headers-rpc'}`,
  };
  const lines = {
    ...fileLines(file, connection),
    size: transactions && `${formatSize(size as number)} in ${count(transactions.length, 'transaction')}`,
    version: `${file.version}, ${file.scripts} scripts`,
    state: committed === false ? `${file.stateUri}, not in a block yet` : file.stateUri,
    locked: ckbfs.formatCkb(file.capacity),
    verified: levels[verified],
    network: connection.label,
  };
  const json = { ...fileJson(file, connection), size, transactions, verified, committed };
  return { json, text: () => fields(lines) };
}
