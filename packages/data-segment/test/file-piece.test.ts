import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Piece } from '@web3-storage/data-segment';
import { coded, hex, scratchDirectory, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
// The built package, because a worker thread cannot load TypeScript.
import { computeFilePiece, computeFilePieces } from '../dist/adapters/node/index.js';
import { computePiece } from '../src/operations/compute-piece.ts';
import { watchWorkers } from './support/workers.ts';

/** Enough for two threads on the js tier. */
const large = seededBytes(5 * 2 ** 20 + 5);
const SLOW = { backend: 'js', threads: 2 } as const;

function fileOf(bytes: Uint8Array): string {
  const path = join(scratchDirectory({ payload: bytes }), 'payload');
  return path;
}

test('small files are hashed in order, without a worker', async () => {
  const [seen, payloads] = [watchWorkers(), [0, 65, 300_000, 127, 0].map((length) => seededBytes(length))];
  const pieces = await computeFilePieces(payloads.map(fileOf), { threads: 8 });
  expect(pieces.map(({ root, payloadSize }) => [hex(root), payloadSize])).toEqual(
    payloads.map((payload) => [hex(Piece.fromPayload(payload).root), payload.length]),
  );
  expect(seen.started).toBe(0);
});

test('a large file starts only the threads that pay off, and progress rises to the total', async () => {
  const [seen, reports] = [watchWorkers(), [] as number[]];
  const options = { backend: 'js', threads: 64, onProgress: ({ done }) => reports.push(done) };
  expect(await computeFilePiece(fileOf(large), options)).toEqual(await computePiece(large));
  expect(seen).toMatchObject({ started: 2, running: 0 });
  expect(reports).toEqual([...new Set(reports)].sort((a, b) => a - b));
  expect(reports.at(-1)).toBe(large.length);
});

test('an abort leaves no worker', async () => {
  const [seen, controller] = [watchWorkers(), new AbortController()];
  const options = { ...SLOW, signal: controller.signal, onProgress: () => controller.abort() };
  await expect(computeFilePiece(fileOf(large), options)).rejects.toThrow(coded('ABORTED'));
  expect(seen).toMatchObject({ started: 2, running: 0 });
});

test('an error from onProgress reaches the caller and leaves no worker', async () => {
  const seen = watchWorkers();
  const onProgress = (): never => {
    throw new Error('from the caller');
  };
  await expect(computeFilePiece(fileOf(large), { ...SLOW, onProgress })).rejects.toThrow('from the caller');
  expect(seen).toMatchObject({ started: 2, running: 0 });
});

test.runIf(existsSync('/proc/version'))(
  'a file longer than its stated size is not taken for empty',
  async () => {
    await expect(computeFilePiece('/proc/version')).rejects.toThrow(coded('SOURCE_CHANGED', /past 0 bytes/));
  },
);

test('refuses a missing file, a directory and no threads', async () => {
  const directory = scratchDirectory();
  await expect(computeFilePiece(join(directory, 'missing'))).rejects.toThrow(coded('FILE_NOT_FOUND'));
  await expect(computeFilePiece(directory)).rejects.toThrow(coded('IO_ERROR', /directory/));
  await expect(computeFilePiece(directory, { threads: 0 })).rejects.toThrow(
    coded('INVALID_ARGUMENT', /threads/),
  );
});
