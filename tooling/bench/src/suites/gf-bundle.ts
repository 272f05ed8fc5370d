import { deepStrictEqual, strictEqual } from 'node:assert';
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { type BundleFile, computeChecksums, openBundle, verifyBundle, writeBundle } from '@x/gf-bundle';
import { listBundleFiles, withBundleFile } from '@x/gf-bundle/node';
import { type Backend, type ByteSink, concatBytes } from '@x/primitives';
import { writeFileAtomic } from '@x/primitives/node';
import { GiB, MiB, randomData, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import type { Row } from '../report.ts';
import { compareSpeed } from '../speed.ts';

const { ReedSolomon }: { ReedSolomon: new () => { encode(data: Uint8Array): string[] } } = createRequire(
  import.meta.url,
)('@bnb-chain/reed-solomon');

export default async function* gfBundle(directory: string): AsyncGenerator<Row> {
  yield* largeFileRows(directory);
  yield checksumRow('wasm');
  yield checksumRow('js');
  yield* entryRows();
  yield* memoryRows(directory);
}

/** Our side reads a file. The peer hashes bytes that are in memory already. */
async function* largeFileRows(directory: string): AsyncGenerator<Row> {
  const size = 512 * MiB;
  const [file, bundle] = [await randomFile(directory, size), join(directory, 'large.bundle')];
  const data = randomData(256 * MiB);
  const peer = {
    name: 'node:crypto SHA-256',
    bytes: data.length,
    run: () => createHash('sha256').update(data).digest(),
  };
  const pack = async (sink: ByteSink) =>
    writeBundle(await listBundleFiles(file), sink, { reuseBuffers: true });
  const verify = () => withBundleFile(bundle, verifyBundle);
  await writeFileAtomic(bundle, pack);

  yield compareSpeed({
    work: 'pack a 512 MiB file with `reuseBuffers`, output discarded',
    ours: { bytes: size, run: () => pack(() => {}) },
    peer,
    target: 0.7,
    check: async () => deepStrictEqual((await pack(() => {})).entries[0]?.hash, hashFile(file)),
  });
  yield compareSpeed({
    work: 'verify a 512 MiB bundle file',
    ours: { bytes: size, run: verify },
    peer,
    target: 0.7,
    check: async () => strictEqual((await verify()).verified, 1),
  });
  await Promise.all([rm(file), rm(bundle)]);
}

function hashFile(path: string): Uint8Array {
  const [file, chunk, hash] = [openSync(path, 'r'), new Uint8Array(MiB), createHash('sha256')];
  for (let length = readSync(file, chunk); length > 0; length = readSync(file, chunk)) {
    hash.update(chunk.subarray(0, length));
  }
  closeSync(file);
  return new Uint8Array(hash.digest());
}

function checksumRow(backend: Backend): Promise<Row> {
  const data = randomData(64 * MiB);
  const sample = data.subarray(0, 4 * MiB);
  const peer = {
    name: '@bnb-chain/reed-solomon 1.1.4',
    bytes: sample.length,
    run: () => new ReedSolomon().encode(sample),
  };
  async function check(): Promise<void> {
    const { checksums } = await computeChecksums(sample, { backend });
    deepStrictEqual(
      checksums.map((checksum) => Buffer.from(checksum).toString('base64')),
      peer.run(),
    );
  }
  const ours = { bytes: data.length, run: () => computeChecksums(data, { backend }) };
  return compareSpeed({ work: `on-chain checksums, ${backend}`, ours, peer, target: 5, check });
}

type Times = Record<'write' | 'open', number>;

/** Ten times the entries would take a hundred times as long if anything were quadratic. */
async function* entryRows(): AsyncGenerator<Row> {
  const rounds: Record<'few' | 'many', Times>[] = [];
  for (let round = 0; round < 3; round++) {
    rounds.push({ few: await timeEntries(100_000), many: await timeEntries(1_000_000) });
  }
  for (const step of ['write', 'open'] as const) {
    const medianOf = (size: 'few' | 'many'): number =>
      rounds.map((round) => round[size][step]).sort((a, b) => a - b)[1] as number;
    const [few, many] = [medianOf('few'), medianOf('many')];
    const ratio = many / few;
    yield {
      work: `${step} 100,000 and 1,000,000 entries`,
      ours: `${(few / 1000).toFixed(2)} s and ${(many / 1000).toFixed(2)} s`,
      ratio: `${ratio.toFixed(1)}× the time`,
      target: 'linear: under 15×',
      result: ratio < 15 ? 'met' : 'missed',
    };
  }
}

async function timeEntries(count: number): Promise<Times> {
  const content = randomData(100);
  const nameOf = (i: number): string => `photos/${i % 1000}/image-${i}.jpg`;
  function* files(): Generator<BundleFile> {
    for (let i = 0; i < count; i++) yield { name: nameOf(i), content, contentType: 'image/jpeg' };
  }
  const chunks: Uint8Array[] = [];
  const started = performance.now();
  await writeBundle(files(), (chunk) => chunks.push(chunk));
  const write = performance.now() - started;
  const bytes = concatBytes(chunks.splice(0));
  const opening = performance.now();
  const bundle = await openBundle(bytes);
  const open = performance.now() - opening;
  strictEqual(bundle.find(nameOf(count - 1))?.offset, 100 * (count - 1));
  return { write, open };
}

async function* memoryRows(directory: string): AsyncGenerator<Row> {
  const [folder, bundle] = [join(directory, 'files'), join(directory, 'huge.bundle')];
  const measure = (command: string, ...args: string[]): Row =>
    measureMemory(`memory of \`bundle ${command}\`, 4 GiB`, ['bundle', ...command.split(' '), ...args]);
  await mkdir(folder);
  await randomFile(folder, 4 * GiB);
  yield measure('pack --checksums', folder, '-o', bundle);
  await rm(folder, { recursive: true });
  yield measure('verify', bundle);
  yield measure('extract', bundle, '-o', folder);
  await Promise.all([rm(folder, { recursive: true }), rm(bundle)]);
}
