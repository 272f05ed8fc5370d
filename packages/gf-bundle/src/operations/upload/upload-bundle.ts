/**
 * Sends a finished bundle. The service saves the file before it decides to accept it, and may never
 * replace a file that it has saved, so its record alone does not show which bytes will go on chain.
 * @module
 */
import {
  type AbortOptions,
  type ByteSource,
  chunksOf,
  createSha256,
  describeValue,
  formatHex,
  isStowageError,
  StowageError,
} from '@x/primitives';
import type { JournalEntry } from '../../format/journal.ts';
import { checkBucketName } from '../../format/object-names.ts';
import { checkOwnBundleName } from '../../format/service-limits.ts';
import type { BundleRecord } from '../../format/service-replies.ts';
import { headerBytes } from '../../format/service-request.ts';
import { type Bundle, type BundleInput, toBundle } from '../read/open-bundle.ts';
import { cannotCompare, nameTaken, withUploadDetails, wrongContentStored } from './errors.ts';
import { quoteUpload, type UploadOptions } from './quote.ts';
import { findDifferentEntry, hasUrl } from './read-back.ts';
import { askTwice, sendAtMostOnce } from './retry.ts';
import type { BundleService, BundleUpload } from './service.ts';

interface Job extends BundleUpload {
  readonly service: BundleService;
  readonly bundle: Bundle;
  /** Identifies the upload in the journal and in errors. */
  readonly key: { readonly bucket: string; readonly bundle: string };
  /** What the journal said before this call. */
  readonly earlier: JournalEntry | undefined;
  readonly options: UploadOptions;
}

export async function uploadBundle(
  service: BundleService,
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
  const key = { bucket, bundle: name };
  const job: Job = {
    ...{ service, bucket, name, bundle, key, options },
    file: input instanceof Blob || input instanceof Uint8Array ? input : bundle.source,
    sha256: await hashSource(bundle.source, { signal }),
    earlier: await service.history.get(key),
  };

  const existing = (await findRecord(job)) ?? (await send(job));
  if (existing === undefined) return { ...(await checkSent(job)), sent: true };
  await checkExisting(job, existing);
  return { ...existing, sent: false };
}

function findRecord({ service, bucket, name, options }: Job): Promise<BundleRecord | undefined> {
  return service.queryBundle(bucket, name, { signal: options.signal });
}

/** Sends the bundle. If the service refuses because the name is in use after all, this returns the existing record. */
async function send(job: Job): Promise<BundleRecord | undefined> {
  const { service, key, sha256, earlier, options } = job;
  if (earlier?.saved && earlier.sha256 !== sha256) {
    const problem = `other bytes were sent as ${describeValue(job.name)} before`;
    throw nameTaken(
      `${problem}. The service keeps that file even after a refusal or a deletion, and could put it on chain instead`,
      key,
    );
  }
  await service.history.set(key, { ...key, sha256, saved: earlier?.saved ?? false });
  const outcome = await sendAtMostOnce(
    () => service.postBundle(job, options).then(() => true),
    async () => (await findRecord(job)) && true,
    { retries: service.retries, signal: options.signal },
  );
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
    const different = await readBack(job, record, { compareTypes: false });
    if (different !== undefined) throw wrongContentStored(different, key);
    return record;
  } catch (error) {
    throw withUploadDetails(error, { ...key, upload: 'accepted' });
  }
}

/** Throws unless the bundle that the service has under our name is the one that we would send. */
async function checkExisting(job: Job, record: BundleRecord): Promise<void> {
  const { key, earlier, sha256, bundle } = job;
  checkRecord(job, record);
  if (earlier !== undefined && earlier.sha256 !== sha256)
    throw otherBundle(job, 'the journal shows that its bytes differ');
  const isOurs = earlier !== undefined;
  const different = await readBack(job, record, { compareTypes: !isOurs }).catch((error) => {
    throw withUploadDetails(error, { ...key, upload: isOurs ? 'accepted' : 'unknown' });
  });
  if (different !== undefined) {
    throw isOurs
      ? wrongContentStored(different, key)
      : otherBundle(job, `${describeValue(different)} differs`);
  }
  if (!isOurs && bundle.entries.some((entry) => entry.tags.size > 0 || !hasUrl(entry))) {
    throw cannotCompare(key, 'once it is sealed, auditObject compares every byte; or choose another name');
  }
}

function checkRecord(job: Job, { name, status, files, size }: BundleRecord): void {
  if (name !== job.name) throw otherBundle(job, `the service takes ${describeValue(name)} for the same name`);
  if (status === 'open' || status === 'expired') throw otherBundle(job, `it is ${status}`);
  if (files !== job.bundle.entries.length || size !== job.bundle.size)
    throw otherBundle(job, 'its size differs');
}

function readBack(
  { service, bundle, options }: Job,
  record: BundleRecord,
  { compareTypes }: { compareTypes: boolean },
): Promise<string | undefined> {
  const { signal, onCheckProgress: onProgress } = options;
  return findDifferentEntry(service, record, bundle, { signal, onProgress, compareTypes });
}

function otherBundle({ bucket, name, key }: Job, evidence: string): StowageError {
  return nameTaken(`${bucket} already has another bundle named ${describeValue(name)}: ${evidence}`, key);
}

async function hashSource(source: ByteSource, options: AbortOptions): Promise<string> {
  const hasher = createSha256();
  for await (const chunk of chunksOf(source, options)) hasher.update(chunk);
  return formatHex(hasher.digest());
}
