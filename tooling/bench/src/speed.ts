/** Timing our code beside a peer's. @module */
import { isStowageError } from '@x/primitives';
import { Bench } from 'tinybench';
import type { Row } from './report.ts';

export interface Contender {
  run(): unknown;
  /** What one run gets through; a slow peer may be given less. Without it, the figure is a time. */
  readonly bytes?: number | undefined;
}

export interface Comparison {
  readonly work: string;
  readonly ours: Contender;
  readonly peer: Contender & { readonly name: string };
  /** How many times faster than the peer we mean to be. */
  readonly target: number;
  /** Throws unless the two agree: a fast wrong answer is no result. */
  check(): unknown;
}

const ROUNDS = 5;

/** Takes turns, so that a change in the machine's speed reaches both sides, and reports the medians. */
export async function compareSpeed({ work, ours, peer, target, check }: Comparison): Promise<Row> {
  const goal = { work, target: `${target}×` };
  try {
    await check();
  } catch (error) {
    if (!isStowageError(error, 'BACKEND_UNAVAILABLE')) throw error;
    return { ...goal, ours: error.message, result: 'skipped' };
  }
  const [ourTimes, peerTimes]: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ourTimes.push(await time(ours));
    peerTimes.push(await time(peer));
  }
  const [ourTime, peerTime] = [median(ourTimes), median(peerTimes)];
  const ratio = (ours.bytes ?? 1) / ourTime / ((peer.bytes ?? 1) / peerTime);
  return {
    ...goal,
    ours: figure(ours, ourTime),
    peer: `${figure(peer, peerTime)} (${peer.name})`,
    ratio: `${ratio.toFixed(ratio < 2 ? 2 : 1)}×`,
    result: ratio >= target ? 'met' : 'missed',
  };
}

/** Milliseconds for one run. Short runs are repeated. */
async function time(contender: Contender): Promise<number> {
  // One side must not pay for collecting the other's garbage. The second call waits until the first has freed it.
  globalThis.gc?.();
  globalThis.gc?.();
  const bench = new Bench({ iterations: 1, time: 300, warmup: false, throws: true });
  const [task] = await bench.add('run', async () => void (await contender.run()), { async: true }).run();
  if (task?.result.state !== 'completed') throw new Error(`the run ended as ${task?.result.state}`);
  return task.result.latency.mean;
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

function figure({ bytes }: Contender, milliseconds: number): string {
  const [value, unit] = bytes === undefined ? [milliseconds, 'ms'] : [bytes / milliseconds / 1000, 'MB/s'];
  return `${value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 1 : 0 })} ${unit}`;
}
