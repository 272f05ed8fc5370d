/**
 * Sends a finished bundle. The service saves the file before it decides to accept it, and may never
 * replace a file that it has saved, so its record alone does not show which bytes will go on chain.
 * @module
 */
import {
  type ByteSource,
  chunksOf,
  createSha256,
  describeValue,
  formatHex,
  isStowageError,
  readRange,
  StowageError,
} from '@x/primitives';
import { checkBucketName } from '../../format/object-names.ts';
import { checkOwnBundleName } from '../../format/service-limits.ts';
import type { BundleRecord } from '../../format/service-replies.ts';
import { headerBytes } from '../../format/service-request.ts';
import { type Bundle, type BundleInput, toBundle } from '../read/open-bundle.ts';
import { cannotCompare, nameTaken, withUploadDetails, wrongContentStored } from './errors.ts';
import type { JournalEntry } from './history.ts';
import { quoteUpload, type UploadOptions, type UploadQuote } from './quote.ts';
import { findDifferentEntry, hasUrl } from './read-back.ts';
import { askTwice, sendAtMostOnce } from './retry.ts';
import type { BundleService } from './service.ts';

/** The service's record of a bundle. `sent` is false if the service had the bundle already. */
export type UploadedBundle = BundleRecord & { readonly sent: boolean };

/** A bundle that has passed every check that needs no network. */
export interface PreparedUpload {
  /** Identifies the upload in the journal and in errors. */
  readonly key: { readonly bucket: string; readonly bundle: string };
  readonly bundle: Bundle;
  readonly file: ByteSource | Uint8Array | Blob;
  /** In hex. */
  readonly sha256: string;
  readonly quote: UploadQuote;
}

interface Job extends PreparedUpload {
  readonly service: BundleService;
  /** What the journal said before this call. */
  readonly earlier: JournalEntry | undefined;
  readonly options: UploadOptions;
}

export async function prepareUpload(
  { keyGuard }: BundleService,
  bucket: string,
  name: string,
  input: BundleInput,
  options: UploadOptions,
): Promise<PreparedUpload> {
  const work = { signal: options.signal, onProgress: options.onVerifyProgress };
  await keyGuard?.([{ name: "the bundle's name", content: name }]);
  checkBucketName(bucket);
  headerBytes(checkOwnBundleName(name));
  const bundle = await toBundle(input, work);
  const quote = await quoteUpload(bundle, { ...options, ...work });
  const { source } = bundle;
  // Each entry is searched by itself, because the guard unpacks only content that starts as gzip or zip.
  const entries = bundle.entries.map(({ name, offset, size }) => {
    const read: ByteSource['read'] = (at, length, rest) => readRange(source, offset + at, length, rest);
    return { name, content: { size, read } };
  });
  await keyGuard?.(entries, work);
  await keyGuard?.([{ name: source.name ?? name, content: source }], work);
  const hasher = createSha256();
  for await (const chunk of chunksOf(source, work)) hasher.update(chunk);
  const file = input instanceof Blob || input instanceof Uint8Array ? input : source;
  return { key: { bucket, bundle: name }, bundle, file, sha256: formatHex(hasher.digest()), quote };
}

export async function sendUpload(
  service: BundleService,
  upload: PreparedUpload,
  options: UploadOptions,
): Promise<UploadedBundle> {
  const job: Job = { ...upload, service, options, earlier: await service.history.get(upload.key) };
  const existing = (await findRecord(job)) ?? (await send(job));
  if (existing === undefined) return { ...(await checkSent(job)), sent: true };
  await checkExisting(job, existing);
  return { ...existing, sent: false };
}

function findRecord({ service, key, options }: Job): Promise<BundleRecord | undefined> {
  return service.queryBundle(key.bucket, key.bundle, options);
}

/** Sends the bundle. If the service refuses because the name is in use after all, this returns the existing record. */
async function send(job: Job): Promise<BundleRecord | undefined> {
  const { service, key, file, sha256, earlier, options } = job;
  if (earlier?.saved && earlier.sha256 !== sha256) {
    const problem = `other bytes were sent as ${describeValue(key.bundle)} before`;
    const risk =
      'The service keeps that file even after a refusal or a deletion, and could put it on chain instead';
    throw nameTaken(`${problem}. ${risk}`, key);
  }
  await service.history.set(key, { ...key, sha256, saved: earlier?.saved ?? false });
  const { signal, onProgress } = options;
  const headers = { 'x-bundle-name': key.bundle, 'x-bundle-file-sha256': sha256 };
  const post = (): Promise<unknown> =>
    service.post('uploadBundle', { bucket: key.bucket, headers, file, signal, onProgress });
  const outcome = await sendAtMostOnce(service, post, () => findRecord(job), options);
  if (outcome.upload === 'accepted') return undefined;

  const { upload, error, sends } = outcome;
  if (upload === 'refused') {
    if (sends === 1) await service.history.set(key, earlier);
    const existing = isStowageError(error, 'SERVICE_ERROR') ? await findRecord(job) : undefined;
    if (existing !== undefined) return existing;
    // The service answers 400 for the checks that come before it saves the file, and 500 for those after.
    if (isStowageError(error) && error.details.status === 500) {
      await service.history.set(key, { ...key, sha256, saved: true });
    }
  }
  throw withUploadDetails(error, { ...key, upload });
}

async function checkSent(job: Job): Promise<BundleRecord> {
  const { service, key, sha256, bundle, options } = job;
  try {
    await service.history.set(key, { ...key, sha256, saved: true });
    options.onProgress?.({ done: bundle.size, total: bundle.size });
    const record = await askTwice(() => findRecord(job), options);
    if (record === undefined) throw new StowageError('BAD_REPLY', 'the service has no record of the upload');
    checkRecord(job, record);
    const different = await findDifferentEntry(service, record, bundle, options);
    if (different !== undefined) throw wrongContentStored(different, key);
    return record;
  } catch (error) {
    throw withUploadDetails(error, { ...key, upload: 'accepted' });
  }
}

/** Throws unless the bundle that the service has under our name is the one that we would send. */
async function checkExisting(job: Job, record: BundleRecord): Promise<void> {
  const { service, key, earlier, sha256, bundle } = job;
  const isOurs = earlier !== undefined;
  checkRecord(job, record);
  if (isOurs && earlier.sha256 !== sha256) throw otherBundle(job, 'the journal shows that its bytes differ');
  const options = { ...job.options, compareTypes: !isOurs };
  const different = await findDifferentEntry(service, record, bundle, options).catch((error) => {
    throw withUploadDetails(error, { ...key, upload: isOurs ? 'accepted' : 'unknown' });
  });
  if (different !== undefined && isOurs) throw wrongContentStored(different, key);
  if (different !== undefined) throw otherBundle(job, `${describeValue(different)} differs`);
  if (!isOurs && bundle.entries.some((entry) => entry.tags.size > 0 || !hasUrl(entry))) {
    throw cannotCompare(key, 'once it is sealed, auditObject compares every byte; or choose another name');
  }
}

function checkRecord(job: Job, { name, status, files, size }: BundleRecord): void {
  const { key, bundle } = job;
  if (name !== key.bundle)
    throw otherBundle(job, `the service takes ${describeValue(name)} for the same name`);
  if (status === 'open' || status === 'expired') throw otherBundle(job, `it is ${status}`);
  if (files !== bundle.entries.length || size !== bundle.size) throw otherBundle(job, 'its size differs');
}

function otherBundle({ key }: Job, evidence: string): StowageError {
  const problem = `${key.bucket} already has another bundle named ${describeValue(key.bundle)}`;
  return nameTaken(`${problem}: ${evidence}`, key);
}
