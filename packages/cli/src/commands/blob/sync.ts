import { type ClockOptions, createPeer, type SyncResult, syncBlob } from '@x/ddrp-blob';
import { openStore } from '@x/ddrp-blob/node';
import { describeValue, isStowageError, type StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { formatSize, table } from '../../shell/format.ts';
import { findOwner, NEEDS_OWNER, type OwnerFlags, storedKey } from './ownership.ts';

interface SyncFlags extends OwnerFlags, ClockOptions {
  readonly name?: string;
  readonly rateLimit: boolean;
}

type Outcome =
  | ({ name: string; timestamp: number; root: Uint8Array } & Omit<SyncResult, 'header'>)
  | { name: string; status: 'failed'; error: { code: string; message: string } };

export async function sync(context: Context, from: string, to: string, flags: SyncFlags): Promise<Report> {
  const source = await openStore(from, { profile: flags.profile, create: false });
  const target = await openStore(to, { profile: source.profile });
  const given = await findOwner(context, flags, source.profile);
  const peer = createPeer(source);
  const { rateLimit, maxFutureSeconds } = flags;

  async function syncOne(name: string): Promise<Outcome> {
    // Never the source's own key: whoever made that store could have put any there.
    const owner = given ?? (await storedKey(target, name));
    if (owner === undefined) throw usageError(`${to} does not know the owner yet: ${NEEDS_OWNER}`);
    const options = { owner, rateLimit, maxFutureSeconds, onProgress: context.onProgress };
    const { header, ...result } = await syncBlob(peer, target, name, options);
    return { name, timestamp: header.timestamp, root: header.root, ...result };
  }

  const blobs: Outcome[] = [];
  for (const name of flags.name === undefined ? await source.names() : [flags.name]) {
    try {
      blobs.push(await syncOne(name));
    } catch (error) {
      // One name's failure does not hold the others back.
      if (!isStowageError(error)) throw error;
      blobs.push({ name, status: 'failed', error: { code: error.code, message: inTermsOfFlags(error) } });
    }
  }
  return report(context, blobs);
}

function inTermsOfFlags({ code, message }: StowageError): string {
  if (code === 'RATE_LIMITED') return `${message} (--no-rate-limit accepts it)`;
  return message.replace('maxFutureSeconds', '--max-future-seconds');
}

function report(context: Context, blobs: readonly Outcome[]): Report {
  const [failure, ...further] = blobs.flatMap((blob) =>
    blob.status === 'failed'
      ? { ...blob.error, message: `${describeValue(blob.name)}: ${blob.error.message}` }
      : [],
  );
  for (const { code, message } of further) context.warn(`${message} [${code}]`);
  const total = (key: 'bytesSent' | 'bytesReceived' | 'sectorBytes'): number =>
    blobs.reduce((sum, blob) => sum + (blob.status === 'failed' ? 0 : blob[key]), 0);
  const rows = blobs.map((blob) =>
    blob.status === 'failed'
      ? [blob.name, blob.status]
      : [
          blob.name,
          blob.status,
          blob.changed.length,
          formatSize(blob.sectorBytes),
          formatSize(blob.bytesSent + blob.bytesReceived),
        ],
  );
  return {
    json: {
      blobs,
      bytesSent: total('bytesSent'),
      bytesReceived: total('bytesReceived'),
      sectorBytes: total('sectorBytes'),
    },
    text: () => table(['name', 'status', '>sectors', '>data', '>moved'], rows),
    failure,
  };
}
