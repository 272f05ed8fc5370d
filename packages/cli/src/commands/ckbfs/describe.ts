/** Files, prices and receipts, as JSON and as text. @module */
import {
  type DeployResult,
  type FileInfo,
  formatAddress,
  formatCkb,
  type PublishResult,
  type Quote,
  type WriteResult,
} from '@x/ckbfs';
import type { Report } from '../../shell/command.ts';
import { count, fields, table } from '../../shell/format.ts';
import type { Connection } from './connect.ts';

type Lines = Record<string, string | undefined>;
type Price = Pick<Quote, 'fee' | 'locked'> & { readonly transactions: readonly unknown[] };

export function withoutPrefix(hash: string): string {
  return hash.slice(2);
}

export function fileJson(file: FileInfo, { network }: Connection): object {
  const { uri, stateUri, version, scripts, filename, contentType, checksum, capacity } = file;
  const identifiers = { uri, stateUri, typeId: withoutPrefix(file.typeId), version, scripts };
  const owner = formatAddress(file.owner, network.addressPrefix);
  return { ...identifiers, filename, contentType, checksum, owner, capacity, network: network.name };
}

export function fileLines(file: FileInfo, { network }: Connection): Lines {
  return {
    uri: file.uri,
    filename: file.filename,
    'content type': file.contentType,
    checksum: `0x${file.checksum.toString(16).padStart(8, '0')}`,
    owner: formatAddress(file.owner, network.addressPrefix),
  };
}

export function priceLines({ fee, locked, transactions }: Price): Lines {
  return {
    fee: `${formatCkb(fee)} for ${count(transactions.length, 'transaction')}`,
    locked: `${formatCkb(locked)}, never refunded`,
    total: formatCkb(fee + locked),
  };
}

/** The JSON lists all files, and repeats the first one's fields at the top level for scripts that publish one file. */
export function reportWrite(result: PublishResult | WriteResult, connection: Connection): Report {
  const { fee, locked, resumed } = result;
  const transactions = result.transactions.map(withoutPrefix);
  const files = 'files' in result ? result.files : [result];
  const described = files.map((file) => fileJson(file, connection));
  const summary = {
    ...priceLines({ fee, locked, transactions: transactions.slice(resumed) }),
    resumed: resumed === 0 ? undefined : `after ${count(resumed, 'transaction')} of an earlier run`,
    network: connection.label,
  };
  function text(): string[] {
    if (files.length === 1) return fields({ ...fileLines(files[0] as FileInfo, connection), ...summary });
    const rows = files.map(({ uri, filename }) => [uri, filename]);
    return [...table(['uri', 'filename'], rows), '', ...fields(summary)];
  }
  return { json: { ...described[0], files: described, transactions, resumed, fee, locked }, text };
}

export function reportDeployment(result: DeployResult, { network, label }: Connection): Report {
  const { fee, locked } = result;
  const txHash = withoutPrefix(result.txHash);
  const [codeHash, hasherHash] = result.programs.map((program) => withoutPrefix(program.codeHash));
  const hashes = { '--own-scripts': txHash, 'type script': codeHash, hasher: hasherHash };
  return {
    json: { txHash, codeHash, hasherHash, fee, locked, network: network.name },
    text: () => fields({ ...hashes, fee: formatCkb(fee), locked: formatCkb(locked), network: label }),
  };
}
