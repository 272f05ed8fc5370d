/** `stowage piece` and the `deal` commands, as whole processes on 2 GiB in the page cache. @module */
import { deepStrictEqual, strictEqual } from 'node:assert';
import { closeSync, copyFileSync, fsyncSync, mkdirSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { GiB, randomData, randomFile } from '../data.ts';
import { buildBaseline, buildHashhash } from '../peers/piece/index.ts';
import type { Row } from '../report.ts';
import { execute, rateRow, secondsFor, skippedRow, stowage, timeInTurns } from './processes.ts';

const SIZE = 2 * GiB;
const [FILE_COUNT, FILE_SIZE] = [704, 3_000_000];

interface PieceReport {
  readonly pieces: readonly { readonly root: string; readonly cid: string }[];
  readonly kernel: string;
}

/** Runs `stowage piece` on the large file, and throws unless it gives the same root as every other run. */
type HashFile = (flags?: readonly string[], env?: NodeJS.ProcessEnv) => void;

export async function* commandRows(directory: string): AsyncGenerator<Row> {
  const file = await randomFile(directory, SIZE);
  const rootOf = (flags: readonly string[] = [], env?: NodeJS.ProcessEnv): string | undefined =>
    stowage<PieceReport>(['piece', file, ...flags], env).pieces[0]?.root;
  const root = rootOf();
  const piece: HashFile = (flags, env) => strictEqual(rootOf(flags, env), root);
  const peer = (program: string): void => strictEqual(execute(program, [file]).trim(), root);

  yield kernelRow('avx512', 'AVX-512', 1.25, piece, peer);
  yield kernelRow('sha-ni', 'SHA-NI', 1.1, piece, peer);
  yield* threadRows(piece, peer);
  yield buildRow(directory, file, piece);
  yield* manyFileRows(directory, piece);
  rmSync(file);
  yield* paddingRows(directory);
}

function kernelRow(
  kernel: 'avx512' | 'sha-ni',
  label: string,
  target: number,
  piece: HashFile,
  peer: (program: string) => void,
): Row {
  const work = `\`piece\`, one thread, ${label}`;
  const env = { STOWAGE_SKIP_KERNELS: kernel === 'sha-ni' ? 'avx512' : '' };
  if (stowage<PieceReport>(['piece', import.meta.filename], env).kernel !== kernel) {
    return skippedRow(work, target, `this CPU has no ${label}, or the addon is not built`);
  }
  const baseline = buildBaseline(kernel);
  if ('missing' in baseline) return skippedRow(work, target, baseline.missing);
  const seconds = timeInTurns({
    ours: () => piece(['--threads', '1'], env),
    peer: () => peer(baseline.program),
  });
  return rateRow(work, SIZE / seconds.ours, SIZE / seconds.peer, 'the baseline', target);
}

function* threadRows(piece: HashFile, peer: (program: string) => void): Generator<Row> {
  const work = '`piece`, two threads';
  if (availableParallelism() < 2) {
    yield skippedRow(work, 1.8, 'this machine has one core');
  } else {
    const seconds = timeInTurns({
      one: () => piece(['--threads', '1']),
      two: () => piece(['--threads', '2']),
    });
    yield rateRow(work, SIZE / seconds.two, SIZE / seconds.one, 'one thread', 1.8);
  }

  const hashhash = buildHashhash();
  if ('missing' in hashhash) return yield skippedRow('`piece`, all cores', 1, hashhash.missing);
  // One turn each, because the peer is slow and the margin is wide.
  const [ours, theirs] = [secondsFor(piece), secondsFor(() => peer(hashhash.program))];
  yield rateRow('`piece`, all cores', SIZE / ours, SIZE / theirs, 'go-fil-commp-hashhash 0.2.0', 1);
}

function buildRow(directory: string, file: string, piece: HashFile): Row {
  const cid = stowage<PieceReport>(['piece', file]).pieces[0]?.cid;
  const output = join(directory, 'output');
  const seconds = timeInTurns(
    {
      piece,
      copy() {
        copyFileSync(file, output);
        syncFile(output);
      },
      build: () =>
        strictEqual(stowage<PieceReport>(['deal', 'build', file, '-o', output]).pieces[0]?.cid, cid),
    },
    () => rmSync(output, { force: true }),
  );
  const slower = Math.max(seconds.piece, seconds.copy);
  return {
    work: '`deal build`',
    ours: `${seconds.build.toFixed(2)} s`,
    peer: `${seconds.piece.toFixed(2)} s (\`piece\`), ${seconds.copy.toFixed(2)} s (a synced copy)`,
    ratio: `${(seconds.build / slower).toFixed(2)}× the slower`,
    target: 'at most 1.25×',
    result: seconds.build <= 1.25 * slower ? 'met' : 'missed',
  };
}

function* manyFileRows(directory: string, piece: HashFile): Generator<Row> {
  const [folder, deal, proof] = [join(directory, 'files'), join(directory, 'deal'), join(directory, 'proof')];
  mkdirSync(folder);
  for (let i = 0; i < FILE_COUNT; i++)
    writeFileSync(join(folder, `${i}`), randomData(FILE_SIZE), { flush: true });
  const { root } = stowage<{ root: string }>(['deal', 'build', folder, '-o', deal]);

  const seconds = timeInTurns({
    piece,
    plan: () => strictEqual(stowage<{ root: string }>(['deal', 'plan', folder]).root, root),
    list() {
      const { segments } = stowage<{ segments: { verdict: string }[] }>(['deal', 'list', deal]);
      deepStrictEqual(
        segments.map(({ verdict }) => verdict),
        Array(FILE_COUNT).fill('ok'),
      );
    },
    prove: () => strictEqual(prove(deal, proof), root),
  });
  for (const [work, time, target] of [
    [`\`deal plan\` of ${FILE_COUNT} files of 3 MB`, seconds.plan, 0.85],
    ['`deal list` of their deal', seconds.list, 0.8],
    ['`deal prove` on their deal', seconds.prove, 0.8],
  ] as const) {
    yield rateRow(work, (FILE_COUNT * FILE_SIZE) / time, SIZE / seconds.piece, '`piece`', target);
  }
  for (const path of [folder, deal]) rmSync(path, { recursive: true });
}

function* paddingRows(directory: string): Generator<Row> {
  const [deal, proof] = [join(directory, 'padded'), join(directory, 'proof')];
  const args = ['deal', 'build', import.meta.filename, '--size', '32GiB', '-o', deal, '--force'];
  const { root } = stowage<{ root: string }>(args);
  const seconds = timeInTurns({
    build: () => stowage(args),
    prove: () => strictEqual(prove(deal, proof), root),
  });
  for (const [work, time] of [
    ['`deal build` of one small file at `--size 32GiB`', seconds.build],
    ['`deal prove` on that deal', seconds.prove],
  ] as const) {
    yield { work, ours: `${time.toFixed(2)} s`, target: 'under 2 s', result: time < 2 ? 'met' : 'missed' };
  }
  rmSync(deal);
}

/** Returns the root of the deal that the proof leads to. */
function prove(deal: string, proof: string): string {
  return stowage<{ deal: { root: string } }>(['deal', 'prove', deal, '0', '-o', proof, '--force']).deal.root;
}

function syncFile(path: string): void {
  const fd = openSync(path, 'r+');
  fsyncSync(fd);
  closeSync(fd);
}
