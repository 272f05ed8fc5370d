/** `factom pack` and `factom quote`. @module */
import { quoteStore, writeStore } from '@x/factom-datastore';
import type { Context, Report } from '../../shell/command.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { reportStore } from './describe.ts';
import { showPasses, withData } from './input.ts';
import { type WriteFlags, writeOptionsOf } from './options.ts';

export async function pack(context: Context, file: string, flags: WriteFlags & OutputFlags): Promise<Report> {
  const options = await writeOptionsOf(flags);
  const store = await writeOutput(flags, (sink) =>
    withData(context, file, (data) =>
      writeStore(data, sink, { ...options, onProgress: showPasses(context, data) }),
    ),
  );
  return reportStore(context, store, {}, { written: flags.output });
}

export async function quote(context: Context, file: string, flags: WriteFlags): Promise<Report> {
  const options = await writeOptionsOf(flags);
  const store = await withData(context, file, (data) =>
    quoteStore(data, { ...options, onProgress: showPasses(context, data) }),
  );
  return reportStore(context, store);
}
