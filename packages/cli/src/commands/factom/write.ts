/** The file and labels that make a store, and the commands that need nothing more: `pack` and `quote`. @module */
import { isArchive, quoteStore, type WriteOptions, writeStore } from '@x/factom-datastore';
import { type ByteSource, decodeText, isStowageError, type Progress, readRange } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { withHint } from '../../shell/exit.ts';
import { isStream, readSmallInput, seekablePath } from '../../shell/input.ts';
import { listInputs } from '../../shell/input-files.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { reportStore } from './describe.ts';

export interface WriteFlags extends Pick<WriteOptions, 'namespace' | 'maxSize' | 'backend'> {
  readonly metadata?: string;
  readonly metadataFile?: string;
  readonly compress?: WriteOptions['compression'];
}

export async function pack(context: Context, file: string, flags: WriteFlags & OutputFlags): Promise<Report> {
  const options = await writeOptionsOf(flags);
  const store = await writeOutput(flags, (sink) =>
    withData(context, file, (data) =>
      writeStore(data, sink, { ...options, onProgress: showPasses(context, data) }),
    ),
  );
  return reportStore(context, store, { written: flags.output });
}

export async function quote(context: Context, file: string, flags: WriteFlags): Promise<Report> {
  const options = await writeOptionsOf(flags);
  const store = await withData(context, file, (data) =>
    quoteStore(data, { ...options, onProgress: showPasses(context, data) }),
  );
  return reportStore(context, store);
}

export async function writeOptionsOf(flags: WriteFlags): Promise<WriteOptions> {
  const { namespace, metadata, metadataFile, compress: compression, maxSize, backend } = flags;
  const saved = metadataFile === undefined ? metadata : await readSmallInput(metadataFile);
  const metadataJson = saved === undefined ? undefined : decodeText(saved, 'the metadata');
  return { namespace, metadataJson, compression, maxSize, backend };
}

/** Opens the file, or saves stdin first, and passes it to `use`. */
export async function withData<T>(
  context: Context,
  file: string,
  use: (data: ByteSource) => Promise<T>,
): Promise<T> {
  return withFileSource(await seekablePath(file), async (data) => {
    // Listing the file prints the warning about names such as `.env`.
    if (!(await isStream(file))) await listInputs(context, [file], { nameRules: 'any' });
    if (isArchive(await readRange(data, 0, Math.min(data.size, 8)))) {
      context.warn(
        `${file} is already a Factom archive, and would be stored as it is; "factom get" extracts its data`,
      );
    }
    return use(data);
  }).catch((error) => {
    if (!isStowageError(error) || error.details.reason !== 'is-directory') throw error;
    throw withHint(error, 'a store holds one file, so put the folder into one first, such as with tar');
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
