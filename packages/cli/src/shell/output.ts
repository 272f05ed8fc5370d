import { fstatSync, statSync } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import type { ByteSink } from '@x/primitives';
import { withFileErrors, writeFileAtomic } from '@x/primitives/node';
import { scratchPath, streamInput } from './input.ts';
import type { OutputFlags } from './options.ts';

/** Names of descriptors that the shell has opened already, such as `/dev/stderr` and `/dev/fd/3`. */
const DESCRIPTOR = /^\/(?:dev\/std(?:out|err)|(?:dev|proc\/self)\/fd\/\d+)$/;

/** Whether `path` is another name for stdout: `/dev/stdout`, a link to it, or the file that it is redirected to. */
export function isStdout(path: string | undefined): boolean {
  if (path === undefined || path === '-') return false;
  if (DESCRIPTOR.test(path) && /\/(stdout|1)$/.test(path)) return true;
  try {
    const [named, stdout] = [statSync(path, { bigint: true }), fstatSync(1, { bigint: true })];
    // In `-o /dev/null >/dev/null`, nothing can be mixed up.
    if (named.isCharacterDevice() && !process.stdout.isTTY) return false;
    return named.ino !== 0n && named.ino === stdout.ino && named.dev === stdout.dev;
  } catch {
    return false;
  }
}

/**
 * Runs a writer and sends its output to `-o`. Nothing appears there unless the writer succeeds. Output for
 * stdout, a pipe or a device cannot be taken back, so it is held in a scratch file until then.
 */
export async function writeOutput<T>(
  { output, force }: OutputFlags,
  write: (sink: ByteSink) => Promise<T>,
): Promise<T> {
  if (output !== '-' && !DESCRIPTOR.test(output) && !(await isPipeOrDevice(output)))
    return writeFileAtomic(output, write, { overwrite: force });
  const held = await scratchPath();
  const result = await writeFileAtomic(held, write, { sync: false });
  await (output === '-'
    ? copyToStdout(held)
    : withFileErrors('write', output, () => writeFile(output, streamInput(held), { flag: 'a' })));
  return result;
}

async function isPipeOrDevice(path: string): Promise<boolean> {
  const stats = await stat(path).catch(() => undefined);
  return stats !== undefined && (stats.isFIFO() || stats.isCharacterDevice());
}

async function copyToStdout(path: string): Promise<void> {
  // A failed write ends the process through stdout's error handler.
  for await (const chunk of streamInput(path)) await new Promise((done) => process.stdout.write(chunk, done));
}
