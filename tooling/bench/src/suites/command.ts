/** What the command costs apart from bulk hashing: its start, and each small file. @module */
import { strictEqual } from 'node:assert';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { randomData } from '../data.ts';
import { STOWAGE } from '../memory.ts';
import { execute, timeInTurns } from '../piece/processes.ts';
import type { Row } from '../report.ts';

/** A disk's speed varies too much for these rows, so they use Linux's file system in memory where there is one. */
const IN_MEMORY = '/dev/shm';
const FOLDERS = 100;
const FILES_PER_FOLDER = 500;
const FILE_SIZE = 4096;

const STARTS = [
  'piece tiny',
  'inspect tiny.bundle',
  'list tiny.bundle',
  'cat tiny.bundle',
  'deal plan tiny',
  'bundle list tiny.bundle',
  'ckbfs quote tiny',
  'factom quote tiny',
  'blob root tiny',
];
const COMMANDS = 'compare inspect list get verify cat serve piece deal bundle ckbfs factom blob'.split(' ');

export default async function* command(directory: string): AsyncGenerator<Row> {
  const scratch = existsSync(IN_MEMORY) ? mkdtempSync(join(IN_MEMORY, 'stowage-bench-')) : directory;
  if (scratch !== directory) process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));
  process.chdir(scratch);
  yield* startRows();
  yield* smallFileRows();
}

function stowage(line: string): string {
  return execute(process.execPath, [STOWAGE, ...line.split(' ')]);
}

function* startRows(): Generator<Row> {
  writeFileSync('tiny', randomData(200));
  stowage('bundle pack tiny -o tiny.bundle');
  const helps = COMMANDS.map((name) => `${name} --help`);
  const runs = Object.fromEntries([...STARTS, ...helps].map((line) => [line, () => stowage(line)]));
  const times: Record<string, number> = timeInTurns({
    ...runs,
    node: () => execute(process.execPath, ['-e', '0']),
  });
  const row = (work: string, seconds: number): Row =>
    timeRow(work, seconds, times.node as number, '`node -e 0`', 2.5);
  for (const line of STARTS) yield row(`\`${line}\``, times[line] as number);
  yield row('`--help`, the slowest command', Math.max(...helps.map((line) => times[line] as number)));
}

function* smallFileRows(): Generator<Row> {
  for (let folder = 0; folder < FOLDERS; folder++) {
    mkdirSync(`files/${folder}`, { recursive: true });
    for (let file = 0; file < FILES_PER_FOLDER; file++)
      writeFileSync(`files/${folder}/image-${file}.jpg`, randomData(FILE_SIZE));
  }
  const packers = {
    tar: (output: string) => execute('tar', ['-cf', output, '-C', 'files', '.']),
    deal: (output: string) => stowage(`deal build --car files -o ${output}`),
    bundle: (output: string) => stowage(`bundle pack files -o ${output}`),
  };
  const unpackers = {
    tar: () => execute('tar', ['-xf', 'tar', '-C', 'out']),
    deal: () => stowage('deal restore deal -o out'),
    bundle: () => stowage('bundle extract bundle -o out'),
  };
  const clear = (): void => {
    rmSync('out', { recursive: true, force: true });
    mkdirSync('out');
  };
  for (const name of ['tar', 'deal', 'bundle'] as const) {
    clear();
    packers[name](name);
    unpackers[name]();
    strictEqual(execute('diff', ['-r', 'files', 'out']), '');
  }
  clear();

  const label = `${(FOLDERS * FILES_PER_FOLDER).toLocaleString('en')} files of 4 KiB`;
  const packing = timeInTurns(
    {
      tar: () => packers.tar('out/tar'),
      deal: () => packers.deal('out/deal'),
      bundle: () => packers.bundle('out/bundle'),
    },
    clear,
  );
  yield timeRow(`\`deal build --car\`, ${label}`, packing.deal, packing.tar, '`tar -c`', 3);
  yield timeRow(`\`bundle pack\`, ${label}`, packing.bundle, packing.tar, '`tar -c`', 3);
  const unpacking = timeInTurns(unpackers, clear);
  yield timeRow(`\`deal restore\`, ${label}`, unpacking.deal, unpacking.tar, '`tar -x`', 2);
  yield timeRow(`\`bundle extract\`, ${label}`, unpacking.bundle, unpacking.tar, '`tar -x`', 2);
}

/** Compares two times, in seconds. `limit` is the greatest ratio. */
function timeRow(work: string, ours: number, peer: number, peerName: string, limit: number): Row {
  const format = (seconds: number): string => `${Math.round(1000 * seconds).toLocaleString('en')} ms`;
  return {
    work,
    ours: format(ours),
    peer: `${format(peer)} (${peerName})`,
    ratio: `${(ours / peer).toFixed(1)}× as long`,
    target: `at most ${limit}×`,
    result: ours / peer <= limit ? 'met' : 'missed',
  };
}
