/** Finding a blob in a store, and `blob list` and `blob remove`. @module */
import { type BlobVersion, type ProfileOptions, parseName } from '@x/ddrp-blob';
import { type HttpPeer, openHttpPeer } from '@x/ddrp-blob/http';
import { type DirectoryStore, openStore } from '@x/ddrp-blob/node';
import { describeValue, formatHex, isStowageError, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { failureJson, usageError } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { isUrl, noteInput } from '../../shell/input.ts';
import { formatTime, type HeaderFlags } from './headers.ts';
import { explain } from './hints.ts';
import type { OwnerFlags } from './ownership.ts';

export async function list(context: Context, directory: string, flags: ProfileOptions): Promise<Report> {
  const store = await openExisting(directory, flags);
  const damaged: { name?: string; file?: string; error: StowageError }[] = [];
  const blobs = [];
  const rows: string[][] = [];
  for (const name of await store.names({ onDamaged: (file, error) => damaged.push({ file, error }) })) {
    try {
      const version = await store.load(name);
      if (version === undefined) continue;
      const { timestamp, root } = version.header;
      const { usedSize } = version.blob;
      blobs.push({ name, timestamp, root, publicKey: version.publicKey, usedSize });
      rows.push([name, formatTime(timestamp), formatSize(usedSize), formatHex(root)]);
    } catch (error) {
      if (!isStowageError(error)) throw error;
      damaged.push({ name, error: explain(error) });
    }
  }
  for (const { name } of damaged) if (name !== undefined) rows.push([name, 'damaged']);
  const failures = damaged.map((item) => ({ ...item, error: failureJson(item.error) }));
  for (const { error } of failures.slice(1)) context.warn(`${error.message} [${error.code}]`);
  return {
    json: { profile: store.profile, blobs, damaged: failures.length > 0 ? failures : undefined },
    text: () => table(['name', 'signed', '>used', 'root'], rows),
    failure: damaged[0]?.error,
  };
}

export async function remove(
  context: Context,
  directory: string,
  argument: string | undefined,
  flags: HeaderFlags & { readonly force?: boolean },
): Promise<Report> {
  const name = argument ?? flags.name;
  if (name === undefined || name !== (flags.name ?? name)) throw usageError('give the one name to remove');
  const store = await openExisting(directory, flags);
  const removed = await store.remove(name, { force: flags.force });
  if (parseName(name, store).label !== undefined) {
    context.note('The subdomain keeps its partition until its owner runs "blob delegate --remove".');
  }
  return { json: { removed }, text: () => fields({ removed: removed.join(', ') }) };
}

/** Opens a store to read from. No output can then replace one of its files. */
export function openExisting(directory: string, { profile }: ProfileOptions): Promise<DirectoryStore> {
  noteInput(directory);
  return openStore(directory, { profile, create: false });
}

export function openSource(
  store: string,
  { profile, timeout }: OwnerFlags,
): Promise<DirectoryStore | HttpPeer> {
  return isUrl(store) ? openHttpPeer(store, { profile, timeout }) : openExisting(store, { profile });
}

/** `--name`, or else the one name that a store has. */
export async function chooseName(store: { names(): Promise<string[]> }, flags: HeaderFlags): Promise<string> {
  if (flags.name !== undefined) return flags.name;
  const names = await store.names();
  if (names.length === 1) return names[0] as string;
  if (names.length === 0) throw usageError('the store has no names yet, so give one with --name');
  const first = names.slice(0, 5).map(describeValue).join(', ');
  const listed = `${count(names.length, 'name')} (${first}${names.length > 5 ? ', …' : ''})`;
  throw usageError(`the store has ${listed}, so say which one with --name`);
}

/** A version that is intact and signed by its stored key, whoever owns the name now. */
export async function loadStored(directory: string, { name, profile }: HeaderFlags): Promise<BlobVersion> {
  if (name === undefined) throw usageError(`say which blob of ${directory} with --name`);
  const version = await (await openExisting(directory, { profile })).load(name);
  if (version !== undefined) return version;
  throw new StowageError('BLOB_NOT_FOUND', `${directory} has no version of ${describeValue(name)}`);
}
