/** `blob delegate` and `blob subdomains`. @module */
import {
  decodeDirectory,
  decodePartitions,
  delegatePartitions,
  type Partition,
  parseName,
  readBlob,
  type WantedPartition,
} from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { describeValue, formatHex } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { formatSize, table } from '../../shell/format.ts';
import { parseSize } from '../../shell/options.ts';
import { readPublicKey } from './ownership.ts';
import { locate } from './read.ts';
import { type EditFlags, warnAboutVersion, writeOptionsOf } from './write.ts';

interface DelegateFlags extends EditFlags {
  readonly add?: boolean;
  readonly remove?: readonly string[];
  readonly force?: boolean;
}

export async function delegate(
  context: Context,
  directory: string,
  specs: string[],
  flags: DelegateFlags,
): Promise<Report> {
  const store = await openStore(directory, { profile: flags.profile });
  const given: WantedPartition[] = [];
  for (const spec of specs) given.push(await parseSpec(spec));
  const options = { ...(await writeOptionsOf(context, flags, store.profile)), force: flags.force };
  const wanted = (present: WantedPartition[]) => wantedList(present, given, flags);
  const result = await delegatePartitions(store, flags.name, wanted, options);
  const { header, partitions, displaced, formerKey } = result;
  warnAboutVersion(context, result, 'kept');
  for (const { name, change } of displaced) {
    const now = partitions.find((partition) => partition.name === name);
    const effect = now
      ? `it now has bytes ${now.firstByte} to ${now.lastByte}, and its data may have to be written again`
      : 'its data no longer verifies, and "blob remove" deletes it from a store';
    context.warn(`the partition of ${name}.${header.name} was ${change}: ${effect}`);
  }
  return {
    json: { ...header, partitions, displaced, formerKey },
    text: () => partitionTable(header.name, partitions),
  };
}

function wantedList(
  present: WantedPartition[],
  given: WantedPartition[],
  flags: DelegateFlags,
): WantedPartition[] {
  const { add, remove = [] } = flags;
  if (!add && remove.length === 0) return given;
  const unknown = remove.find((label) => !present.some(({ name }) => name === label));
  if (unknown !== undefined)
    throw usageError(`${flags.name} has no subdomain with the label ${describeValue(unknown)}`);
  const mentioned = [...remove, ...given.map(({ name }) => name)];
  return [...present.filter(({ name }) => !mentioned.includes(name)), ...given];
}

/** The key may be a TXT record, with a colon of its own. */
async function parseSpec(spec: string): Promise<WantedPartition> {
  const [, name, key, size] = /^([^:]+):(.+):([^:]+)$/.exec(spec) ?? [];
  if (name === undefined || key === undefined || size === undefined) {
    throw usageError('each partition must be LABEL:PUBLIC_KEY:SIZE');
  }
  return { name, publicKey: await readPublicKey(key), size: parseSize(size) };
}

export async function subdomains(context: Context, directory: string, flags: DelegateFlags): Promise<Report> {
  if (parseName(flags.name).label !== undefined) throw usageError('only a top-level name has subdomains');
  const { header, blob } = await readBlob(...(await locate(context, directory, flags)));
  if (header.profile === 'pip3') {
    const partitions = decodePartitions(blob);
    return { json: { ...header, partitions }, text: () => partitionTable(header.name, partitions) };
  }
  const entries = decodeDirectory(blob);
  const rows = entries.map(({ name, index, publicKey }) => [
    `${name}.${header.name}`,
    index,
    publicKey === undefined ? 'none' : formatHex(publicKey),
  ]);
  return { json: { ...header, entries }, text: () => table(['subdomain', '>index', 'key'], rows) };
}

function partitionTable(topLevel: string, partitions: readonly Partition[]): string[] {
  const rows = partitions.map(({ name, firstByte, lastByte, publicKey }) => [
    `${name}.${topLevel}`,
    firstByte,
    formatSize(lastByte + 1 - firstByte),
    formatHex(publicKey),
  ]);
  return table(['subdomain', '>offset', '>size', 'key'], rows);
}
