import { fstatSync, statSync } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { type ByteSink, chunksOf } from '@x/primitives';
import { withFileErrors, withFileSource, writeFileAtomic } from '@x/primitives/node';
import { inputPaths, scratchPath } from './input.ts';
import type { OutputFlags } from './options.ts';
import { progressLine } from './progress.ts';

/** Names of descriptors that the shell has opened already, such as `/dev/stderr` and `/dev/fd/3`. */
const DESCRIPTOR = /^\/(?:dev\/std(?:out|err)|(?:dev|proc\/self)\/fd\/\d+)$/;

/** Whether `path` is another name for stdout: `/dev/stdout`, a link to it, or the file that it is redirected to. */
export function isStdout(path: string | undefined): boolean {
  if (path === undefined || path === '-') return false;
  if (DESCRIPTOR.test(path) && /\/(stdout|1)$/.test(path)) return true;
  try {
    const [named, stdout] = [statSync(path, { bigint: true }), fstatSync(1, { bigint: true })];
    // `-o /dev/null >/dev/null` names the same device twice, but there the report cannot spoil the data.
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
    return writeFileAtomic(output, write, { overwrite: force, inputs: inputPaths });
  const held = await scratchPath();
  const result = await writeFileAtomic(held, write, { sync: false });
  // The output may be going to the terminal, which the progress line must then stay off.
  progressLine.clear();
  const onProgress =
    output === '-' && !process.stdout.isTTY ? progressLine.step('writing to stdout') : undefined;
  await withFileSource(held, (source) => {
    const chunks = chunksOf(source, { onProgress });
    return output === '-'
      ? copyToStdout(chunks)
      : withFileErrors('write', output, () => writeFile(output, chunks, { flag: 'a' }));
  });
  return result;
}

async function isPipeOrDevice(path: string): Promise<boolean> {
  const stats = await stat(path).catch(() => undefined);
  return stats !== undefined && (stats.isFIFO() || stats.isCharacterDevice());
}

export async function copyToStdout(chunks: AsyncIterable<Uint8Array>): Promise<void> {
  // A failed write ends the process through stdout's error handler.
  for await (const chunk of chunks) await new Promise((done) => process.stdout.write(chunk, done));
}
