/** Files and prices, as JSON and as text. @module */
import { type FileInfo, formatAddress, formatCkb, type Quote } from '@x/ckbfs';
import { count } from '../../shell/format.ts';
import type { Connection } from './connect.ts';

type Lines = Record<string, string | undefined>;

export function withoutPrefix(hash: string): string {
  return hash.slice(2);
}

export function formatChecksum(checksum: number): string {
  return `0x${checksum.toString(16).padStart(8, '0')}`;
}

export function fileJson(file: FileInfo, { network }: Connection): object {
  const { uri, stateUri, version, scripts, filename, contentType, checksum, capacity } = file;
  const owner = formatAddress(file.owner, network.addressPrefix);
  return {
    uri,
    stateUri,
    typeId: withoutPrefix(file.typeId),
    version,
    scripts,
    filename,
    contentType,
    checksum,
    owner,
    capacity,
    network: network.name,
  };
}

export function fileLines(file: FileInfo, { network }: Connection): Lines {
  return {
    uri: file.uri,
    filename: file.filename,
    'content type': file.contentType,
    checksum: formatChecksum(file.checksum),
    owner: formatAddress(file.owner, network.addressPrefix),
  };
}

export function priceLines({
  fee,
  locked,
  transactions,
}: Pick<Quote, 'fee' | 'locked'> & { readonly transactions: readonly unknown[] }): Lines {
  return {
    fee: `${formatCkb(fee)} for ${count(transactions.length, 'transaction')}`,
    locked: `${formatCkb(locked)}, never refunded`,
    total: formatCkb(fee + locked),
  };
}
