/** `bundle status` and `bundle account`, and what they share with `bundle upload`. @module */
import { type BundleRecord, createServiceClient, createSigner, type WaitOptions } from '@x/gf-bundle/service';
import { describeValue, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { fields } from '../../shell/format.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { describeContents } from './describe.ts';

export interface BucketFlags extends KeyFlags {
  readonly rpc: string;
  readonly timeout?: number;
  readonly bucket: string;
  readonly wait?: boolean;
  readonly maxWait?: number;
}

export async function status(context: Context, name: string, flags: BucketFlags): Promise<Report> {
  const service = createServiceClient(flags.rpc, { timeout: flags.timeout });
  const record = await (flags.wait
    ? service.waitUntilSealed(flags.bucket, name, waitOptions(context, flags))
    : service.queryBundle(flags.bucket, name));
  if (record !== undefined) return { json: record, text: () => describeRecord(record) };
  throw new StowageError('BUNDLE_NOT_FOUND', `${flags.bucket} has no bundle ${describeValue(name)}`);
}

export async function account(_: Context, address: string | undefined, flags: BucketFlags): Promise<Report> {
  const owner = address?.trim() ?? createSigner(await readKey(flags)).address;
  const bundler = await createServiceClient(flags.rpc, { timeout: flags.timeout }).bundlerAccount(owner);
  const advice = [
    'Before the first upload, the owner must give the bundler two grants on chain:',
    'the right to create objects in the bucket, and an allowance for its fees.',
    'The README of @x/gf-bundle has a script that sends both.',
  ];
  return { json: { owner, bundler }, text: () => [...fields({ owner, bundler }), '', ...advice] };
}

export function waitOptions({ warn, note }: Context, { maxWait }: BucketFlags): WaitOptions {
  function onStatus({ name, status, lastError }: BundleRecord): void {
    if (lastError !== '') warn(`the service's last attempt to put ${name} on chain failed: ${lastError}`);
    if (status !== 'sealed' && process.stderr.isTTY) note(`${name} is ${status}; waiting until it is sealed`);
  }
  return { maxWait, onStatus };
}

export function describeRecord({ bucket, name, status, files, size, lastError }: BundleRecord): string[] {
  return fields({
    bundle: describeContents(`${bucket}/${name}`, files, size),
    status: status === 'sealed' ? status : `${status} (it is stored only once it is sealed)`,
    'last error': lastError || undefined,
  });
}
