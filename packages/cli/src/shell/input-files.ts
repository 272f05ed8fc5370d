import { realpath } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { type ListedFile, listFiles } from '@x/primitives/node';
import type { Context } from './command.ts';
import { usageError } from './exit.ts';
import { seekablePath } from './input.ts';

export interface InputFile extends ListedFile {
  /** As the user would know it. */
  readonly name: string;
}

/** Expands directories. What an earlier run left at `outputs` inside one is not taken as input. */
export async function listInputs(
  context: Context,
  paths: readonly string[],
  outputs: readonly (string | undefined)[] = [],
): Promise<InputFile[]> {
  const existing = await Promise.all(outputs.map((path) => path && realpath(path).catch(() => undefined)));
  const onSkip = (path: string, reason: string): void => context.warn(`skipped ${path}: ${reason}`);
  const inputs: InputFile[] = [];
  for (const argument of paths) {
    const path = await seekablePath(argument);
    const files = await listFiles(path, { onSkip });
    const base = await realpath(path);
    // An output directory that holds the input itself excludes nothing.
    const excluded = existing.filter((output) => output && !base.startsWith(output + sep));
    for (const file of files) {
      const real = join(base, file.relativePath);
      const isOutput = excluded.some(
        (output) => real === output || (output !== base && real.startsWith(output + sep)),
      );
      if (!isOutput) inputs.push({ ...file, name: file.relativePath === '' ? argument : file.path });
      else if (file.relativePath === '') throw usageError(`${argument} is both an input and the output`);
    }
  }
  return inputs;
}
