/** `bundle status` and `bundle account`, and what they share with `bundle upload`. @module */
import {
  type BundleRecord,
  createServiceClient,
  createSigner,
  type ServiceClient,
} from '@x/gf-bundle/service';
import { describeValue, isStowageError, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { withHint } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { countEntries } from './describe.ts';

interface ServiceFlags {
  readonly rpc: string;
  readonly timeout?: number;
}

export interface BucketFlags extends ServiceFlags {
  readonly bucket: string;
  readonly wait?: boolean;
  readonly maxWait?: number;
}

/** The library's advice names functions. Here it names commands, by the error's `details.reason`. */
const HINTS: Readonly<Record<string, string>> = {
  'missing-grant': '"stowage bundle account" shows the account that needs your grants',
  'needs-split': '"stowage bundle pack --split" writes several bundles that fit',
  'cannot-compare': 'once it is sealed, "stowage bundle audit" compares every byte; or choose another --name',
};

export function withCommandHint(error: unknown): unknown {
  const hint = isStowageError(error) && HINTS[String(error.details.reason)];
  return hint ? withHint(error, hint) : error;
}

export async function status(context: Context, name: string, flags: BucketFlags): Promise<Report> {
  const service = createServiceClient(flags.rpc, { timeout: flags.timeout });
  const record = await (flags.wait
    ? waitForSeal(context, service, name, flags)
    : service.queryBundle(flags.bucket, name));
  if (record !== undefined) return { json: record, text: () => describeRecord(record) };
  throw new StowageError('BUNDLE_NOT_FOUND', `${flags.bucket} has no bundle ${describeValue(name)}`);
}

export async function account(
  _context: Context,
  address: string | undefined,
  flags: ServiceFlags & KeyFlags,
): Promise<Report> {
  const owner = address?.trim() ?? createSigner(await readKey(flags)).address;
  const bundler = await createServiceClient(flags.rpc, { timeout: flags.timeout }).bundlerAccount(owner);
  const advice = [
    'Before the first upload, the owner must give the bundler two grants on chain:',
    'the right to create objects in the bucket, and an allowance for its fees.',
    'The README of @x/gf-bundle has a script that sends both.',
  ];
  return { json: { owner, bundler }, text: () => [...fields({ owner, bundler }), '', ...advice] };
}

export function waitForSeal(
  context: Context,
  service: ServiceClient,
  name: string,
  flags: BucketFlags,
): Promise<BundleRecord> {
  function onStatus({ status, lastError }: BundleRecord): void {
    if (lastError !== '')
      context.warn(`the service's last attempt to put ${name} on chain failed: ${lastError}`);
    if (status !== 'sealed' && process.stderr.isTTY)
      context.note(`${name} is ${status}; waiting until it is sealed`);
  }
  return service.waitUntilSealed(flags.bucket, name, { maxWait: flags.maxWait, onStatus }).catch((error) => {
    throw withCommandHint(error);
  });
}

export function describeRecord({ bucket, name, status, files, size, lastError }: BundleRecord): string[] {
  return fields({
    bundle: `${bucket}/${name} (${countEntries(files)}, ${formatSize(size)})`,
    status: status === 'sealed' ? status : `${status} (it is stored only once it is sealed)`,
    'last error': lastError || undefined,
  });
}
