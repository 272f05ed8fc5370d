/** Reading from the service. It reports no hashes, so the only way to check what it holds is to fetch it. @module */
import {
  type AbortOptions,
  checkBytes,
  describeValue,
  equalBytes,
  formatHex,
  isStowageError,
  mapConcurrent,
  readRange,
  type Sink,
  StowageError,
  sha256,
  withSink,
} from '@x/primitives';
import { type Entry, HASH_SIZE } from '../../format/entry.ts';
import type { BundleRecord } from '../../format/service-replies.ts';
import { totalSize } from '../read/entry-verifier.ts';
import type { Bundle } from '../read/open-bundle.ts';
import type { UploadOptions } from './quote.ts';
import { askTwice } from './retry.ts';
import type { BundleService, ObjectAddress, ServedObject } from './service.ts';

/** Options of `readObject`. */
export interface ReadObjectOptions extends AbortOptions {
  /** The SHA-256 that the object must have. The service reports none, so without this nothing is verified. */
  readonly hash?: Uint8Array | undefined;
}

const FETCHES_AT_ONCE = 4;
/** The service cannot serve a bundle that is on chain but not yet sealed, so reading back retries for this many time-outs. */
const TIMEOUTS_PER_CHECK = 10;

export function readObject(
  service: BundleService,
  address: ObjectAddress,
  sink: Sink,
  options: ReadObjectOptions,
): Promise<{ size: number; verdict: 'verified' | 'unverified' }> {
  return withSink(sink, options, async (write) => {
    const expected = options.hash && checkBytes('hash', options.hash, HASH_SIZE);
    const empty = new Uint8Array(0);
    // For an empty entry the service sends an error, or the bytes of other entries.
    const bytes =
      expected !== undefined && equalBytes(expected, sha256(empty))
        ? (await service.queryBundle(address.bucket, address.bundle, options)) && empty
        : (await service.fetchObject(address, options))?.bytes;
    const name = describeValue(address.name);
    const bundle = describeValue(address.bundle);
    if (bytes === undefined)
      throw new StowageError('ENTRY_NOT_FOUND', `the service has no ${name} in ${bundle}`);
    const found = sha256(bytes);
    if (expected !== undefined && !equalBytes(expected, found)) {
      const message = `expected ${name} to have SHA-256 ${formatHex(expected)}, got ${formatHex(found)}`;
      throw new StowageError('HASH_MISMATCH', message);
    }
    const size = bytes.length;
    await write(bytes);
    return { size, verdict: expected === undefined ? 'unverified' : 'verified' };
  });
}

/** Returns the name of the first entry that the service serves differently, if any. */
export async function findDifferentEntry(
  service: BundleService,
  record: BundleRecord,
  { source, entries }: Bundle,
  { signal, onCheckProgress, compareTypes }: UploadOptions & { readonly compareTypes?: boolean },
): Promise<string | undefined> {
  const fetchable = entries.filter((entry) => entry.size > 0 && hasUrl(entry));
  const finished = new AbortController();
  const options = {
    signal: AbortSignal.any([finished.signal, ...(signal ? [signal] : [])]),
    retryFor: TIMEOUTS_PER_CHECK * service.timeout,
  };

  async function isServed({ name, offset, size, contentType }: Entry): Promise<boolean> {
    const address = { bucket: record.bucket, bundle: record.name, name };
    const served = await askTwice(() => service.fetchObject(address, options), options).catch((error) => {
      if (isStowageError(error) && error.details.reason === 'not-in-saved-file') return undefined;
      throw error;
    });
    if (served === undefined || (compareTypes && !hasContentType(served, contentType))) return false;
    return equalBytes(served.bytes, await readRange(source, offset, size, options));
  }

  const total = totalSize(fetchable);
  let done = 0;
  const check = async (entry: Entry) => [entry, await isServed(entry)] as const;
  for await (const [entry, isSame] of mapConcurrent(fetchable, FETCHES_AT_ONCE, check)) {
    if (!isSame) {
      finished.abort();
      return entry.name;
    }
    done += entry.size;
    onCheckProgress?.({ done, total });
  }
  return undefined;
}

/** A URL cannot name a path with `.`, `..` or nothing as a part: clients and routers normalise those away. */
export function hasUrl({ name }: Pick<Entry, 'name'>): boolean {
  return !/(^|\/)\.{0,2}(\/|$)/.test(name);
}

/** Parameters are ignored, because proxies add and drop `charset`. A missing type matches any. */
export function hasContentType(served: ServedObject, contentType: string): boolean {
  const [theirs, ours] = [served.contentType, contentType].map((type) =>
    type.replace(/;.*/s, '').trim().toLowerCase(),
  );
  return theirs === '' || ours === '' || theirs === ours;
}
