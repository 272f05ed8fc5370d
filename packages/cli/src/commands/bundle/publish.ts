/** `bundle publish`, `bundle cancel` and `bundle delete`. @module */
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { openBundle } from '@x/gf-bundle';
import { listBundleFiles } from '@x/gf-bundle/node';
import {
  type BucketOptions,
  type BundleSource,
  createSigner,
  formatBnb,
  type Published,
  type PublishQuote,
  planCancel,
  planDelete,
  planPublish,
} from '@x/greenfield';
import { describeValue, escapeText, isStowageError } from '@x/primitives';
import { withFileSource, withFileSources } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import type { ConfirmFlags } from '../../shell/confirm.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { isStream, isUrl } from '../../shell/input.ts';
import { type ExcludeFlags, listingOptions } from '../../shell/input-files.ts';
import { withKeyGuard } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { publishPlan } from '../../shell/publish.ts';

interface ChainFlags extends KeyFlags, ConfirmFlags {
  readonly rpc: string;
  readonly bucket: string;
  readonly chainId?: string;
  readonly timeout?: number;
}

interface PublishFlags extends ChainFlags, ExcludeFlags {
  readonly name?: string;
  readonly createBucket?: boolean;
  readonly provider?: number;
  readonly private?: boolean;
  readonly readQuota?: number;
  readonly maxWait?: number;
}

const NETWORKS = new Map([
  ['greenfield_1017-1', 'mainnet'],
  ['greenfield_5600-1', 'testnet'],
]);
const STEPS_LEFT = { new: 'new', created: 'paid for, not sealed yet', sealed: 'stored already' };
const HINTS: Readonly<Record<string, string>> = {
  WRONG_NETWORK: '--chain-id says which chain you mean',
  BUCKET_NOT_FOUND: '--create-bucket creates it',
  OBJECT_SEALED: 'use "stowage bundle delete"',
};

export async function publish(context: Context, paths: string[], flags: PublishFlags): Promise<Report> {
  const { createBucket, provider, readQuota, maxWait } = flags;
  const options = await bucketOptions(context, flags);
  const visibility = flags.private ? 'private' : 'public';
  const onProgress = context.progress('hashing');
  let isWaiting = false;
  const uploading: Context = {
    ...context,
    onProgress(progress) {
      context.onProgress(progress);
      if (isWaiting || progress.done !== progress.total) return;
      isWaiting = true;
      context.note('Uploaded. Waiting for the chain to record the seal.');
    },
  };
  return withSources(context, paths, flags, async (sources) =>
    publishPlan(uploading, flags, {
      plan: await planPublish(sources, {
        ...options,
        createBucket,
        provider,
        visibility,
        readQuota,
        maxWait,
        onProgress,
      }),
      describe: describeQuote,
      report: (published) => describePublished(published, flags),
    }),
  ).catch(throwWithHint);
}

export async function remove(
  context: Context,
  how: 'cancel' | 'delete',
  name: string,
  flags: ChainFlags,
): Promise<Report> {
  const planRemoval = how === 'cancel' ? planCancel : planDelete;
  const done = how === 'cancel' ? 'cancelled' : 'deleted';
  const plan = await planRemoval(name, await bucketOptions(context, flags)).catch(throwWithHint);
  return publishPlan(context, flags, {
    plan,
    describe: ({ chainId, bucket, size, status, gasFee }) =>
      fields({
        network: describeChain(chainId),
        [how]: `${bucket}/${name} (${formatSize(size)}, ${status})`,
        gas: formatBnb(gasFee),
      }),
    report: ({ transaction }) => ({
      json: { bucket: flags.bucket, name, status: done, transaction },
      text: () => fields({ [done]: `${flags.bucket}/${name}`, transaction }),
    }),
  });
}

async function bucketOptions(context: Context, flags: ChainFlags): Promise<BucketOptions> {
  const { rpc, bucket, chainId, timeout } = flags;
  const signer = await withKeyGuard(context, flags, createSigner(await readKey(flags)));
  return { rpc, bucket, chainId, timeout, signer };
}

/** Finished bundles become an object each. Other paths are packed into one, as `bundle pack` would pack them. */
async function withSources<T>(
  context: Context,
  paths: readonly string[],
  flags: PublishFlags,
  use: (sources: BundleSource[]) => Promise<T>,
): Promise<T> {
  const bundles: string[] = [];
  for (const path of paths) if (await isBundle(path)) bundles.push(path);
  if (bundles.length === 0) {
    if (paths.length > 1 && flags.name === undefined)
      throw usageError('a bundle of several paths needs --name');
    const name = flags.name ?? `${basename(resolve(paths[0] as string))}.bundle`;
    return use([{ name, files: await listBundleFiles(paths, await listingOptions(context, flags)) }]);
  }
  if (bundles.length < paths.length)
    throw usageError(
      `${describeValue(bundles[0])} is a bundle and other paths are not; publish them separately`,
    );
  if (paths.length > 1 && flags.name !== undefined) throw usageError('--name can name only one bundle');
  if ((flags.exclude ?? flags.excludeFrom) !== undefined)
    throw usageError('nothing can be excluded from a finished bundle');
  return withFileSources(paths, (sources) =>
    use(sources.map((bundle, i) => ({ name: flags.name ?? basename(paths[i] as string), bundle }))),
  );
}

/** A file that is named like a bundle counts as one, so that a damaged bundle is refused and not packed again. */
async function isBundle(path: string): Promise<boolean> {
  if (isUrl(path) || (await isStream(path)))
    throw usageError(
      'what is published is read twice, so it must be files and folders, and not a pipe or a URL',
    );
  if (!(await stat(path)).isFile()) return false;
  if (path.endsWith('.bundle')) return true;
  try {
    await withFileSource(path, openBundle);
    return true;
  } catch (error) {
    if (isStowageError(error, 'INVALID_BUNDLE') || isStowageError(error, 'LIMIT_EXCEEDED')) return false;
    throw error;
  }
}

function describeQuote(quote: PublishQuote): string[] | undefined {
  if (quote.total === 0n) return undefined;
  const { objects, readQuota, readRent, lockedDays } = quote;
  const list = objects.map(
    ({ name, size, status }) => `${name} (${formatSize(size)}, ${STEPS_LEFT[status]})`,
  );
  return fields({
    network: describeChain(quote.chainId),
    account: quote.owner,
    bucket: `${quote.bucket}${quote.createsBucket ? ' (new)' : ''}, at ${quote.provider}`,
    [quote.visibility]: list.join(', '),
    gas: formatBnb(quote.gasFee),
    rent: `${formatBnb(quote.storageRent)} for ${lockedDays} days`,
    'read quota':
      readRent > 0n
        ? `${formatBnb(readRent)} for ${lockedDays} days of ${formatSize(readQuota)} a month`
        : undefined,
    total: formatBnb(quote.total),
  });
}

function describePublished(published: Published, { keyFile }: KeyFlags): Report {
  const { bucket, objects, transaction } = published;
  const access =
    published.visibility === 'public' ? [] : ['--private', ...(keyFile ? ['--key-file', keyFile] : [])];
  // The parts of a split folder are extracted together.
  const urlsByFolder = new Map<string, string[]>();
  for (const { name, url } of objects) {
    const folder = `restored-${name.replace(/(\.part-\d+)?(\.\w+)?$/, '')}`;
    urlsByFolder.set(folder, [...(urlsByFolder.get(folder) ?? []), url]);
  }
  const commands = [...urlsByFolder].map(([folder, urls]) =>
    ['stowage', 'bundle', 'extract', ...urls, '-o', folder, ...access].map(quoteForShell).join(' '),
  );
  return {
    json: published,
    isVerbatim: true,
    text: () => [
      ...objects.map(({ name, size }) => escapeText(`Stored ${bucket}/${name} (${formatSize(size)}).`)),
      transaction === undefined ? 'This run paid nothing.' : `Paid in transaction ${transaction}.`,
      'To get the files back:',
      ...commands.map((command) => `  ${escapeText(command)}`),
    ],
  };
}

function describeChain(chainId: string): string {
  return NETWORKS.has(chainId) ? `${NETWORKS.get(chainId)} (${chainId})` : chainId;
}

function quoteForShell(word: string): string {
  return /^[\w%:./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`;
}

function throwWithHint(error: unknown): never {
  if (!isStowageError(error)) throw error;
  const { code, details } = error;
  let hint = HINTS[code];
  if (code === 'NAME_TAKEN' && details.name !== undefined)
    hint = `use another --name, or "stowage bundle ${details.status === 'created' ? 'cancel' : 'delete'}" first`;
  if (details.isPaid && code !== 'OBJECT_MISMATCH')
    hint = 'the rent is paid, so run this again to go on, or "stowage bundle cancel" to give up';
  throw hint === undefined ? error : withHint(error, hint);
}
