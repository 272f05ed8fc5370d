// Everything comes from the built package, because the build makes the workers' script.
import {
  appendFileSync,
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { listFiles, withFileSource, writeFileAtomic } from '@x/primitives/node';
import { coded, inChunks, run, scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { computeFilePiece, createPiecePool } from '../dist/adapters/node/index.js';
import {
  computePiece,
  computePieces,
  hashBlocks,
  listSegments,
  PieceHasher,
  planDeal,
  readPiece,
  scanDeal,
  writeDeal,
  writePlannedDeal,
} from '../dist/index.js';
import { watchWorkers } from './support/workers.ts';

/** How many payload bytes each backend puts in one task. */
const TASK = { native: 127 * 2 ** 15, wasm: 127 * 2 ** 13, js: 127 * 2 ** 11 };
const DATA = seededBytes(3 * TASK.native);
const pieceOf = (bytes) => new PieceHasher().update(bytes).digest();

/** A pool whose two workers are ready, so that they and not the calling thread get the tasks. */
async function warmPool(onWorker?) {
  const ready = [];
  const seen = watchWorkers((worker) => {
    ready.push(new Promise((resolve) => worker.once('message', resolve)));
    onWorker?.(worker);
  });
  const pool = createPiecePool({ threads: 2 });
  onTestFinished(() => pool.close());
  await computePiece(new Uint8Array(20 * TASK.js), { pool, backend: 'js' });
  // Node announces a worker on its next tick, which a short job can finish before.
  await expect.poll(() => seen.started).toBe(2);
  await Promise.all(ready);
  seen.tasks = 0;
  return { pool, seen };
}

function folderOf(payloads) {
  return scratchDirectory(Object.fromEntries(payloads.map((payload, i) => [`in/${100 + i}`, payload])));
}

test.each(['native', 'wasm', 'js'])(
  'workers hash files, bytes and streams on the %s tier',
  async (backend) => {
    const { pool, seen } = await warmPool();
    const task = TASK[backend];
    const payloads = [task + 1, 0, 5, task, 70_000, task - 1, 2 * task + 127].map((n, i) =>
      DATA.subarray(i, i + n),
    );
    const expected = payloads.map(pieceOf);
    const files = await listFiles(folderOf(payloads));
    const streams = payloads.map((payload) => inChunks(payload, [100_003, 1]));
    for (const inputs of [files, payloads, streams]) {
      const starts = [];
      const onFirstBytes = (input, bytes) => starts.push([input, ...bytes]);
      expect(await computePieces(inputs, { pool, backend, onFirstBytes })).toEqual(expected);
      expect(starts).toEqual(payloads.map((payload, i) => [i, ...payload.subarray(0, 64)]).toSpliced(1, 1));
    }
    expect(seen.tasks).toBe(3 * 9);
  },
);

test('a worker hashes blocks and gives their buffer back, unless it cannot be transferred', async () => {
  const { pool, seen } = await warmPool();
  const content = DATA.subarray(0, 1000);
  const shared = new Uint8Array(new SharedArrayBuffer(1000));
  shared.set(content);
  for (const given of [shared, new Uint8Array(content)]) {
    const { bytes, digests } = await hashBlocks(given, [{ offset: 1, length: 999 }], { pool });
    expect(sha256Hex(bytes)).toBe(sha256Hex(content));
    expect(Buffer.from(digests).toString('hex')).toBe(sha256Hex(content.subarray(1)));
  }
  expect(seen.tasks).toBe(1);
});

test('calls can share a pool, and one that fails does not disturb the others', async () => {
  const { pool } = await warmPool();
  async function* broken() {
    yield DATA;
    throw new Error('broken');
  }
  const results = await Promise.allSettled(
    [DATA, broken(), DATA.subarray(9)].map((content) => computePiece(content, { pool })),
  );
  expect(results.map(({ value, reason }) => value ?? reason.message)).toEqual([
    pieceOf(DATA),
    'broken',
    pieceOf(DATA.subarray(9)),
  ]);
});

test.each([false, true])(
  'a deal is written, read and extracted by workers, with reuseBuffers %s',
  async (reuseBuffers) => {
    const { pool, seen } = await warmPool();
    const payloads = [300, 2 * TASK.native + 7, 70_000, 1, TASK.wasm].map((n, i) => DATA.subarray(i, i + n));
    const folder = folderOf(payloads);
    const [files, path] = [await listFiles(folder), join(folder, 'deal')];
    const options = { pool, reuseBuffers };
    const plan = planDeal(payloads.map(pieceOf));

    const deal = await writeFileAtomic(path, (sink) => writeDeal(files, sink, options), { sync: false });
    const bytes = readFileSync(path);
    expect([deal.root, pieceOf(bytes).root]).toEqual([plan.root, plan.root]);

    const chunks = [];
    const keep = (chunk) => chunks.push(reuseBuffers ? chunk.slice() : chunk);
    await writePlannedDeal(plan, ({ input }) => inChunks(payloads[input], [65_537]), keep, options);
    expect(sha256Hex(Buffer.concat(chunks.splice(0)))).toBe(sha256Hex(bytes));

    for (const read of [(use) => withFileSource(path, use), (use) => use(bytes)]) {
      seen.tasks = 0;
      await read(async (source) => {
        expect((await scanDeal(source, options)).root).toEqual(plan.root);
        expect((await listSegments(source, options)).segments.map(({ verdict }) => verdict)).toEqual(
          payloads.map(() => 'ok'),
        );
        await readPiece(source, pieceOf(payloads[1]), keep, options);
      });
      expect(sha256Hex(Buffer.concat(chunks.splice(0)))).toBe(sha256Hex(payloads[1]));
      expect(seen.tasks).toBeGreaterThan(10);
    }
  },
);

test('a slow sink holds the reading back', async () => {
  const { pool } = await warmPool();
  const full = new Error('full');
  let read = 0;
  function* endless() {
    for (;;) {
      read += TASK.js;
      yield new Uint8Array(TASK.js);
    }
  }
  const sink = () => new Promise((_, reject) => setTimeout(reject, 50, full));
  await expect(
    writeDeal([{ content: endless(), size: 2 ** 30 }], sink, { pool, backend: 'js' }),
  ).rejects.toBe(full);
  expect(read / TASK.js).toBeLessThan(10);
});

test('a failed sink ends the wait for a stream that has stalled', async () => {
  const full = new Error('full');
  async function* stalled() {
    yield DATA.subarray(0, TASK.native);
    await new Promise(() => {});
  }
  await expect(writeDeal([{ content: stalled(), size: 2 ** 30 }], () => Promise.reject(full))).rejects.toBe(
    full,
  );
});

describe('when workers fail', () => {
  const fileOf = (bytes) => join(folderOf([bytes]), 'in/100');

  test('before they are ready, the calling thread does the work', async () => {
    const seen = watchWorkers((worker) => worker.terminate());
    const payload = DATA.subarray(0, 17 * TASK.js);
    expect(await computeFilePiece(fileOf(payload), { backend: 'js', threads: 2 })).toEqual(pieceOf(payload));
    expect(seen).toMatchObject({ started: 2, tasks: 0 });
  });

  /** Its workers end instead of taking a task. */
  async function doomedPool() {
    const workers = [];
    const { pool } = await warmPool((worker) => workers.push(worker));
    for (const worker of workers) worker.postMessage = () => worker.terminate();
    return pool;
  }

  test('with a task on a file, it is done again', async () => {
    expect(await computeFilePiece(fileOf(DATA), { pool: await doomedPool() })).toEqual(pieceOf(DATA));
  });

  test('with bytes that cannot be read again, the call fails', async () => {
    await expect(computePiece(DATA, { pool: await doomedPool() })).rejects.toThrow(coded('INTERNAL_ERROR'));
  });
});

describe.each(['the calling thread', 'a worker'])('when %s reads it', (reader) => {
  test.each([
    ['grows', (path) => appendFileSync(path, 'x')],
    ['shrinks', (path) => truncateSync(path, 1000)],
    ['is overwritten in place', (path) => writeFileSync(path, 'x', { flag: 'r+' })],
  ])('a file that %s is refused', async (_, change) => {
    const path = join(folderOf([DATA]), 'in/100');
    utimesSync(path, 0, 0);
    const threads = reader === 'a worker' ? { pool: (await warmPool()).pool } : { threads: 1 };
    const piece = computeFilePiece(path, { backend: 'wasm', ...threads, onProgress: () => change(path) });
    await expect(piece).rejects.toThrow(coded('SOURCE_CHANGED', /100/));
  });
});

test.runIf(existsSync('/proc/self/fd'))('no file stays open after a failure', async () => {
  const { pool } = await warmPool();
  const files = await listFiles(folderOf(Array(20).fill(DATA.subarray(0, 70_000))));
  const before = readdirSync('/proc/self/fd').length;
  const sink = () => new Promise((_, reject) => setTimeout(reject, 20, new Error('full')));
  await expect(writeDeal(files, sink, { pool })).rejects.toThrow('full');
  expect(readdirSync('/proc/self/fd').length).toBe(before);
});

test('closing a pool fails the calls that use it, and anything else is no pool', async () => {
  const { pool, seen } = await warmPool();
  await expect(computePiece(DATA, { pool, backend: 'js', onProgress: () => pool.close() })).rejects.toThrow(
    coded('ABORTED', /pool was closed/),
  );
  await expect(computePiece('late', { pool })).rejects.toThrow(coded('ABORTED'));
  await expect.poll(() => seen.running).toBe(0);
  await expect(computePiece('', { pool: { threads: 2 } })).rejects.toThrow(
    coded('INVALID_ARGUMENT', /createPiecePool/),
  );
});

test('a pool that is never closed keeps the process alive only while it works', async () => {
  const script = `
    import { computePiece } from '${new URL('../dist/index.js', import.meta.url)}';
    import { createPiecePool } from '${new URL('../dist/adapters/node/index.js', import.meta.url)}';
    const options = { pool: createPiecePool({ threads: 2 }), backend: 'js' };
    console.log((await computePiece(new Uint8Array(${20 * TASK.js}).fill(1), options)).size);`;
  expect((await run(process.execPath, ['--input-type=module', '-e', script])).stdout).toBe(`${2 ** 23}\n`);
});

describe('sparse files', () => {
  const hasAddon = existsSync(
    new URL(`../prebuilds/${process.platform}-${process.arch}.node`, import.meta.url),
  );

  function sparseFile(size, positions) {
    const path = join(scratchDirectory(), 'sparse');
    const file = openSync(path, 'w');
    for (const position of positions) writeSync(file, DATA, 0, 5, position);
    closeSync(file);
    truncateSync(path, size);
    return path;
  }

  const T = TASK.native;
  test.each([
    ['nothing', []],
    ['the start', [0]],
    ['the end', [7 * T + 95]],
    ['both sides of the edge of a task', [2 * T - 2]],
    ['uneven distances', [T, 6 * T - 5]],
  ])('with data at %s give the same piece and deal as their bytes', async (_, positions) => {
    const pool = createPiecePool({ threads: 1 });
    const path = sparseFile(7 * T + 100, positions);
    const bytes = readFileSync(path);
    const piece = pieceOf(bytes);
    expect(await computeFilePiece(path, { pool, backend: 'wasm' })).toEqual(piece);

    const files = await listFiles(path);
    const [dealPath, copyPath] = [`${path}.deal`, `${path}.copy`];
    const deal = await writeFileAtomic(dealPath, (sink) => writeDeal(files, sink, { pool }), { sync: false });
    expect(deal.root).toEqual(planDeal([piece]).root);
    await withFileSource(dealPath, async (source) => {
      expect((await scanDeal(source, { pool })).root).toEqual(deal.root);
      await writeFileAtomic(copyPath, (sink) => readPiece(source, piece, sink, { pool }), { sync: false });
    });
    expect(readFileSync(copyPath).equals(bytes)).toBe(true);
  });

  test('have their holes neither written nor read', async ({ skip }) => {
    skip(!hasAddon || process.platform !== 'linux', 'it needs the addon, and /proc/self/io to count reads');
    skip(statSync(sparseFile(2 ** 24, [])).blocks > 0, 'this file system has no holes');
    const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync('/proc/self/io', 'utf8'))[1]);
    const [path, pool, before] = [
      join(scratchDirectory(), 'deal'),
      createPiecePool({ threads: 1 }),
      bytesRead(),
    ];
    const deal = await writeFileAtomic(path, (sink) => writeDeal(['small'], sink, { size: 2 ** 35 }));
    const scanned = await withFileSource(path, (source) => scanDeal(source, { pool }));
    expect([scanned.root, (await computeFilePiece(path, { pool })).root]).toEqual([deal.root, deal.root]);
    expect(statSync(path).blocks * 512).toBeLessThan(2 ** 20);
    expect(bytesRead() - before).toBeLessThan(2 ** 26);
  });
});
