/** `factom pack` and `factom quote`. @module */
import { isArchive, quoteStore, writeStore } from '@x/factom-datastore';
import { type ByteSource, readRange } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { isStream, seekablePath } from '../../shell/input.ts';
import { listInputs } from '../../shell/input-files.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { reportStore } from './describe.ts';
import { type WriteFlags, writeOptionsOf } from './options.ts';

export async function pack(context: Context, file: string, flags: WriteFlags & OutputFlags): Promise<Report> {
  const options = await writeOptionsOf(context, flags);
  const store = await writeOutput(flags, (sink) =>
    withData(context, file, (data) => writeStore(data, sink, options)),
  );
  return reportStore(context, store, {}, { written: flags.output });
}

export async function quote(context: Context, file: string, flags: WriteFlags): Promise<Report> {
  const options = await writeOptionsOf(context, flags);
  return reportStore(context, await withData(context, file, (data) => quoteStore(data, options)));
}

export async function withData<T>(
  context: Context,
  file: string,
  use: (data: ByteSource) => Promise<T>,
): Promise<T> {
  return withFileSource(await seekablePath(file), async (data) => {
    // The file is listed only for the lister's warning about names such as `.env`.
    if (!(await isStream(file))) await listInputs(context, [file], { nameRules: 'any' });
    if (isArchive(await readRange(data, 0, Math.min(data.size, 8)))) {
      context.warn(
        `${file} is already a Factom archive, and would be stored as it is; "factom get" extracts its data`,
      );
    }
    return use(data);
  });
}
