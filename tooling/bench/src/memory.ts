/** The peak resident memory of the `stowage` command. @module */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Row } from './report.ts';

export const STOWAGE: string = fileURLToPath(
  new URL('../../../packages/cli/bin/stowage.js', import.meta.url),
);
export const PROBE: string = new URL('memory-probe.js', import.meta.url).href;

/** Runs `stowage` with `args`. The target is to stay under `limit` MB. */
export function measureMemory(work: string, args: readonly string[], limit = 200): Row {
  const { status, stderr, output } = spawnSync(process.execPath, ['--import', PROBE, STOWAGE, ...args], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`stowage ${args.join(' ')} ended with status ${status}:\n${stderr}`);
  return memoryRow(work, Number.parseInt(output[3] ?? '', 10), limit);
}

/** `limit` is in MB. */
export function memoryRow(work: string, bytes: number, limit = 200): Row {
  const megabytes = bytes / 1e6;
  const result = megabytes < limit ? 'met' : 'missed';
  return { work, ours: `${megabytes.toFixed(0)} MB`, target: `under ${limit} MB`, result };
}
