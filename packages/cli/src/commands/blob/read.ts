/** `blob get` and `blob read`. @module */
import {
  createMemoryReplica,
  getFile,
  holdsFile,
  type OwnerSource,
  parseName,
  type Replica,
  readBlob,
  syncBlob,
  type VerifiedBlob,
} from '@x/ddrp-blob';
import { openHttpPeer } from '@x/ddrp-blob/http';
import { openStore } from '@x/ddrp-blob/node';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields } from '../../shell/format.ts';
import { isUrl } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { type HeaderFlags, headerFields } from './headers.ts';
import { NEEDS_OWNER } from './hints.ts';
import { describeKey, findOwner, keySourceOf, type OwnerFlags } from './ownership.ts';
import { chooseName, notFound } from './stores.ts';

interface SourceFlags extends OwnerFlags, HeaderFlags {}

interface ReadFlags extends SourceFlags, OutputFlags {
  readonly offset?: number;
  readonly length?: number;
}

interface Source {
  readonly replica: Replica;
  readonly name: string;
  readonly owner: OwnerSource;
}

export async function get(
  context: Context,
  store: string,
  flags: SourceFlags & OutputFlags,
): Promise<Report> {
  const { replica, name, owner } = await openSource(context, store, flags);
  const file = await getFile(replica, name, { owner });
  await writeOutput(flags, async (sink) => sink(file.content));
  const size = file.content.length;
  return report(file, flags, { size }, { size: count(size, 'byte') });
}

export async function read(context: Context, store: string, flags: ReadFlags): Promise<Report> {
  const verified = await readStored(context, store, flags);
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
  return report(
    verified,
    flags,
    { offset, length },
    { read: `${count(length, 'byte')} at offset ${offset}${end}` },
  );
}

export async function readStored(context: Context, store: string, flags: SourceFlags): Promise<VerifiedBlob> {
  const { replica, name, owner } = await openSource(context, store, flags);
  return readBlob(replica, name, { owner });
}

async function openSource(context: Context, store: string, flags: SourceFlags): Promise<Source> {
  if (isUrl(store)) return download(context, store, flags);
  const replica = await openStore(store, { profile: flags.profile, create: false });
  const name = await chooseName(replica, flags);
  // Without a flag, go by the key that the store last accepted for the top-level name.
  const owner =
    (await findOwner(context, flags, replica.profile)) ??
    (await replica.load(parseName(name, replica).topLevel))?.publicKey;
  if (owner === undefined) throw notFound(store, name);
  return { replica, name, owner };
}

async function download(context: Context, url: string, flags: SourceFlags): Promise<Source> {
  const { profile, timeout } = flags;
  const peer = await openHttpPeer(url, { profile, timeout });
  const owner = await findOwner(context, flags, peer.profile);
  if (owner === undefined) throw usageError(`a download has to be verified, so ${NEEDS_OWNER}`);
  const name = await chooseName(peer, flags);
  const replica = createMemoryReplica(peer);
  for (const each of new Set([parseName(name, peer).topLevel, name])) {
    await syncBlob(peer, replica, each, { owner, timeout, onProgress: context.onProgress });
  }
  return { replica, name, owner };
}

function report(
  { header, publicKey }: VerifiedBlob,
  flags: OwnerFlags,
  json: object,
  summary: Record<string, string>,
): Report {
  const keySource = keySourceOf(flags);
  return {
    json: { ...header, publicKey, keySource, ...json },
    text: () => fields({ ...summary, ...headerFields(header), key: describeKey(publicKey, keySource) }),
  };
}
