/** Storing bundles as objects. The chain's record of each name shows what is left to do, so there is no journal. @module */
import {
  checkChoice,
  checkInteger,
  describeValue,
  isStowageError,
  type Plan,
  StowageError,
  type WorkOptions,
  withDetails,
} from '@x/primitives';
import { createPlan, type PlanRun } from '@x/primitives/publish';
import { Provider } from '../adapters/provider.ts';
import { createSessionSigner } from '../adapters/session.ts';
import type { Visibility } from '../format/messages.ts';
import type { StorageLimits } from '../format/replies.ts';
import { type BucketOptions, type Connection, checkName, connect } from './connect.ts';
import { type Destination, findDestination, type NewBucketOptions } from './destination.ts';
import {
  type BundleSource,
  checkSize,
  guardKey,
  type Listing,
  listSource,
  type Payload,
  preparePayload,
} from './payload.ts';
import { type AccessOptions, type PublishQuote, quotePublish } from './quote.ts';
import { transact, untilCurrent } from './transact.ts';
import { upload, waitForSeal } from './upload.ts';

/** Options of {@link planPublish}. Its `onProgress` counts the bytes that are hashed. */
export interface PublishOptions extends BucketOptions, NewBucketOptions, AccessOptions, WorkOptions {
  /** Milliseconds to wait for the seal after the upload. Default: ten minutes, and a second for each MiB. */
  readonly maxWait?: number | undefined;
}

/** An object that the chain records as sealed, with the size and checksums of our bytes. */
export interface StoredObject {
  readonly name: string;
  /** The chain's id for it. */
  readonly id: string;
  readonly size: number;
  /** Where its provider serves it, for `openRemoteSource` or `stowage bundle extract`. */
  readonly url: string;
}

/** What a publish stored. */
export interface Published {
  readonly chainId: string;
  readonly bucket: string;
  readonly visibility: Visibility;
  readonly objects: readonly StoredObject[];
  /** The hash of the transaction that this run paid with. It is absent if all had been paid before. */
  readonly transaction: string | undefined;
}

/** All are created by one transaction, whose size the chain limits. */
const MOST_BUNDLES = 50;

/**
 * Reads the bundles, and prices storing each as an object in a bucket. It spends nothing. The plan's `publish` pays
 * with one transaction, uploads, and returns once every object is sealed. After any interruption, plan and publish
 * the same content again: that resumes, and pays for nothing twice. The content must not change meanwhile.
 * @throws {StowageError} `WRONG_NETWORK`, `NODE_BEHIND`, `BUCKET_NOT_FOUND`, `NAME_TAKEN`, `NO_PROVIDER`,
 * `INSUFFICIENT_FUNDS`, `KEY_IN_CONTENT` or `LIMIT_EXCEEDED`. `publish` may also throw `TRANSACTION_REJECTED`,
 * `PAYMENT_UNCERTAIN` or `NOT_SEALED`. An error after the payment has `details.isPaid`.
 */
export async function planPublish(
  bundles: BundleSource | readonly BundleSource[],
  options: PublishOptions,
): Promise<Plan<Published, PublishQuote>> {
  const sources = [bundles].flat();
  checkArguments(sources, options);
  const listings: Listing[] = [];
  for (const source of sources) listings.push(await listSource(source, options));

  // Whatever can be refused without reading the content comes first.
  const connection = await connect(options);
  const limits = await connection.chain.storageLimits();
  for (const { name, size } of listings) checkSize(name, size, limits);
  let destination = await locate(connection, options);

  await guardKey(connection.signer.keyGuard, listings, { signal: options.signal });
  const payloads: Payload[] = [];
  for (const [listing, onProgress] of withProgress(listings, options))
    payloads.push(await preparePayload(listing, limits, { signal: options.signal, onProgress }));

  let isRepeat = false;
  const { quote } = await untilCurrent(async () => {
    if (isRepeat) destination = await locate(connection, options);
    isRepeat = true;
    return quotePublish(connection, destination, payloads, options);
  }, options.signal);

  const settled = { ...options, chainId: connection.chainId, provider: destination.record.id };
  return createPlan(quote, (run) => publish(payloads, limits, { ...settled, ...run }));
}

async function publish(
  payloads: readonly Payload[],
  { segmentSize }: StorageLimits,
  options: PublishOptions & PlanRun<PublishQuote>,
): Promise<Published> {
  const { signal } = options;
  const { connection, provider, quote, transaction } = await untilCurrent(
    () => pay(payloads, options),
    signal,
  );
  const { chainId, bucket, visibility } = quote;
  try {
    const statusOf = (payload: Payload): string | undefined =>
      quote.objects[payloads.indexOf(payload)]?.status;
    const unsealed = payloads.filter((payload) => statusOf(payload) !== 'sealed');
    for (const [payload, onProgress] of withProgress(unsealed, options))
      await upload(provider, payload, {
        segmentSize,
        isNew: statusOf(payload) === 'new',
        signal,
        onProgress,
      });

    const deadline =
      performance.now() + (options.maxWait ?? 600_000 + (1000 * totalSize(unsealed)) / 2 ** 20);
    const objects: StoredObject[] = [];
    for (const payload of payloads) {
      const { id, size } = await waitForSeal(connection, provider, payload, deadline);
      if (unsealed.includes(payload)) await provider.waitUntilListed(payload.name, id);
      objects.push({ name: payload.name, id, size, url: provider.urlOf(payload.name).href });
    }
    return { chainId, bucket, visibility, objects, transaction };
  } catch (cause) {
    throw isStowageError(cause) ? withDetails(cause, { isPaid: true }) : cause;
  }
}

/** Reads the chain anew, because any time may have passed since the plan was made. */
async function pay(
  payloads: readonly Payload[],
  options: PublishOptions & PlanRun<PublishQuote>,
): Promise<{
  connection: Connection;
  provider: Provider;
  quote: PublishQuote;
  transaction: string | undefined;
}> {
  const connection = await connect(options);
  const destination = await locate(connection, options);
  const { provider } = destination;
  const { quote, draft } = await quotePublish(connection, destination, payloads, options);
  await options.confirm(quote);
  if (quote.objects.some(({ status }) => status !== 'sealed')) await provider.authorize();
  const transaction = draft.messages.length > 0 ? await transact(connection, draft) : undefined;
  return { connection, provider, quote, transaction };
}

function locate(connection: Connection, options: PublishOptions): Promise<Destination> {
  const { signer, bucket } = connection;
  const { fetch, timeout, retries, maxReplySize, signal } = options;
  const http = { fetch, timeout, retries, maxReplySize, signal };
  const sign = signer.signRequest ?? createSessionSigner(signer, http);
  return findDestination(connection, options, (endpoint) => new Provider(endpoint, bucket, sign, http));
}

function checkArguments(sources: readonly BundleSource[], options: PublishOptions): void {
  checkInteger('the number of bundles', sources.length, 1, MOST_BUNDLES);
  const names = sources.map((source) => checkName(source?.name));
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated !== undefined)
    throw new StowageError('DUPLICATE_NAME', `two bundles are named ${describeValue(repeated)}`);
  checkChoice('visibility', options.visibility ?? 'public', ['public', 'private']);
  for (const name of ['readQuota', 'provider', 'maxWait'] as const) checkInteger(name, options[name] ?? 0);
}

/** Gives each item a callback that reports its progress as a part of the whole. */
function* withProgress<T extends { readonly size: number }>(
  items: readonly T[],
  { onProgress }: WorkOptions,
): Generator<[T, WorkOptions['onProgress']]> {
  const total = totalSize(items);
  for (const [i, item] of items.entries()) {
    const before = totalSize(items.slice(0, i));
    yield [item, ({ done }) => onProgress?.({ done: before + done, total })];
  }
}

function totalSize(items: readonly { readonly size: number }[]): number {
  return items.reduce((sum, { size }) => sum + size, 0);
}
