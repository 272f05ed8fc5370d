import { stat, writeFile } from 'node:fs/promises';
import type { ByteSink } from '@x/primitives';
import { withFileErrors, writeFileAtomic } from '@x/primitives/node';
import { scratchPath, streamInput } from './input.ts';
import type { OutputFlags } from './options.ts';

/**
 * Runs a writer into `-o`. Nothing appears there unless it succeeds: what is meant for stdout, a
 * pipe or a device waits in a scratch file, because it could not be taken back.
 */
export async function writeOutput<T>(
  { output, force }: OutputFlags,
  write: (sink: ByteSink) => Promise<T>,
): Promise<T> {
  if (output !== '-' && !(await isPipeOrDevice(output)))
    return writeFileAtomic(output, write, { overwrite: force });
  const held = await scratchPath();
  const result = await writeFileAtomic(held, write, { sync: false });
  await (output === '-'
    ? copyToStdout(held)
    : withFileErrors('write', output, () => writeFile(output, streamInput(held))));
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
