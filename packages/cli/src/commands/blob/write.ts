/** `blob put` and `blob write`. @module */
import {
  BLOB_LIMITS,
  type ClockOptions,
  holdsFile,
  type Profile,
  putFile,
  type SparseBlob,
  sealHash,
  type WriteOptions,
  type WriteResult,
  writeBlob,
} from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { formatHex, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields } from '../../shell/format.ts';
import { headerFields, type SignFlags, signOptionsOf } from './headers.ts';
import { readPublicInput } from './input.ts';
import { findOwner, type OwnerFlags } from './ownership.ts';
import { chooseName } from './stores.ts';

export interface EditFlags extends SignFlags, OwnerFlags, ClockOptions {}

interface WriteFlags extends EditFlags {
  readonly offset?: number;
  readonly append?: boolean;
  readonly replace?: boolean;
}

type PutFlags = Omit<WriteFlags, 'name'> & { readonly name?: string };

export async function put(context: Context, path: string, file: string, flags: PutFlags): Promise<Report> {
  const store = await openStore(path, { profile: flags.profile });
  const name = await chooseName(store, flags);
  const { append } = flags;
  const options = await writeOptionsOf(context, { ...flags, name }, store.profile);
  const content = await readPublicInput(context, file, options);
  const result = await putFile(store, name, content, { ...options, append });
  warnAboutVersion(context, result, append ? 'kept' : 'dropped');
  const { size } = result;
  return report(result, { size }, `a file of ${count(size, 'byte')}`);
}

export async function write(
  context: Context,
  path: string,
  file: string,
  flags: WriteFlags,
): Promise<Report> {
  const store = await openStore(path, { profile: flags.profile });
  const options = await writeOptionsOf(context, flags, store.profile);
  const data = await readPublicInput(context, file, options, 'LIMIT_EXCEEDED');
  let offset = 0;

  function edit(blob: SparseBlob, firstByte: number): void {
    offset = flags.offset ?? (flags.append ? Math.max(firstByte, blob.usedSize) : firstByte);
    if (offset < firstByte) {
      const message = `the signer's data starts at byte ${firstByte}, and --offset is ${offset}`;
      throw new StowageError('OUTSIDE_PARTITION', message);
    }
    if (holdsFile(blob, firstByte)) {
      throw usageError(
        'raw bytes would damage the file in this blob; use "blob put", or --replace to discard the file',
      );
    }
    blob.write(offset, data);
  }

  const result = await writeBlob(store, flags.name, edit, { ...options, replace: flags.replace });
  warnAboutLength(context, data, flags);
  warnAboutVersion(context, result, flags.replace ? 'dropped' : 'kept');
  return report(result, { offset, length: data.length }, `${count(data.length, 'byte')} at offset ${offset}`);
}

export async function writeOptionsOf(
  context: Context,
  flags: EditFlags,
  profile: Profile,
): Promise<WriteOptions & { readonly profile: Profile }> {
  const signing = await signOptionsOf(context, flags);
  const owner = await findOwner(context, flags, profile);
  return { ...signing, owner, profile, maxFutureSeconds: flags.maxFutureSeconds };
}

function warnAboutLength(context: Context, data: Uint8Array, { offset }: WriteFlags): void {
  const zeros = data.length - 1 - data.findLastIndex((byte) => byte !== 0);
  const remedy = '"blob put" and "blob get" keep a file exactly';
  if (zeros > 0) {
    const loss = '"blob read" drops them unless you give --length, and --append writes over them';
    context.warn(`the data ends in ${count(zeros, 'zero byte')}: ${loss}; ${remedy}`);
  } else if (offset === undefined) context.warn(`a raw write does not record the data's length; ${remedy}`);
}

/** @param oldData what the write did with the version before it. */
export function warnAboutVersion(context: Context, result: WriteResult, oldData: 'kept' | 'dropped'): void {
  const { header, previous, formerKey, partitions } = result;
  const isTooSoon = previous && header.timestamp - previous.timestamp < BLOB_LIMITS.minSecondsBetweenVersions;
  if (header.profile === 'pip3' && isTooSoon) {
    context.warn(
      'replicas that have the previous version will need --no-rate-limit to take this one, because it is less than an hour newer',
    );
  }
  if (formerKey === undefined) return;
  const change = `${header.name} was signed by another key, ${formatHex(formerKey)}`;
  const labels = partitions.map(({ name }) => name).join(', ');
  if (oldData === 'dropped') context.warn(`${change}; its data and any delegations were dropped`);
  else if (labels === '') context.warn(`${change}; its data was kept, and your key now signs it`);
  else context.warn(`${change}; your key now signs its data, and the delegations to ${labels}`);
}

function report({ header, publicKey, changed, formerKey }: WriteResult, json: object, wrote: string): Report {
  return {
    json: { ...header, sealHash: sealHash(header), publicKey, formerKey, ...json, changed },
    text: () =>
      fields({ wrote: `${wrote}; ${count(changed.length, 'sector')} changed`, ...headerFields(header) }),
  };
}
