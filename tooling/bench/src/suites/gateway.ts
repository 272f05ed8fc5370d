import { strictEqual } from 'node:assert';
import { createHash } from 'node:crypto';
import { createReadStream, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GiB, MiB, randomData, randomFile } from '../data.ts';
import { memoryRow } from '../memory.ts';
import { skippedRow, stowage } from '../piece/processes.ts';
import type { Row } from '../report.ts';
import { digestOf, discard, downloadAll, readSlowly } from '../serving/clients.ts';
import { kuboVersion, startKubo, startStowage } from '../serving/servers.ts';
import { compareSpeed } from '../speed.ts';

const PACK = { deal: ['deal', 'build', '--car'], bundle: ['bundle', 'pack'] } as const;
const SLOW_CLIENTS = 200;

export default async function* gateway(directory: string): AsyncGenerator<Row> {
  const folder = join(directory, 'folder');
  const output = join(directory, 'output');
  function clear(): void {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
  }
  function pack(format: keyof typeof PACK): string {
    stowage([...PACK[format], folder, '-o', output, '--force']);
    return output;
  }

  clear();
  const large = await randomFile(folder, GiB);
  yield largeFileRow(pack('deal'), large);
  clear();
  const names = fill(folder);
  yield smallFilesRow(pack('deal'), folder, names, join(directory, 'kubo'));
  clear();
  const huge = basename(await randomFile(folder, 4 * GiB));
  const file = (): string => `/${huge}`;
  yield slowClientsRow('in a bundle', pack('bundle'), [file]);
  const { cidV1, rootCid } = stowage<{ cidV1: string; rootCid: string }>([
    ...PACK.deal,
    folder,
    '-o',
    output,
    '--force',
  ]);
  yield slowClientsRow('in a deal', output, [file]);
  const piece = (): string => `/piece/${cidV1}`;
  const car = (offset: number): string => `/ipfs/${rootCid}/${huge}?format=car&entity-bytes=${offset}:*`;
  yield slowClientsRow('in a deal, as a file, a piece and a CAR', output, [file, piece, car]);
}

async function largeFileRow(deal: string, path: string): Promise<Row> {
  const server = await startStowage(deal);
  const url = `${server.url}/${basename(path)}`;
  const data = randomData(256 * MiB);
  return compareSpeed({
    work: '`serve`, a file of 1 GiB from a deal',
    ours: { bytes: GiB, run: () => discard(url, GiB) },
    peer: {
      name: "one core's SHA-256",
      bytes: data.length,
      run: () => createHash('sha256').update(data).digest(),
    },
    target: 0.7,
    check: async () => strictEqual(await digestOf(url), await digestOf(createReadStream(path))),
  }).finally(server.stop);
}

/** 20 folders of 100 files. Returns their names. */
function fill(folder: string): string[] {
  const names = Array.from({ length: 2000 }, (_, i) => `folder-${i % 20}/image-${i}.jpg`);
  for (const name of names) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    writeFileSync(join(folder, name), randomData(4096));
  }
  return names;
}

async function smallFilesRow(
  deal: string,
  folder: string,
  names: string[],
  repository: string,
): Promise<Row> {
  const work = '`serve`, 2,000 files of 4 KiB from a deal, over 8 connections';
  const version = kuboVersion();
  if (version === undefined) return skippedRow(work, 1, "needs Kubo's `ipfs`");
  const ours = await startStowage(deal);
  const kubo = await startKubo(folder, repository);
  const fetchAll = (url: string) => (): Promise<void> =>
    downloadAll(
      names.map((name) => `${url}/${name}`),
      8,
    );
  async function check(): Promise<void> {
    for (const name of names)
      strictEqual(await digestOf(`${ours.url}/${name}`), await digestOf(`${kubo.url}/${name}`));
  }
  return compareSpeed({
    work,
    ours: { run: fetchAll(ours.url) },
    peer: { name: `Kubo ${version}`, run: fetchAll(kubo.url) },
    target: 1,
    check,
  }).finally(() => Promise.all([ours.stop(), kubo.stop()]));
}

/** Each client starts at another place, so that they share no block, and takes more than its socket can buffer. */
async function slowClientsRow(
  label: string,
  source: string,
  paths: readonly ((offset: number) => string)[],
): Promise<Row> {
  const server = await startStowage(source);
  function client(_: unknown, i: number): Promise<void> {
    const offset = i * 20_000_003;
    return readSlowly(`${server.url}${paths[i % paths.length]?.(offset)}`, offset, 8 * MiB, MiB / 2);
  }
  await Promise.all(Array.from({ length: SLOW_CLIENTS }, client));
  return memoryRow(
    `memory of \`serve\`, ${SLOW_CLIENTS} slow clients on 4 GiB ${label}`,
    await server.stop(),
  );
}
