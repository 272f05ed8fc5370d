import { strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { GiB, MiB, randomData, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import type { Row } from '../report.ts';
import { compareSpeed } from '../speed.ts';

const STOWAGE = fileURLToPath(new URL('../../../../packages/cli/bin/stowage.js', import.meta.url));
const IPFS_CAR = fileURLToPath(new URL('bin.js', import.meta.resolve('ipfs-car')));

export default async function* carDeal(directory: string): AsyncGenerator<Row> {
  const [folder, output] = [join(directory, 'folder'), join(directory, 'output')];
  const clear = (): void => {
    for (const path of [folder, output]) rmSync(path, { recursive: true, force: true });
    mkdirSync(folder);
  };

  clear();
  yield speedRow('150 files of 3 MiB', fill(folder, 150, 3 * MiB), folder, output);
  clear();
  yield speedRow('10,000 files of 4 KiB', fill(folder, 10_000, 4096), folder, output);
  clear();
  fill(folder, 100_000, 1000);
  yield* memoryRows('100,000 files', folder, output);
  clear();
  await randomFile(folder, 4 * GiB);
  yield* memoryRows('4 GiB', folder, output);
  clear();
  yield fillRow(folder, output);
}

/** Returns the number of bytes written. */
function fill(folder: string, count: number, size: number): number {
  for (let i = 0; i < count; i++) writeFileSync(join(folder, `image-${i}.jpg`), randomData(size));
  return count * size;
}

function runNode(...args: string[]): string {
  return execFileSync(process.execPath, args, { encoding: 'utf8' });
}

/** Whole commands on both sides. Ours also computes the piece commitments, and waits for the disk. */
function speedRow(label: string, bytes: number, folder: string, output: string): Promise<Row> {
  const fresh = (...args: string[]): string => {
    rmSync(output, { force: true });
    return runNode(...args, folder, '-o', output);
  };
  const ours = (): string => JSON.parse(fresh(STOWAGE, 'deal', 'build', '--car', '--json')).rootCid;
  const theirs = (): string => fresh(IPFS_CAR, 'pack').trim();
  return compareSpeed({
    work: `\`deal build --car\`, ${label}`,
    ours: { bytes, run: ours },
    peer: { name: '`ipfs-car pack` 3.1.0', bytes, run: theirs },
    target: 1,
    check: () => strictEqual(ours(), theirs()),
  });
}

function* memoryRows(label: string, folder: string, output: string): Generator<Row> {
  yield measureMemory(`memory of \`deal build --car\`, ${label}`, [
    'deal',
    'build',
    '--car',
    folder,
    '-o',
    output,
  ]);
  rmSync(folder, { recursive: true });
  yield measureMemory(`memory of \`deal restore\`, ${label}`, ['deal', 'restore', output, '-o', folder]);
}

/** The layout depends on names and sizes alone, so the files are sparse. */
function fillRow(folder: string, output: string): Row {
  let payload = 0;
  for (let i = 0; payload < 10 * GiB; i++) {
    const size = Math.min(10 * GiB - payload, 1000 + ((i * 2_654_435_761) % (20 * MiB)));
    writeFileSync(join(folder, `${i}`), '');
    truncateSync(join(folder, `${i}`), size);
    payload += size;
  }
  runNode(STOWAGE, 'deal', 'build', '--car', '--split', '1GiB', folder, '-o', output);
  const lengths = readdirSync(output).map((name) => statSync(join(output, name)).size);
  const share = payload / lengths.reduce((padded, length) => padded + (length / 127) * 128, 0);
  return {
    work: "the files' share of the padded size, 10 GiB split at 1 GiB",
    ours: `${(100 * share).toFixed(1)}%, in ${lengths.length} deals`,
    target: 'at least 85%',
    result: share >= 0.85 ? 'met' : 'missed',
  };
}
