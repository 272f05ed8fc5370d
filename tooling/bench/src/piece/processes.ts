/** Timing whole processes against each other. @module */
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Row } from '../report.ts';

const STOWAGE = fileURLToPath(new URL('../../../../packages/cli/bin/stowage.js', import.meta.url));

/** Returns what the program printed. */
export function execute(program: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): string {
  return execFileSync(program, args, {
    env: { ...process.env, ...env },
    encoding: 'utf8',
    // Warnings are not shown. The error of a program that fails has what it printed.
    stdio: 'pipe',
    maxBuffer: 2 ** 26,
  });
}

/** Runs the command with `--json`, and returns its report. */
export function stowage<Report>(args: readonly string[], env?: NodeJS.ProcessEnv): Report {
  return JSON.parse(execute(process.execPath, [STOWAGE, ...args, '--json'], env));
}

export function secondsFor(run: () => unknown): number {
  const start = performance.now();
  run();
  return (performance.now() - start) / 1000;
}

/**
 * The runs take turns, so that a change in the machine's speed reaches all of them. Returns the least seconds
 * of each, because other programs on a shared machine can only add time.
 */
export function timeInTurns<Name extends string>(
  runs: Record<Name, () => unknown>,
  afterEach = (): void => {},
): Record<Name, number> {
  const timed = Object.entries<() => unknown>(runs).map(([name, run]) => ({
    name,
    run,
    times: [] as number[],
  }));
  for (let round = 0; round < 5; round++) {
    for (const { run, times } of timed) {
      times.push(secondsFor(run));
      afterEach();
    }
  }
  const fastest = timed.map(({ name, times }) => [name, Math.min(...times)]);
  return Object.fromEntries(fastest);
}

/** Compares two rates, in bytes a second. `target` is the least ratio. */
export function rateRow(work: string, ours: number, peer: number, peerName: string, target: number): Row {
  const format = (rate: number): string => `${Math.round(rate / 1e6).toLocaleString('en')} MB/s`;
  return {
    work,
    ours: format(ours),
    peer: `${format(peer)} (${peerName})`,
    ratio: `${(ours / peer).toFixed(2)}×`,
    target: `${target}×`,
    result: ours / peer >= target ? 'met' : 'missed',
  };
}

export function skippedRow(work: string, target: number, reason: string): Row {
  return { work, ours: reason, target: `${target}×`, result: 'skipped' };
}
