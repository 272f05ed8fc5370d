/** What a suite yields, and how it is printed. @module */
import { availableParallelism, cpus } from 'node:os';

export interface Row {
  readonly work: string;
  readonly ours: string;
  readonly peer?: string | undefined;
  readonly ratio?: string | undefined;
  readonly target: string;
  readonly result: 'met' | 'missed' | 'skipped';
}

/** The default export of a file in suites/. `directory` is for scratch files, and is removed afterwards. */
export type Suite = (directory: string) => AsyncIterable<Row>;

export function formatTable(rows: readonly Row[]): string {
  const header = ['Work', 'Stowage', 'Peer', 'Ratio', 'Target', 'Result'];
  const body = rows.map((row) => [
    row.work,
    row.ours,
    row.peer ?? '',
    row.ratio ?? '',
    row.target,
    row.result,
  ]);
  return [header, header.map(() => '---'), ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function describeHardware(): string {
  const processor = cpus()[0]?.model.trim() ?? 'Unknown processor';
  return `${processor}, ${availableParallelism()} cores, ${process.platform} ${process.arch}, Node ${process.versions.node}`;
}
