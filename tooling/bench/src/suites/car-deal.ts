import { strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  createReadStream,
  ftruncateSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openFiles } from '@x/inspect';
import { GiB, MiB, randomData, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import { packingRows } from '../packing.ts';
import { readingRow } from '../reading.ts';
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
  yield* packingRows(folder);
  clear();
  yield speedRow('150 files of 3 MiB', fill(folder, 150, 3 * MiB), folder, output);
  clear();
  yield speedRow('10,000 files of 4 KiB', fill(folder, 10_000, 4096), folder, output);
  clear();
  yield readingRow(output);
  clear();
  fill(folder, 100_000, 1000);
  yield* memoryRows('100,000 files', folder, output);
  clear();
  await randomFile(folder, 4 * GiB);
  yield* memoryRows('4 GiB', folder, output);
  clear();
  yield* remoteRows(folder, output);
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

/** Counts what a server sends, from opening the URL on. The file is sparse, with a different start for each block. */
async function* remoteRows(folder: string, output: string): AsyncGenerator<Row> {
  const size = 4000 * MiB;
  const file = openSync(join(folder, 'video'), 'w');
  const marker = (block: number): string => `block ${block}`.padEnd(100, '.');
  for (let block = 0; block < size / MiB; block++) writeSync(file, marker(block), block * MiB);
  ftruncateSync(file, size);
  closeSync(file);
  const { rootCid, cidV1 } = JSON.parse(
    runNode(STOWAGE, 'deal', 'build', '--car', '--json', folder, '-o', output),
  );
  const dealLength = statSync(output).size;
  strictEqual(dealLength, (4 * GiB * 127) / 128);

  const sent: number[] = [];
  const server = createServer((request, response) => {
    const [start, end] = (request.headers.range?.match(/\d+/g) ?? []).map(Number) as [number, number];
    sent.push(end - start + 1);
    response.writeHead(206, { 'content-range': `bytes ${start}-${end}/${dealLength}` });
    createReadStream(output, { start, end }).pipe(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/piece/${cidV1}`;
    const files = await openFiles(url, { trusted: rootCid });
    async function readBlockStart(block: number): Promise<number[]> {
      strictEqual(
        await new Response(files.read('video', { offset: block * MiB, length: 100 })).text(),
        marker(block),
      );
      return sent.splice(0);
    }
    const first = await readBlockStart(2500);
    let later = 0;
    for (let block = 7; block < size / MiB; block += 199)
      later = Math.max(later, (await readBlockStart(block)).length);

    const bytes = first.reduce((sum, length) => sum + length, 0);
    yield {
      work: '100 bytes from a remote deal of 4 GiB, trusting its root',
      ours: `${(bytes / 1e6).toFixed(2)} MB in ${first.length} requests`,
      target: 'under 1.5 MB, at most 16',
      result: bytes < 1.5e6 && first.length <= 16 ? 'met' : 'missed',
    };
    yield {
      work: 'a later range of the same file, the worst of 21',
      ours: `${later} requests`,
      target: 'at most 2',
      result: later <= 2 ? 'met' : 'missed',
    };
  } finally {
    server.close();
    server.closeAllConnections();
  }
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
    target: 'at least 95%',
    result: share >= 0.95 ? 'met' : 'missed',
  };
}
