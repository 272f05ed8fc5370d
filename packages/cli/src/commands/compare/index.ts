import { basename } from 'node:path';
import { type Comparison, type ComparisonProgress, formatCost, type HeldLayout } from '@x/inspect';
import { compareOnDisk } from '@x/inspect/node';
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../../shell/command.ts';
import { count, formatSize, table } from '../../shell/format.ts';
import { withSource } from '../../shell/input.ts';

export function define(command: Command): void {
  runs(command.argument('<file>', 'a file, or - for stdin'), 'compare photo.jpg', compare);
}

async function compare(context: Context, file: string): Promise<Report> {
  // The layouts store the name as UTF-8, so bytes that are not UTF-8 are replaced.
  const name = file === '-' ? 'stdin' : basename(file).replace(/\p{Cs}/gu, '\ufffd');
  const options = { name, onProgress: showSteps(context) };
  const comparison = await withSource(file, {}, (source) => compareOnDisk(source, options));
  return { json: comparison, text: () => describe(comparison) };
}

function showSteps(context: Context): (progress: ComparisonProgress) => void {
  const steps = new Map<string, Context['onProgress']>();
  return (progress) => {
    const activity = progress.network ? `${progress.network}: ${progress.step}` : progress.step;
    if (!steps.has(activity)) steps.set(activity, context.progress(activity));
    steps.get(activity)?.(progress);
  };
}

function describe({ size, protocols }: Comparison): string[] {
  const rows = protocols.map((row) => {
    if (!row.verified) return [row.network, '-', '-', '-', '-', `cannot hold it: ${row.reason.message}`];
    const parts = count(row.parts, row.partName);
    return [
      row.network,
      parts,
      formatSize(row.storedSize),
      formatOverhead(row, size),
      formatCost(row),
      row.id,
    ];
  });
  const held = protocols.filter(({ verified }) => verified).length;
  return [
    ...table(['network', 'laid out as', '>stored', '>overhead', 'cost', 'identifier'], rows),
    '',
    `${count(size, 'byte')} read back and verified from ${held} of ${protocols.length} layouts.`,
    'Nothing was sent or paid. The CKB identifier is that of a local ledger.',
  ];
}

function formatOverhead({ overhead }: HeldLayout, size: number): string {
  if (size === 0) return '-';
  const percent = (100 * overhead) / size;
  return `${percent.toLocaleString('en-US', { signDisplay: 'always', maximumFractionDigits: percent < 10 ? 1 : 0 })}%`;
}
