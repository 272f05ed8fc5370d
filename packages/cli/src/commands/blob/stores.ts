/** Finding a blob in a store, and `blob list` and `blob remove`. @module */
import { stat } from 'node:fs/promises';
import { type BlobVersion, type ProfileOptions, parseName } from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { describeValue, formatHex, isStowageError, StowageError } from '@x/primitives';
import { withFileErrors } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { failureJson, usageError } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { formatTime, type HeaderFlags } from './headers.ts';
import { explain } from './hints.ts';

export async function list(
  context: Context,
  directory: string,
  { profile }: ProfileOptions,
): Promise<Report> {
  const store = await openStore(directory, { profile, create: false });
  const damaged: { name?: string; file?: string; error: StowageError }[] = [];
  const blobs = [];
  for (const name of await store.names({ onDamaged: (file, error) => damaged.push({ file, error }) })) {
    try {
      const version = await store.load(name);
      if (version === undefined) continue;
      const { header, blob, publicKey } = version;
      blobs.push({
        name,
        timestamp: header.timestamp,
        root: header.root,
        publicKey,
        usedSize: blob.usedSize,
      });
    } catch (error) {
      if (!isStowageError(error)) throw error;
      damaged.push({ name, error: explain(error) });
    }
  }
  for (const { error } of damaged.slice(1)) context.warn(`${failureJson(error).message} [${error.code}]`);
  const rows = [
    ...blobs.map((row) => [
      row.name,
      formatTime(row.timestamp),
      formatSize(row.usedSize),
      formatHex(row.root),
    ]),
    ...damaged.flatMap(({ name }) => (name === undefined ? [] : [[name, 'damaged']])),
  ];
  return {
    json: {
      profile: store.profile,
      blobs,
      damaged:
        damaged.length > 0 ? damaged.map((item) => ({ ...item, error: failureJson(item.error) })) : undefined,
    },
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
  const store = await openStore(directory, { profile: flags.profile, create: false });
  const removed = await store.remove(name, { force: flags.force });
  if (parseName(name, store).label !== undefined) {
    context.note('The subdomain keeps its partition until its owner runs "blob delegate --remove".');
  }
  return { json: { removed }, text: () => fields({ removed: removed.join(', ') }) };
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
  const version = await (await openStore(directory, { profile, create: false })).load(name);
  if (version === undefined) throw notFound(directory, name);
  return version;
}

export async function isDirectory(path: string): Promise<boolean> {
  return path !== '-' && (await withFileErrors('read', path, () => stat(path))).isDirectory();
}

export function notFound(directory: string, name: string): StowageError {
  return new StowageError('BLOB_NOT_FOUND', `${directory} has no version of ${describeValue(name)}`);
}
