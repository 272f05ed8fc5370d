/** What a further version of a folder costs, and how building grows with the number of files. @module */
import { strictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GiB, randomData, randomFile } from '../data.ts';
import { memoryRow, PROBE, STOWAGE } from '../memory.ts';
import type { Row } from '../report.ts';

interface Run {
  /** Padded. */
  readonly storedSize: number;
  readonly seconds: number;
  readonly memory: number;
}

const FILES_PER_FOLDER = 500;
const ROUNDS = 3;
/** Ten times the files may take this many times as long. Sorting and a larger heap each add a little. */
const LINEAR = 15;

export default async function* archives(directory: string): AsyncGenerator<Row> {
  const [folder, first, second] = ['folder', 'first', 'second'].map((name) => join(directory, name)) as [
    string,
    string,
    string,
  ];
  const clear = (...paths: string[]): void => {
    for (const path of paths) rmSync(path, { recursive: true, force: true });
  };

  function buildTwice(fileCount: number): { full: Run; added: Run } {
    fill(folder, fileCount);
    const full = deal('build', folder, '--split', '256MiB', '-o', first);
    writeFileSync(join(folder, '7', 'new'), 'one more file');
    const added = deal('build', folder, '--base', first, '-o', second);
    clear(folder, first, second);
    return { full, added };
  }

  const small = buildTwice(100_000);
  const share = small.added.storedSize / small.full.storedSize;
  yield {
    work: 'one small file added to 100,000 of 1 kB, as a share of the first version',
    ours: `${(100 * share).toFixed(2)}%`,
    target: 'under 1%',
    result: share < 0.01 ? 'met' : 'missed',
  };
  const large = buildTwice(1_000_000);
  for (const [step, label] of [
    ['full', 'a million files'],
    ['added', 'a million files on a base of as many blocks'],
  ] as const) {
    yield ratioRow(
      `building ${label}, against a tenth of them`,
      large[step].seconds,
      small[step].seconds,
      LINEAR,
    );
    yield memoryRow(`memory of building ${label}`, large[step].memory, 1000);
  }

  mkdirSync(folder);
  await randomFile(folder, 4 * GiB);
  deal('build', folder, '--split', '1GiB', '-o', first);
  const unchanged: number[] = [];
  const discarded: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const { storedSize, seconds } = deal('build', folder, '--base', first, '-o', second);
    strictEqual(storedSize, 0);
    unchanged.push(seconds);
    discarded.push(deal('plan', folder, '--split', '1GiB').seconds);
  }
  const work = 'an unchanged folder of 4 GiB on its base, against a full build that is discarded';
  yield ratioRow(work, Math.min(...unchanged), Math.min(...discarded), 1.2);
}

function fill(folder: string, fileCount: number): void {
  for (let i = 0; i < fileCount; i++) {
    const subfolder = join(folder, `${Math.floor(i / FILES_PER_FOLDER)}`);
    if (i % FILES_PER_FOLDER === 0) mkdirSync(subfolder, { recursive: true });
    writeFileSync(join(subfolder, `image-${i}.jpg`), randomData(1000));
  }
}

function deal(command: string, ...args: string[]): Run {
  const started = performance.now();
  const { status, stdout, stderr, output } = spawnSync(
    process.execPath,
    ['--import', PROBE, STOWAGE, 'deal', command, '--car', '--json', ...args],
    { stdio: ['ignore', 'pipe', 'pipe', 'pipe'], encoding: 'utf8' },
  );
  const seconds = (performance.now() - started) / 1000;
  strictEqual(status, 0, stderr);
  const { deals } = JSON.parse(stdout) as { deals: { size: number }[] };
  const storedSize = deals.reduce((sum, { size }) => sum + size, 0);
  return { storedSize, seconds, memory: Number.parseInt(output[3] ?? '', 10) };
}

function ratioRow(work: string, seconds: number, reference: number, most: number): Row {
  return {
    work,
    ours: `${seconds.toFixed(1)} s`,
    peer: `${reference.toFixed(1)} s`,
    ratio: `${(seconds / reference).toFixed(2)} times as long`,
    target: `at most ${most} times`,
    result: seconds <= most * reference ? 'met' : 'missed',
  };
}
