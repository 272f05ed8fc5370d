import { appendFileSync, existsSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import { Piece } from '@web3-storage/data-segment';
import { coded, hex, scratchDirectory, seededBytes } from '@x/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
// The built package, because a worker thread cannot load TypeScript.
import { computeFilePiece } from '../dist/adapters/node/index.js';
import { computePiece } from '../src/operations/compute-piece.ts';

/** Enough for two threads on the js tier, where ranges take far longer than a worker's start. */
const large = seededBytes(24 * 2 ** 20 + 5);
const SLOW = { backend: 'js', threads: 2 } as const;

function fileOf(bytes: Uint8Array): string {
  const path = join(scratchDirectory({ payload: bytes }), 'payload');
  utimesSync(path, 0, 0);
  return path;
}

function watchWorkers(onWorker: (worker: Worker) => void = () => {}) {
  const seen = { started: 0, running: 0, parts: 0 };
  const watch = (worker: Worker): void => {
    seen.started++;
    seen.running++;
    worker.on('message', () => seen.parts++).on('exit', () => seen.running--);
    onWorker(worker);
  };
  process.on('worker', watch);
  onTestFinished(() => void process.off('worker', watch));
  return seen;
}

test.each([0, 65, 127, 1_500_000])('a file of %d bytes is hashed without a worker', async (length) => {
  const [seen, payload] = [watchWorkers(), seededBytes(length)];
  const { root, payloadSize } = await computeFilePiece(fileOf(payload), { threads: 8 });
  expect([hex(root), payloadSize, seen.started]).toEqual([hex(Piece.fromPayload(payload).root), length, 0]);
});

test.each(['native', 'wasm', 'js'] as const)(
  'threads give the streamed piece on the %s tier',
  async (backend) => {
    const [seen, payload] = [watchWorkers(), backend === 'js' ? large : seededBytes(100 * 2 ** 20 + 1)];
    expect(await computeFilePiece(fileOf(payload), { backend, threads: 3 })).toEqual(
      await computePiece(payload),
    );
    expect(seen).toMatchObject({ started: 2, running: 0 });
  },
);

test('a worker does a share, and progress rises to the total', async () => {
  const [seen, reports] = [watchWorkers(), [] as number[]];
  await computeFilePiece(fileOf(large), { ...SLOW, onProgress: ({ done }) => reports.push(done) });
  expect(seen.parts).toBeGreaterThan(0);
  expect(reports).toEqual([...new Set(reports)].sort((a, b) => a - b));
  expect(reports.at(-1)).toBe(large.length);
});

test.each(['online', 'message'])('the share of a worker that dies at "%s" is made up', async (event) => {
  watchWorkers((worker) => worker.once(event, () => worker.terminate()));
  expect(await computeFilePiece(fileOf(large), SLOW)).toEqual(await computePiece(large));
});

test('an abort leaves no worker', async () => {
  const [seen, controller] = [watchWorkers(), new AbortController()];
  const options = { ...SLOW, signal: controller.signal, onProgress: () => controller.abort() };
  await expect(computeFilePiece(fileOf(large), options)).rejects.toThrow(coded('ABORTED'));
  expect(seen).toMatchObject({ started: 1, running: 0 });
});

test('an error from onProgress reaches the caller and leaves no worker', async () => {
  const seen = watchWorkers();
  const onProgress = (): never => {
    throw new Error('from the caller');
  };
  await expect(computeFilePiece(fileOf(large), { ...SLOW, onProgress })).rejects.toThrow('from the caller');
  expect(seen).toMatchObject({ started: 1, running: 0 });
});

describe.each([1, 2])('on %d threads', (threads) => {
  test.each<[string, (path: string) => void]>([
    ['grows', (path) => appendFileSync(path, 'x')],
    ['shrinks', (path) => truncateSync(path, 1000)],
    ['is overwritten in place', (path) => writeFileSync(path, 'x', { flag: 'r+' })],
  ])('a file that %s while it is read is refused', async (_, change) => {
    const path = fileOf(large);
    const piece = computeFilePiece(path, { backend: 'wasm', threads, onProgress: () => change(path) });
    await expect(piece).rejects.toThrow(coded('SOURCE_CHANGED'));
  });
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
