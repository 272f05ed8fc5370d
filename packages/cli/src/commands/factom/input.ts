/** The file that `factom pack`, `quote` and `publish` turn into a store. @module */
import { stat } from 'node:fs/promises';
import { isArchive } from '@x/factom-datastore';
import { type ByteSource, type Progress, readRange, StowageError } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';
import type { Context } from '../../shell/command.ts';
import { withHint } from '../../shell/exit.ts';
import { isStream, seekablePath } from '../../shell/input.ts';
import { listInputs } from '../../shell/input-files.ts';

/** Opens the file, or saves stdin first, and passes it to `use`. */
export async function withData<T>(
  context: Context,
  file: string,
  use: (data: ByteSource) => Promise<T>,
): Promise<T> {
  const stats = file === '-' ? undefined : await stat(file).catch(() => undefined);
  if (stats?.isDirectory()) {
    const error = new StowageError('IO_ERROR', `cannot read ${file}: it is a directory`);
    throw withHint(error, 'a store holds one file, so put the folder into one first, such as with tar');
  }
  return withFileSource(await seekablePath(file), async (data) => {
    // Listing the file prints the warning about names such as `.env`.
    if (!(await isStream(file))) await listInputs(context, [file], { nameRules: 'any' });
    if (isArchive(await readRange(data, 0, Math.min(data.size, 8)))) {
      context.warn(
        `${file} is already a Factom archive, and would be stored as it is; "factom get" extracts its data`,
      );
    }
    return use(data);
  });
}

/** The library counts the bytes of all its passes over the file together. This shows each pass by itself. */
export function showPasses(context: Context, { size }: ByteSource): (progress: Progress) => void {
  const steps: ((progress: Progress) => void)[] = [];
  return ({ done, total = size }) => {
    const pass = Math.max(1, Math.ceil(done / size));
    steps[pass] ??= context.progress(`hashing, pass ${pass} of ${total / size}`);
    steps[pass]({ done: done - (pass - 1) * size, total: size });
  };
}
