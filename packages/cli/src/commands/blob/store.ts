/** `blob write`, `blob read` and `blob list`. @module */
import { stat } from 'node:fs/promises';
import {
  type BlobVersion,
  blobSize,
  type ClockOptions,
  type ProfileOptions,
  readBlob,
  type SparseBlob,
  sealHash,
  type VerifiedBlob,
  type WriteResult,
  writeBlob,
} from '@x/ddrp-blob';
import { type BlobStore, openStore } from '@x/ddrp-blob/node';
import { describeValue, formatHex, StowageError } from '@x/primitives';
import { withFileErrors } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { readSmallInput } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { formatTime, type HeaderFlags, headerFields, type SignFlags, signOptionsOf } from './headers.ts';
import { describeKey, findOwner, keySourceOf, type OwnerFlags, storedKey } from './ownership.ts';

export interface EditFlags extends SignFlags, OwnerFlags, ClockOptions {}

interface WriteFlags extends EditFlags {
  readonly offset?: number;
  readonly append?: boolean;
  readonly replace?: boolean;
}

interface ReadFlags extends OwnerFlags, OutputFlags {
  readonly name: string;
  readonly offset?: number;
  readonly length?: number;
}

export async function write(
  context: Context,
  directory: string,
  file: string,
  flags: WriteFlags,
): Promise<Report> {
  const store = await openStore(directory, { profile: flags.profile });
  const data = await readSmallInput(file, blobSize(store.profile));
  let offset = 0;
  const result = await editStored(context, store, flags, (blob, firstByte) => {
    // An owner keeps its table. A subdomain drops everything, as its partition may have moved.
    if (flags.replace) blob.clear(flags.name.includes('.') ? 0 : firstByte);
    offset = flags.offset ?? (flags.append ? Math.max(firstByte, blob.usedSize) : firstByte);
    if (offset < firstByte) {
      const message = `the signer's data starts at byte ${firstByte}, and --offset is ${offset}`;
      throw new StowageError('OUTSIDE_PARTITION', message);
    }
    blob.write(offset, data);
  });
  const { header, publicKey, changed } = result;
  const wrote = `${count(data.length, 'byte')} at offset ${offset}; ${count(changed.length, 'sector')} changed`;
  return {
    json: { ...header, sealHash: sealHash(header), publicKey, offset, length: data.length, changed },
    text: () => fields({ wrote, ...headerFields(header) }),
  };
}

export async function editStored(
  context: Context,
  store: BlobStore,
  flags: EditFlags,
  edit: (blob: SparseBlob, firstByte: number) => unknown,
): Promise<WriteResult> {
  const result = await writeBlob(store, flags.name, edit, {
    ...(await signOptionsOf(flags)),
    owner: await findOwner(context, flags, store.profile),
    maxFutureSeconds: flags.maxFutureSeconds,
  });
  const { header, previous } = result;
  if (store.profile === 'pip3' && previous !== undefined && header.timestamp - previous.timestamp < 3600) {
    context.warn('replicas that hold the last version will refuse this one, stamped under an hour after it');
  }
  return result;
}

export async function read(context: Context, directory: string, flags: ReadFlags): Promise<Report> {
  const { header, blob, publicKey, firstByte } = await readStored(context, directory, flags);
  const offset = flags.offset ?? firstByte;
  const length = flags.length ?? Math.max(0, blob.usedSize - offset);
  await writeOutput(flags, async (sink) => sink(blob.read(offset, length)));
  const keySource = keySourceOf(flags);
  const end = flags.length === undefined ? ', through the last that is not zero' : '';
  return {
    json: { ...header, publicKey, keySource, offset, length },
    text: () =>
      fields({
        read: `${count(length, 'byte')} at offset ${offset}${end}`,
        ...headerFields(header),
        key: describeKey(publicKey, keySource),
      }),
  };
}

export async function readStored(
  context: Context,
  directory: string,
  flags: OwnerFlags & { readonly name: string },
): Promise<VerifiedBlob> {
  const store = await openStore(directory, { profile: flags.profile, create: false });
  const owner = (await findOwner(context, flags, store.profile)) ?? (await storedKey(store, flags.name));
  if (owner === undefined) throw notFound(directory, flags.name);
  return readBlob(store, flags.name, { owner });
}

export async function list(_: Context, directory: string, { profile }: ProfileOptions): Promise<Report> {
  const store = await openStore(directory, { profile, create: false });
  const blobs = [];
  for (const name of await store.names()) {
    const { header, blob, publicKey } = await loadStored(directory, { name });
    blobs.push({ name, timestamp: header.timestamp, root: header.root, publicKey, usedSize: blob.usedSize });
  }
  const rows = blobs.map((row) => [
    row.name,
    formatTime(row.timestamp),
    formatSize(row.usedSize),
    formatHex(row.root),
  ]);
  return {
    json: { profile: store.profile, blobs },
    text: () => table(['name', 'signed', '>used', 'root'], rows),
  };
}

/** A version that is whole and signed by its stored key, whoever the owner is now. */
export async function loadStored(directory: string, { name, profile }: HeaderFlags): Promise<BlobVersion> {
  if (name === undefined) throw usageError(`say which blob of ${directory} with --name`);
  const version = await (await openStore(directory, { profile, create: false })).load(name);
  if (version === undefined) throw notFound(directory, name);
  return version;
}

export async function isDirectory(path: string): Promise<boolean> {
  return path !== '-' && (await withFileErrors('read', path, () => stat(path))).isDirectory();
}

function notFound(directory: string, name: string): StowageError {
  return new StowageError('BLOB_NOT_FOUND', `${directory} has no version of ${describeValue(name)}`);
}
