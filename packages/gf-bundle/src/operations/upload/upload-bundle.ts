/** Sending a finished bundle. @module */
import {
  type AbortOptions,
  type ByteSource,
  chunksOf,
  createSha256,
  describeValue,
  equalBytes,
  formatHex,
  readRange,
  StowageError,
  type WorkOptions,
} from '@x/primitives';
import { type Connection, nameTaken } from '../../adapters/service/connection.ts';
import { toStream } from '../../adapters/streams.ts';
import { checkBucketName } from '../../format/object-names.ts';
import { checkOwnBundleName, checkUpload, type UploadLimits } from '../../format/service-limits.ts';
import type { BundleRecord } from '../../format/service-replies.ts';
import { headerBytes, multipartFrame } from '../../format/service-request.ts';
import { quoteStorage } from '../../format/storage.ts';
import { type Bundle, type BundleInput, toBundle } from '../read/open-bundle.ts';
import { verifyBundle } from '../read/read-bundle.ts';
import { findObject, queryBundle } from './wait.ts';

export interface UploadOptions extends UploadLimits, WorkOptions {}

export interface UploadQuote {
  readonly files: number;
  readonly size: number;
  /** What mainnet bills the bucket for, for as long as the object is kept. */
  readonly chargedSize: number;
  readonly warnings: readonly string[];
}

/**
 * Checks the service's limits and every hash, which the service does not, and sends nothing.
 * @throws {StowageError} `LIMIT_EXCEEDED`, and as `verifyBundle` does.
 */
export async function quoteUpload(input: BundleInput, options: UploadOptions = {}): Promise<UploadQuote> {
  const bundle = await toBundle(input, options);
  const doubts = checkUpload(bundle, options);
  const { warnings } = await verifyBundle(bundle, options);
  return {
    files: bundle.entries.length,
    size: bundle.size,
    chargedSize: quoteStorage(bundle.size).chargedSize,
    warnings: [...warnings.map(({ message }) => message), ...doubts],
  };
}

export async function uploadBundle(
  connection: Connection,
  bucket: string,
  name: string,
  input: BundleInput,
  options: UploadOptions,
): Promise<BundleRecord & { sent: boolean }> {
  const { signal } = options;
  checkBucketName(bucket);
  headerBytes(checkOwnBundleName(name));
  const bundle = await toBundle(input, { signal });
  await quoteUpload(bundle, { ...options, onProgress: undefined });

  async function findRecord(): Promise<BundleRecord | undefined> {
    const record = await queryBundle(connection, bucket, name, options);
    if (record === undefined || describes(record, bundle)) return record;
    throw nameTaken(name, bucket);
  }

  // The service would store a second upload over the first one's file, and only then refuse it.
  const earlier = await findRecord();
  if (earlier !== undefined) {
    if (await holdsSameEntries(connection, earlier, bundle, options)) return { ...earlier, sent: false };
    throw nameTaken(name, bucket);
  }

  const hash = await hashSource(bundle.source, { signal });
  async function send(): Promise<BundleRecord> {
    const { type, head, tail } = multipartFrame(crypto.randomUUID());
    const headers = { 'content-type': type, 'x-bundle-name': name, 'x-bundle-file-sha256': formatHex(hash) };
    // Not every browser can send a stream, and there a bundle is bytes or a Blob.
    const isHeld = input instanceof Blob || input instanceof Uint8Array;
    const body = isHeld
      ? new Blob([head, input, tail] as BlobPart[])
      : toStream(framed(head, bundle.source, tail, options));
    const upload = { body, size: head.length + bundle.size + tail.length };
    await connection.post('uploadBundle', { bucket, headers, upload, signal });
    const record = await findRecord();
    if (record !== undefined) return record;
    throw new StowageError('BAD_REPLY', `the service took ${describeValue(name)} but has no record of it`);
  }
  const record = await connection.atMostOnce(send, findRecord, options);
  options.onProgress?.({ done: bundle.size, total: bundle.size });
  return { ...record, sent: true };
}

function describes({ status, files, size }: BundleRecord, bundle: Bundle): boolean {
  return status !== 'open' && status !== 'expired' && files === bundle.entries.length && size === bundle.size;
}

/** The service keeps no hash that it would tell, so the entries are fetched. */
async function holdsSameEntries(
  connection: Connection,
  record: BundleRecord,
  { source, entries }: Bundle,
  { signal }: AbortOptions,
): Promise<boolean> {
  for (const { name, offset, size } of entries) {
    const theirs = await findObject(
      connection,
      { bucket: record.bucket, bundle: record.name, name },
      { signal },
    );
    if (theirs === undefined || !equalBytes(theirs, await readRange(source, offset, size, { signal })))
      return false;
  }
  return true;
}

async function hashSource(source: ByteSource, options: AbortOptions): Promise<Uint8Array> {
  const hasher = createSha256();
  for await (const chunk of chunksOf(source, options)) hasher.update(chunk);
  return hasher.digest();
}

async function* framed(
  head: Uint8Array,
  source: ByteSource,
  tail: Uint8Array,
  options: WorkOptions,
): AsyncGenerator<Uint8Array> {
  yield head;
  yield* chunksOf(source, options);
  yield tail;
}
