/** `blob get` and `blob read`. @module */
import { createMemoryReplica, getFile, holdsFile, parseName, readBlob, syncBlob } from '@x/ddrp-blob';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count } from '../../shell/format.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { type HeaderFlags, reportVerified } from './headers.ts';
import { NEEDS_OWNER } from './hints.ts';
import { findOwner, type OwnerFlags } from './ownership.ts';
import { chooseName, loadStored, openSource } from './stores.ts';

interface ReadFlags extends OwnerFlags, HeaderFlags, OutputFlags {
  readonly offset?: number;
  readonly length?: number;
}

export async function get(context: Context, store: string, flags: ReadFlags): Promise<Report> {
  const file = await getFile(...(await locate(context, store, flags)));
  await writeOutput(flags, async (sink) => sink(file.content));
  const size = file.content.length;
  return reportVerified(file, flags, { size }, { size: count(size, 'byte') });
}

export async function read(context: Context, store: string, flags: ReadFlags): Promise<Report> {
  const verified = await readBlob(...(await locate(context, store, flags)));
  const { blob, firstByte } = verified;
  const offset = flags.offset ?? firstByte;
  const length = flags.length ?? Math.max(0, blob.usedSize - offset);
  if (flags.length === undefined && holdsFile(blob, firstByte)) {
    context.warn(
      'this blob holds a file, and its raw bytes include a header and lengths; "blob get" saves the file alone',
    );
  }
  await writeOutput(flags, async (sink) => sink(blob.read(offset, length)));
  const end = flags.length === undefined ? ', through the last that is not zero' : '';
  const summary = { read: `${count(length, 'byte')} at offset ${offset}${end}` };
  return reportVerified(verified, flags, { offset, length }, summary);
}

/** Returns the arguments for `readBlob` or `getFile`. A store at a URL is synced into memory first. */
export async function locate(
  context: Context,
  store: string,
  flags: OwnerFlags & HeaderFlags,
): Promise<Parameters<typeof readBlob>> {
  const source = await openSource(store, flags);
  const owner = await findOwner(context, flags, source.profile);
  const name = await chooseName(source, flags);
  const { topLevel } = parseName(name, source);
  if ('load' in source) {
    // Without a flag, go by the key that the store last accepted for the top-level name.
    return [source, name, { owner: owner ?? (await loadStored(store, { name: topLevel })).publicKey }];
  }
  if (owner === undefined) throw usageError(`a download has to be verified, so ${NEEDS_OWNER}`);
  const replica = createMemoryReplica(source);
  const options = { owner, timeout: flags.timeout, onProgress: context.onProgress };
  for (const each of new Set([topLevel, name])) await syncBlob(source, replica, each, options);
  return [replica, name, { owner }];
}
