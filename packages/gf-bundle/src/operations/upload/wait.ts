/** What anyone may ask the bundle service. @module */
import {
  type AbortOptions,
  type ByteSink,
  checkBytes,
  checkInteger,
  describeValue,
  equalBytes,
  formatHex,
  parseHex,
  StowageError,
  sha256,
  sleep,
} from '@x/primitives';
import { sendRequest } from '@x/primitives/http';
import { bodyOf, type Connection } from '../../adapters/service/connection.ts';
import { formatAddress } from '../../adapters/service/signer.ts';
import { HASH_SIZE } from '../../format/entry.ts';
import { checkBucketName } from '../../format/object-names.ts';
import { checkBundleName, checkEntryName } from '../../format/service-limits.ts';
import { type BundleRecord, parseRecord, parseReply } from '../../format/service-replies.ts';

export interface WaitOptions extends AbortOptions {
  /** Milliseconds between questions. Default: 5,000. */
  readonly interval?: number | undefined;
  /** Milliseconds until `TIMEOUT`. Default: an hour. */
  readonly maxWait?: number | undefined;
  /** Told of the first answer, and of each that differs. */
  readonly onStatus?: ((record: BundleRecord) => void) | undefined;
}

export interface ReadObjectOptions extends AbortOptions {
  /** The SHA-256 that the object must have. The service tells none, so without it nothing is verified. */
  readonly hash?: Uint8Array | undefined;
}

export async function bundlerAccount(
  connection: Connection,
  owner: string,
  { signal }: AbortOptions,
): Promise<string> {
  const url = connection.urlOf(`bundlerAccount/${formatAddress(parseHex(owner, 'the address', 20))}`);
  const reply = await sendRequest(url, { method: 'POST', repeatable: true, signal }, connection.options);
  return formatAddress(parseReply(bodyOf(reply)).get('address').hex(20));
}

export async function queryBundle(
  connection: Connection,
  bucket: string,
  name: string,
  options: AbortOptions,
): Promise<BundleRecord | undefined> {
  const body = await find(
    connection,
    `queryBundle/${checkBucketName(bucket)}/${checkBundleName(name)}`,
    options,
  );
  const record = body && parseRecord(body);
  // Its database may match names without regard to case.
  if (
    record === undefined ||
    (record.bucket === bucket && record.name.toLowerCase() === name.toLowerCase())
  ) {
    return record;
  }
  throw new StowageError(
    'BAD_REPLY',
    `asked the service about ${describeValue(name)}, got ${describeValue(record.name)}`,
  );
}

export async function queryOpenBundle(
  connection: Connection,
  bucket: string,
  options: AbortOptions,
): Promise<BundleRecord | undefined> {
  const body = await find(connection, `queryBundlingBundle/${checkBucketName(bucket)}`, options);
  return body && parseRecord(body);
}

export async function waitUntilSealed(
  connection: Connection,
  bucket: string,
  name: string,
  options: WaitOptions,
): Promise<BundleRecord> {
  const interval = checkInteger('interval', options.interval ?? 5000, 1, 2 ** 31 - 1);
  const deadline = Date.now() + checkInteger('maxWait', options.maxWait ?? 3_600_000);
  for (let last: BundleRecord | undefined; ; ) {
    const record = await queryBundle(connection, bucket, name, options);
    if (record === undefined)
      throw new StowageError('BUNDLE_NOT_FOUND', `${bucket} has no bundle ${describeValue(name)}`);
    const { status, lastError } = record;
    if (status !== last?.status || lastError !== last.lastError) options.onStatus?.(record);
    last = record;
    if (status === 'sealed') return record;
    if (status === 'expired') {
      throw new StowageError('BUNDLE_EXPIRED', `${describeValue(name)} expired before it was finalized`);
    }
    if (Date.now() >= deadline) {
      const why = lastError === '' ? '' : `; its last submission failed with ${describeValue(lastError)}`;
      throw new StowageError('TIMEOUT', `${describeValue(name)} is ${status} and not yet sealed${why}`);
    }
    await sleep(Math.min(interval, deadline - Date.now()), options.signal);
  }
}

/** An object has at most 16 MiB, so it is read whole, which also lets a dropped transfer start again. */
export async function findObject(
  connection: Connection,
  { bucket, bundle, name }: Record<'bucket' | 'bundle' | 'name', string>,
  options: AbortOptions,
): Promise<Uint8Array | undefined> {
  checkEntryName(name);
  return find(connection, `view/${checkBucketName(bucket)}/${checkBundleName(bundle)}/${name}`, options);
}

export async function readObject(
  connection: Connection,
  place: Record<'bucket' | 'bundle' | 'name', string>,
  sink: ByteSink,
  options: ReadObjectOptions,
): Promise<{ size: number; verdict: 'verified' | 'unverified' }> {
  const expected = options.hash && checkBytes('hash', options.hash, HASH_SIZE);
  const bytes = await findObject(connection, place, options);
  const name = describeValue(place.name);
  if (bytes === undefined)
    throw new StowageError('ENTRY_NOT_FOUND', `the service has no object named ${name} there`);
  const found = sha256(bytes);
  if (expected !== undefined && !equalBytes(expected, found)) {
    throw new StowageError(
      'HASH_MISMATCH',
      `expected ${name} to have SHA-256 ${formatHex(expected)}, got ${formatHex(found)}`,
    );
  }
  const size = bytes.length;
  await sink(bytes);
  return { size, verdict: expected === undefined ? 'unverified' : 'verified' };
}

/** The service's "not found" has no body. Any other 404 means that the URL is not the service's. */
async function find(
  connection: Connection,
  path: string,
  { signal }: AbortOptions,
): Promise<Uint8Array | undefined> {
  const reply = await sendRequest(connection.urlOf(path), { signal }, connection.options);
  return reply.status === 404 && reply.body.length === 0 ? undefined : bodyOf(reply);
}
