import { deepStrictEqual } from 'node:assert';
import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  createMemoryLookup,
  decodeEntry,
  decodeFirstEntry,
  type Entry,
  type EntryLookup,
  type HashedEntry,
  quoteStore,
  readStore,
  writeEntries,
} from '@x/factom-datastore';
import { GiB, MiB, randomData, randomFile } from '../data.ts';
import { measureMemory } from '../memory.ts';
import type { Row } from '../report.ts';
import { compareSpeed } from '../speed.ts';

/** The part of npm `factom` that is used. It ships no types. */
interface FactomPeer {
  readonly Entry: { builder(entry: Entry): { build(): { hash(): Buffer } } };
}

const factom: FactomPeer = createRequire(import.meta.url)('factom');
const LATENCY = 20;

export default async function* factomDatastore(directory: string): AsyncGenerator<Row> {
  yield* buildRows();
  yield readRow();
  yield* memoryRows(directory, '100 MiB', 100 * MiB);
  yield* memoryRows(directory, '1 GiB', GiB);
}

async function entriesOf(data: Uint8Array): Promise<HashedEntry[]> {
  const entries: HashedEntry[] = [];
  await writeEntries(data, (entry) => entries.push(entry));
  return entries;
}

async function* buildRows(): AsyncGenerator<Row> {
  const data = randomData(32 * MiB);
  const compare = async (
    name: string,
    target: number,
    payload: Uint8Array,
    prepare: (entries: Uint8Array[]) => () => Buffer[],
  ): Promise<Row> => {
    const entries = await entriesOf(payload);
    const run = prepare(entries.map(({ bytes }) => bytes));
    return compareSpeed({
      work: 'building an uncompressed store, 32 MiB',
      ours: { bytes: data.length, run: () => quoteStore(data) },
      peer: { name, bytes: payload.length, run },
      target,
      check: () => deepStrictEqual(Buffer.concat(run()), Buffer.concat(entries.map(({ hash }) => hash))),
    });
  };

  yield compare('factom 1.4.3, entry hashes only', 2, data.subarray(0, 2 * MiB), (entries) => {
    const decoded = entries.map(decodeEntry);
    return () => decoded.map((entry) => factom.Entry.builder(entry).build().hash());
  });
  yield compare('node:crypto, the required hashes alone', 0.75, data, (entries) => () => {
    createHash('sha256').update(data).digest();
    return entries.map((entry) =>
      createHash('sha256').update(createHash('sha512').update(entry).digest()).update(entry).digest(),
    );
  });
}

async function readRow(): Promise<Row> {
  const ours = await slowStore(1000);
  // Its time is all waiting, the same for each block, and a thousand would take 20 s a run.
  const peers = await slowStore(100);
  const read = async (): Promise<Buffer> => {
    const chunks: Uint8Array[] = [];
    await readStore(ours.lookup, { firstEntryHash: ours.firstEntryHash }, (chunk) => chunks.push(chunk));
    return Buffer.concat(chunks);
  };
  return compareSpeed({
    work: `reading 1,000 blocks, ${LATENCY} ms for each lookup`,
    ours: { bytes: ours.data.length, run: read },
    peer: {
      name: 'one block at a time, 100 blocks',
      bytes: peers.data.length,
      run: () => readSequentially(peers),
    },
    target: 10,
    check: async () =>
      deepStrictEqual([await read(), await readSequentially(peers)], [ours.data, peers.data]),
  });
}

interface SlowStore {
  readonly data: Buffer;
  readonly lookup: EntryLookup;
  readonly firstEntryHash: Uint8Array;
}

async function slowStore(blocks: number): Promise<SlowStore> {
  const data = Buffer.from(randomData(blocks * 10_240));
  const entries = await entriesOf(data);
  const { getEntry } = createMemoryLookup(entries.map(({ bytes }) => bytes));
  const lookup = { getEntry: (hash: Uint8Array) => sleep(LATENCY).then(() => getEntry(hash)) };
  return { data, lookup, firstEntryHash: (entries.at(-1) as HashedEntry).hash };
}

async function readSequentially({ lookup, firstEntryHash }: SlowStore): Promise<Buffer> {
  const fetch = async (hash: Uint8Array): Promise<Uint8Array> => (await lookup.getEntry(hash)) as Uint8Array;
  const blocks: Uint8Array[] = [];
  let next: Uint8Array | undefined = decodeFirstEntry(await fetch(firstEntryHash)).indexStart;
  while (next !== undefined) {
    const { content, extIds }: Entry = decodeEntry(await fetch(next));
    for (let at = 0; at < content.length; at += 32)
      blocks.push(decodeEntry(await fetch(content.subarray(at, at + 32))).content);
    next = extIds[0];
  }
  return Buffer.concat(blocks);
}

async function* memoryRows(directory: string, label: string, size: number): AsyncGenerator<Row> {
  const [file, archive] = [await randomFile(directory, size), join(directory, 'store.fds')];
  yield measureMemory(`memory of \`factom pack\`, ${label}`, ['factom', 'pack', file, '-o', archive]);
  await rm(file);
  yield measureMemory(`memory of \`factom get\`, ${label}`, ['factom', 'get', archive, '-o', file]);
  await Promise.all([rm(file), rm(archive)]);
}
