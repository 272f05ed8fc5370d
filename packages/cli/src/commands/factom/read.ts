/** `factom get`, `verify`, `export` and `info`. @module */
import { exportStore, readStore, readStoreInfo, readStoreRange, verifyStore } from '@x/factom-datastore';
import type { Context, Report } from '../../shell/command.ts';
import { count } from '../../shell/format.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { reportStore } from './describe.ts';
import { type StoreFlags, withStore } from './sources.ts';

interface GetFlags extends StoreFlags, OutputFlags {
  readonly offset?: number;
  readonly length?: number;
}

const VERIFIED = 'against the data hash';

export async function get(context: Context, store: string | undefined, flags: GetFlags): Promise<Report> {
  const read = flags.offset === undefined && flags.length === undefined ? readStore : readStoreRange;
  const options = { ...flags, onProgress: context.onProgress };
  const found = await writeOutput(flags, (sink) =>
    withStore(store, flags, (lookup, reference) => read(lookup, reference, sink, options)),
  );
  const verified = found.verified
    ? VERIFIED
    : "no: a range is checked against the store's index, but not against the data hash";
  return reportStore(context, found, {}, { verified, written: flags.output });
}

export async function verify(
  context: Context,
  store: string | undefined,
  flags: StoreFlags,
): Promise<Report> {
  const options = { ...flags, onProgress: context.onProgress };
  const found = await withStore(store, flags, (lookup, reference) => verifyStore(lookup, reference, options));
  const note =
    flags.rpc &&
    'this does not prove that the entries are in blocks yet; "factom publish --wait" checks that';
  return reportStore(context, found, { status: 'valid' }, { verified: VERIFIED, note });
}

export async function exportArchive(
  context: Context,
  store: string | undefined,
  flags: StoreFlags & OutputFlags,
): Promise<Report> {
  const options = { ...flags, onProgress: context.onProgress };
  const found = await writeOutput(flags, (sink) =>
    withStore(store, flags, (lookup, reference) => exportStore(lookup, reference, sink, options)),
  );
  return reportStore(context, found, { verified: true }, { verified: VERIFIED, written: flags.output });
}

export async function info(context: Context, store: string | undefined, flags: StoreFlags): Promise<Report> {
  const found = await withStore(store, flags, (lookup, reference) => readStoreInfo(lookup, reference, flags));
  const layout = `${count(found.blockCount, 'block')}, ${count(found.indexEntryCount, 'index entry', 'index entries')}`;
  return reportStore(
    context,
    found,
    { verified: false },
    { layout, verified: 'no: only the first entry was read' },
  );
}
