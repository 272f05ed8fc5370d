/** What is left to do for a publish, what that costs, and whether the account can pay. @module */
import { describeValue, type Quote, StowageError } from '@x/primitives';
import {
  createBucket,
  createObject,
  type Message,
  setReadQuota,
  type Visibility,
} from '../format/messages.ts';
import { readQuotaRate } from '../format/money.ts';
import type { ChainObject } from '../format/replies.ts';
import type { Connection } from './connect.ts';
import type { Destination } from './destination.ts';
import { DAY, draftPayment } from './funds.ts';
import type { Payload } from './payload.ts';
import type { Draft } from './transact.ts';
import { isSameContent } from './upload.ts';

/** Who may read the objects, and how much. */
export interface AccessOptions {
  /** Default: `public`. Providers can read a private object too, because nothing is encrypted. */
  readonly visibility?: Visibility | undefined;
  /**
   * The bytes that the bucket may download each month, beyond what its provider gives for nothing. It is never
   * lowered. By default it is raised only if the bundles could not otherwise be downloaded once.
   */
  readonly readQuota?: number | undefined;
}

/** The price of a publish. Amounts are in wei, and `costs` has the same three. */
export interface PublishQuote extends Quote {
  readonly chainId: string;
  readonly owner: string;
  readonly bucket: string;
  readonly createsBucket: boolean;
  /** The URL of the bucket's primary provider. */
  readonly provider: string;
  readonly visibility: Visibility;
  /** A `new` object is still to be paid for, a `created` one to be uploaded, and a `sealed` one is stored. */
  readonly objects: readonly { name: string; size: number; status: 'new' | 'created' | 'sealed' }[];
  /** The bucket's paid read quota afterwards, in bytes a month. */
  readonly readQuota: number;
  readonly gasFee: bigint;
  /** The new objects' rent for `lockedDays`. */
  readonly storageRent: bigint;
  /** The added read quota's rent for `lockedDays`. */
  readonly readRent: bigint;
  readonly lockedDays: number;
  readonly total: bigint;
  readonly warnings: readonly string[];
}

const MIB = 2 ** 20;
/** A reader fetches the end of a bundle, to find its index, as well as its files. */
const READ_OVERHEAD = 2 ** 17;

/** @throws {StowageError} `NAME_TAKEN` or `INSUFFICIENT_FUNDS`. */
export async function quotePublish(
  connection: Connection,
  destination: Destination,
  payloads: readonly Payload[],
  options: AccessOptions,
): Promise<{ quote: PublishQuote; draft: Draft }> {
  const { chain, chainId, bucket, owner } = connection;
  const { visibility = 'public' } = options;
  const objects: PublishQuote['objects'][number][] = [];
  const creations: Message[] = [];
  let storageRent = 0n;
  for (const payload of payloads) {
    const found = destination.bucket && (await chain.object(bucket, payload.name));
    const status = found === undefined ? 'new' : statusOf(found, payload, visibility, destination);
    objects.push({ name: payload.name, size: payload.size, status });
    if (status !== 'new') continue;
    creations.push(createObject(owner, bucket, { ...payload, visibility }));
    storageRent += await chain.lockFee(destination.record.address, payload.size);
  }

  const oldQuota = destination.bucket?.readQuota ?? 0;
  const { readQuota, isEnough } =
    creations.length > 0
      ? await chooseReadQuota(connection, destination, payloads, options)
      : { readQuota: Math.max(oldQuota, options.readQuota ?? 0), isEnough: true };
  const { lockedSeconds, taxRate } = await chain.rentTerms();
  const price = { perByte: readQuota > oldQuota ? await chain.readPrice() : 0n, taxRate };
  const readRent = (readQuotaRate(readQuota, price) - readQuotaRate(oldQuota, price)) * BigInt(lockedSeconds);

  const messages = [...bucketMessages(connection, destination, readQuota), ...creations];
  const rent = storageRent + readRent;
  const draft = await draftPayment(connection, messages, {
    payer: destination.bucket?.payer ?? owner,
    rent,
    lockedSeconds,
  });
  const { fee } = draft;

  const lockedDays = lockedSeconds / DAY;
  const warnings = [
    storageRent > 0n &&
      `${lockedDays} days of rent are locked now, and are not refunded if you delete earlier.`,
    rent > 0n &&
      'Rent goes on being taken from your account. If the account runs dry, the data may be deleted.',
    creations.length > 0 && visibility === 'public' && 'Anyone will be able to read the files.',
    !isEnough && "The bucket's read quota is too small to download everything this month.",
  ];
  const quote: PublishQuote = {
    chainId,
    owner,
    bucket,
    createsBucket: destination.bucket === undefined,
    provider: destination.provider.endpoint,
    visibility,
    objects,
    readQuota,
    gasFee: fee,
    storageRent,
    readRent,
    lockedDays,
    total: fee + rent,
    costs: [
      { kind: 'fee', amount: fee, unit: 'wei' },
      { kind: 'locked', amount: storageRent, unit: 'wei' },
      { kind: 'locked', amount: readRent, unit: 'wei' },
    ],
    warnings: warnings.filter((warning) => warning !== false),
  };
  return { quote, draft };
}

/** An object of that name counts as ours only if it is what we would create. */
function statusOf(
  object: ChainObject,
  payload: Payload,
  visibility: Visibility,
  { bucket }: Destination,
): 'created' | 'sealed' {
  const { status, size } = object;
  const itsVisibility = object.visibility ?? bucket?.visibility;
  const taken = (how: string): StowageError =>
    new StowageError(
      'NAME_TAKEN',
      `the bucket has an object named ${describeValue(payload.name)} already, ${how}`,
      {
        details: { name: payload.name, size, status },
      },
    );
  if (!isSameContent(object, payload))
    throw taken(`with other content (${size} bytes and ${status}; yours has ${payload.size} bytes)`);
  if (itsVisibility !== visibility) throw taken(`with the same content, but it is ${itsVisibility}`);
  if (status === 'discontinued') throw taken('which its provider has discontinued');
  return status;
}

async function chooseReadQuota(
  { chain }: Connection,
  { bucket, provider, record }: Destination,
  payloads: readonly Payload[],
  options: AccessOptions,
): Promise<{ readQuota: number; isEnough: boolean }> {
  if (!record.isInService)
    throw new StowageError('NO_PROVIDER', `the bucket's provider, number ${record.id}, is not in service`);
  const present = bucket?.readQuota ?? 0;
  const left = await (bucket === undefined ? chain.freeReadQuota(record.address) : provider.readQuotaLeft());
  const needed = payloads.reduce((sum, { size }) => sum + size + READ_OVERHEAD, 0);
  // The free quota is given only once, so a quota that we buy must cover a whole download in later months too.
  const sufficient =
    needed <= left ? present : MIB * Math.ceil(Math.max(needed, present + needed - left) / MIB);
  const readQuota = Math.max(present, options.readQuota ?? sufficient);
  return { readQuota, isEnough: left + readQuota - present >= needed };
}

function bucketMessages(
  { owner, bucket }: Connection,
  destination: Destination,
  readQuota: number,
): Message[] {
  if (destination.bucket === undefined)
    return [
      createBucket(owner, bucket, {
        provider: destination.record.address,
        family: destination.family,
        readQuota,
      }),
    ];
  return readQuota > destination.bucket.readQuota ? [setReadQuota(owner, bucket, readQuota)] : [];
}
