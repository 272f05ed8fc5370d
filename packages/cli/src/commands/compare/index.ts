import { rm } from 'node:fs/promises';
import { basename } from 'node:path';
import {
  type ByteSource,
  chunksOf,
  createSha256,
  equalBytes,
  isStowageError,
  StowageError,
} from '@x/primitives';
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../../shell/command.ts';
import { count, formatSize, table } from '../../shell/format.ts';
import { scratchPath, withSource } from '../../shell/input.ts';
import { type Layout, NETWORKS, type Network } from './networks.ts';

interface Original {
  readonly name: string;
  readonly source: ByteSource;
  readonly sha256: Uint8Array;
}

type Row = Network &
  ({ readonly layout: Layout } | { readonly reason: Pick<StowageError, 'code' | 'message'> });

/** These say that a protocol cannot hold the file. Any other failure is the command's. */
const CANNOT_HOLD = ['EMPTY_CONTENT', 'OUT_OF_BOUNDS', 'LIMIT_EXCEEDED'];

export function define(command: Command): void {
  runs(command.argument('<file>', 'a file, or - for stdin'), 'compare photo.jpg', compare);
}

async function compare({ onProgress }: Context, file: string): Promise<Report> {
  return withSource(file, {}, async (source) => {
    const hasher = createSha256();
    for await (const chunk of chunksOf(source)) hasher.update(chunk);
    const original = { name: file === '-' ? 'stdin' : basename(file), source, sha256: hasher.digest() };
    const rows: Row[] = [];
    for (const network of NETWORKS) {
      onProgress({ done: rows.length, total: NETWORKS.length });
      rows.push(await tryOut(network, original));
    }
    const { size } = source;
    return {
      json: {
        name: original.name,
        size,
        sha256: original.sha256,
        protocols: rows.map((row) => rowJson(row, size)),
      },
      text: () => describe(rows, size),
    };
  });
}

async function tryOut(network: Network, { name, source, sha256 }: Original): Promise<Row> {
  const [path, hasher] = [await scratchPath(), createSha256()];
  try {
    const layout = await network.roundTrip({ name, source, path, sink: (chunk) => hasher.update(chunk) });
    if (equalBytes(hasher.digest(), sha256)) return { ...network, layout };
    throw new StowageError('HASH_MISMATCH', `${network.protocol} gave back other bytes than the file has`);
  } catch (error) {
    if (!isStowageError(error) || !CANNOT_HOLD.includes(error.code)) throw error;
    return { ...network, reason: { code: error.code, message: error.message } };
  } finally {
    await rm(path, { recursive: true, force: true });
  }
}

function rowJson(row: Row, size: number): object {
  const { protocol, network, partNames } = row;
  if ('reason' in row) return { protocol, network, verified: false, reason: row.reason };
  const { id, parts, storedSize, cost } = row.layout;
  return {
    protocol,
    network,
    verified: true,
    id,
    parts,
    partName: partNames[0],
    storedSize,
    overhead: storedSize - size,
    cost,
  };
}

function describe(rows: readonly Row[], size: number): string[] {
  const cells = rows.map((row) => {
    if ('reason' in row) return [row.network, '-', '-', '-', '-', `cannot hold it: ${row.reason.message}`];
    const { parts, storedSize, costText, id } = row.layout;
    return [
      row.network,
      count(parts, ...row.partNames),
      formatSize(storedSize),
      formatOverhead(storedSize, size),
      costText,
      id,
    ];
  });
  const held = rows.filter((row) => 'layout' in row).length;
  return [
    ...table(['network', 'laid out as', '>stored', '>overhead', 'cost', 'identifier'], cells),
    '',
    `${count(size, 'byte')} read back and verified from ${held} of ${rows.length} layouts.`,
    'Nothing was sent or paid. The CKB identifier is that of a local ledger.',
  ];
}

function formatOverhead(storedSize: number, size: number): string {
  if (size === 0) return '-';
  const percent = (100 * (storedSize - size)) / size;
  return `${percent.toLocaleString('en-US', { signDisplay: 'always', maximumFractionDigits: percent < 10 ? 1 : 0 })}%`;
}
