/** `blob delegate` and `blob subdomains`. @module */
import {
  decodeDirectory,
  decodePartitions,
  encodePartitions,
  type Partition,
  parseName,
  planPartitions,
} from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { formatHex, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { formatSize, table } from '../../shell/format.ts';
import { parseSize } from '../../shell/options.ts';
import { type OwnerFlags, readPublicKey } from './ownership.ts';
import { type EditFlags, editStored, readStored } from './store.ts';

export async function delegate(
  context: Context,
  directory: string,
  specs: string[],
  flags: EditFlags,
): Promise<Report> {
  const store = await openStore(directory, { profile: flags.profile });
  if (store.profile !== 'pip3')
    throw usageError(`partitions are pip3's alone, and this store is ${store.profile}`);
  if (parseName(flags.name).label !== undefined) throw usageError('only a top-level name can delegate');
  const timestamp = flags.timestamp ?? Math.floor(Date.now() / 1000);
  const wanted = [];
  for (const spec of specs) wanted.push({ ...(await parseSpec(spec)), timestamp });
  const planned = planPartitions(wanted);
  const encoded = planned.length === 0 ? new Uint8Array(0) : encodePartitions(planned);

  let former: readonly Partition[] = [];
  const { header, partitions } = await editStored(context, store, flags, (blob, firstByte) => {
    if (firstByte > 0) former = decodePartitions(blob);
    blob.clear(0, firstByte);
    const end = (planned.at(-1)?.lastByte ?? -1) + 1;
    if (!blob.isClear(0, end)) {
      const message = `the table and its partitions need bytes 0 to ${end - 1}, where the owner has data; move that first`;
      throw new StowageError('OUTSIDE_PARTITION', message);
    }
    blob.write(0, encoded);
  });
  for (const { name, firstByte, lastByte } of former) {
    const now = partitions.find((partition) => partition.name === name);
    if (now === undefined || (now.firstByte <= firstByte && now.lastByte >= lastByte)) continue;
    context.warn(
      `${name} now has bytes ${now.firstByte} to ${now.lastByte}; data outside them must be written again`,
    );
  }
  return { json: { ...header, partitions }, text: () => partitionTable(header.name, partitions) };
}

/** The key may be a TXT record, with a colon of its own. */
async function parseSpec(spec: string): Promise<{ name: string; publicKey: Uint8Array; size: number }> {
  const [, name, key, size] = /^([^:]+):(.+):([^:]+)$/.exec(spec) ?? [];
  if (name === undefined || key === undefined || size === undefined) {
    throw usageError('each partition must be LABEL:PUBLIC_KEY:SIZE');
  }
  return { name, publicKey: await readPublicKey(key), size: parseSize(size) };
}

export async function subdomains(
  context: Context,
  directory: string,
  flags: OwnerFlags & { readonly name: string },
): Promise<Report> {
  if (parseName(flags.name).label !== undefined) throw usageError('only a top-level name has subdomains');
  const { header, blob } = await readStored(context, directory, flags);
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
