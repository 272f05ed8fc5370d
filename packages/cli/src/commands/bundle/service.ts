/** `bundle upload`, `status` and `account`. @module */
import { basename } from 'node:path';
import {
  type BundleRecord,
  createServiceClient,
  createSigner,
  quoteUpload,
  type ServiceClient,
  type UploadLimits,
} from '@x/gf-bundle/service';
import { describeValue, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { type ConfirmFlags, confirmSpending } from '../../shell/confirm.ts';
import { usageError } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { isStream, isUrl } from '../../shell/input.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { countEntries } from './describe.ts';
import { withBundle } from './input.ts';

interface ServiceFlags {
  readonly rpc: string;
  readonly timeout?: number;
}

interface BucketFlags extends ServiceFlags {
  readonly bucket: string;
  readonly wait?: boolean;
  readonly maxWait?: number;
}

interface UploadFlags extends BucketFlags, UploadLimits, KeyFlags, ConfirmFlags {
  readonly name?: string;
}

export async function upload(context: Context, argument: string, flags: UploadFlags): Promise<Report> {
  if (isUrl(argument)) throw usageError('the bundle to upload must be a file, or - for stdin');
  if (flags.name === undefined && (await isStream(argument))) throw usageError('a stream needs --name');
  const { bucket, name = basename(argument), timeout } = flags;
  const signer = createSigner(await readKey(flags));
  const service = createServiceClient(flags.rpc, { signer, timeout });
  const options = { maxSize: flags.maxSize, onProgress: context.onProgress };

  const { sent, ...uploaded } = await withBundle(argument, {}, async (bundle) => {
    const { files, size, chargedSize, warnings } = await quoteUpload(bundle, options);
    for (const warning of warnings) context.warn(warning);
    const quote = fields({
      upload: `${bucket}/${name} (${countEntries(files)}, ${formatSize(size)}), which anyone can read`,
      cost: `a fee to create it, and storage of ${formatSize(chargedSize)} for as long as it is kept`,
      payer: signer.address,
    });
    await confirmSpending(quote, flags);
    return service.uploadBundle(bucket, name, bundle, options);
  });
  if (!sent) context.warn('the service has this bundle already, so nothing was sent');
  return describeRecord(flags.wait ? await waitForSeal(context, service, name, flags) : uploaded, { sent });
}

export async function status(context: Context, name: string, flags: BucketFlags): Promise<Report> {
  const service = createServiceClient(flags.rpc, { timeout: flags.timeout });
  const record = await (flags.wait
    ? waitForSeal(context, service, name, flags)
    : service.queryBundle(flags.bucket, name));
  if (record !== undefined) return describeRecord(record);
  throw new StowageError('BUNDLE_NOT_FOUND', `${flags.bucket} has no bundle ${describeValue(name)}`);
}

export async function account(
  _context: Context,
  address: string | undefined,
  flags: ServiceFlags & KeyFlags,
): Promise<Report> {
  const owner = address?.trim() ?? createSigner(await readKey(flags)).address;
  const bundler = await createServiceClient(flags.rpc, { timeout: flags.timeout }).bundlerAccount(owner);
  return { json: { owner, bundler }, text: () => fields({ owner, bundler }) };
}

function waitForSeal(
  { warn }: Context,
  service: ServiceClient,
  name: string,
  flags: BucketFlags,
): Promise<BundleRecord> {
  function onStatus({ status, lastError }: BundleRecord): void {
    if (lastError !== '') warn(`the service's last submission failed: ${lastError}`);
    if (status !== 'sealed' && process.stderr.isTTY) process.stderr.write(`\r\x1b[K${status}; waiting\n`);
  }
  return service.waitUntilSealed(flags.bucket, name, { maxWait: flags.maxWait, onStatus });
}

function describeRecord(record: BundleRecord, extra: object = {}): Report {
  const { bucket, name, status, files, size, lastError } = record;
  return {
    json: { ...record, ...extra },
    text: () =>
      fields({
        bundle: `${bucket}/${name} (${countEntries(files)}, ${formatSize(size)})`,
        status: status === 'sealed' ? status : `${status} (only sealed means stored)`,
        'last error': lastError || undefined,
      }),
  };
}
