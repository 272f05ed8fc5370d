import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CarBufferReader } from '@ipld/car/buffer-reader';
import { run, seededBytes, sha256Hex } from '@x/testing';
import { createDirectoryEncoderStream } from 'ipfs-car';
import { openFolder, writeFolder, writeFolderDeals } from '../../src/index.ts';

export const MiB = 2 ** 20;
export type Files = Record<string, Uint8Array>;

const IPFS_CAR = join(dirname(fileURLToPath(import.meta.resolve('ipfs-car'))), 'bin.js');
export const ipfsCar = (args: string[], cwd: string) => run(process.execPath, [IPFS_CAR, ...args], { cwd });

export const filesOfSizes = (sizes: Record<string, number>): Files =>
  Object.fromEntries(Object.entries(sizes).map(([name, size]) => [name, seededBytes(size, name)]));

export const manyFiles = (count: number, folder = ''): Files =>
  Object.fromEntries(
    Array.from({ length: count }, (_, i) => [`${folder}file-${i}.txt`, Buffer.from(`text ${i}`)]),
  );

export const asInput = (files: Files) => Object.entries(files).map(([name, content]) => ({ name, content }));

/** The blocks that ipfs-car makes. The last is the root. */
export async function ipfsCarBlocks(files: Files) {
  const inputs = Object.entries(files).map(([name, bytes]) => ({
    name,
    stream: () => new Blob([bytes]).stream(),
  }));
  const blocks = [];
  for await (const block of createDirectoryEncoderStream(inputs)) blocks.push(block);
  return blocks;
}

/** Packs into memory. `bytes` has each deal's file. */
export async function pack(files: Files, options = {}) {
  const outputs: Uint8Array[][] = [];
  const newSink = () => {
    const chunks = [];
    outputs.push(chunks);
    return (chunk) => chunks.push(chunk);
  };
  const packed = await (options.split === undefined
    ? writeFolder(asInput(files), newSink(), options)
    : writeFolderDeals(asInput(files), ({ writeTo }) => writeTo(newSink()), options));
  return { ...packed, bytes: outputs.map((chunks) => new Uint8Array(Buffer.concat(chunks))) };
}

/** Each segment's payload, cut out by the plan. */
export const segmentsOf = ({ deals, bytes }) =>
  deals.flatMap((deal, i) =>
    deal.pieces.map(({ offset, payloadSize }) =>
      bytes[i].subarray((offset / 128) * 127).subarray(0, payloadSize),
    ),
  );

export const carsOf = (packed) => segmentsOf(packed).map((bytes) => CarBufferReader.fromBytes(bytes));

export async function readAll(deals, options = {}): Promise<Files> {
  const folder = await openFolder(deals, options);
  const files = {};
  await folder.readFiles(
    await folder.list(options),
    async ({ name }, copyTo) => {
      const chunks = [];
      await copyTo((chunk) => chunks.push(chunk));
      files[name] = Buffer.concat(chunks);
    },
    options,
  );
  return files;
}

/** Names with hashes, because comparing large arrays element by element is slow. */
export const hashesOf = (files: Files) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, sha256Hex(bytes)]));
