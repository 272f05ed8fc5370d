/**
 * Sends one file for the service to put in a bundle. The service adds it to whichever bundle is
 * open, so a repeat after that bundle has closed would store a second copy. We look for the first.
 * @module
 */
import {
  type AbortOptions,
  checkInteger,
  checkLimit,
  collectBytes,
  describeValue,
  encodeUtf8,
  equalBytes,
  formatHex,
  isStowageError,
  StowageError,
  sha256,
  toInputFile,
} from '@x/primitives';
import { checkUrlPath } from '../../format/object-names.ts';
import { findDatabaseProblems } from '../../format/service-database.ts';
import { checkEntryName, MAX_OBJECT_SIZE, MAX_TAGS_SIZE } from '../../format/service-limits.ts';
import { type BundleRecord, parseReply } from '../../format/service-replies.ts';
import {
  formatTags,
  headerBytes,
  multipartFrame,
  type ServiceHeaders,
} from '../../format/service-request.ts';
import { type BundleFile, type FileMetadata, metadataOf } from '../write/bundle-file.ts';
import { automaticName, automaticNumber, findLatestNumber } from './automatic-bundles.ts';
import { cannotCompare, nameTaken, withUploadDetails, wrongContentStored } from './errors.ts';
import type { JournalEntry } from './history.ts';
import type { UploadOptions } from './quote.ts';
import { hasContentType, hasUrl } from './read-back.ts';
import { askTwice, sendAtMostOnce } from './retry.ts';
import type { BundleService } from './service.ts';

/** Options of `uploadObject`. */
export interface UploadObjectOptions extends AbortOptions, Pick<UploadOptions, 'onProblem'> {
  /** How many of the bundles that the service has closed by itself are searched for the file, newest first. Default: 8. */
  readonly lookBack?: number | undefined;
}

interface Job extends FileMetadata, AbortOptions {
  readonly service: BundleService;
  readonly bucket: string;
  readonly lookBack: number;
  readonly bytes: Uint8Array;
  readonly headers: ServiceHeaders;
  /** Covers the bytes, the content type and the tags. */
  readonly fingerprint: string;
}

const OBJECT_EXISTS = 10015;

/** Returns the name of the bundle that holds the file. */
export async function uploadObject(
  service: BundleService,
  bucket: string,
  file: BundleFile | File,
  options: UploadObjectOptions,
): Promise<string> {
  const job = await prepare(service, bucket, toInputFile(file), options);
  const { name, headers, bytes, signal } = job;
  const key = { bucket, object: name };
  const earlier = await service.history.get(key);
  let { holder, target } = await search(job, earlier);
  if (holder === undefined && earlier?.sha256 === job.fingerprint) {
    // It has been sent before, so one answer from a lagging backend must not make us send it again.
    holder = await askTwice(async () => (await search(job, earlier)).holder, job);
  }
  if (holder !== undefined) return holder;

  const attempt = { ...key, bundle: target, sha256: job.fingerprint, saved: false };
  await service.history.set(key, attempt);
  const findHolder = async (): Promise<string | undefined> => (await search(job, attempt)).holder;
  async function post(): Promise<string> {
    const reply = await service.post('uploadObject', { bucket, headers, file: bytes, signal });
    return parseReply(reply).get('bundleName').string();
  }
  const outcome = await sendAtMostOnce(service, post, findHolder, job);
  if (outcome.upload !== 'accepted') {
    const { upload, error } = outcome;
    if (upload === 'refused') await service.history.set(key, earlier);
    // The name was free when we looked, so look again at what has taken it.
    const isTaken = isStowageError(error) && error.details.code === OBJECT_EXISTS;
    holder = isTaken ? (await search(job, earlier)).holder : undefined;
    if (holder !== undefined) return holder;
    throw withUploadDetails(error, { ...key, upload });
  }
  const bundle = outcome.result;
  return checkSent(job, attempt, bundle).catch((error) => {
    throw withUploadDetails(error, { ...key, bundle, upload: 'accepted' });
  });
}

async function prepare(
  service: BundleService,
  bucket: string,
  file: BundleFile,
  options: UploadObjectOptions,
): Promise<Job> {
  const { signal, onProblem } = options;
  const lookBack = checkInteger('lookBack', options.lookBack ?? 8);
  const metadata = metadataOf(file);
  const { name, tags } = metadata;
  const contentType = metadata.contentType || 'application/octet-stream';
  checkEntryName(name);
  checkUrlPath(name);
  checkLimit('the size of the tags as JSON', encodeUtf8(formatTags(tags)).length, MAX_TAGS_SIZE);
  const metadataHeaders = {
    'x-bundle-file-name': name,
    'x-bundle-content-type': contentType,
    ...(tags.size > 0 && { 'x-bundle-tags': formatTags(tags) }),
  };
  for (const value of Object.values(metadataHeaders)) headerBytes(value);
  for (const problem of findDatabaseProblems([metadata])) onProblem?.(problem);

  const bytes = await collectBytes(file, { maxSize: MAX_OBJECT_SIZE, signal });
  const { head, tail } = multipartFrame();
  const framedSize = head.length + bytes.length + tail.length;
  checkLimit(`the size of ${describeValue(name)} with its multipart framing`, framedSize, MAX_OBJECT_SIZE);
  const labels = { name: 'the tags', content: formatTags(tags) };
  await service.keyGuard?.([{ name, content: bytes, contentType }, labels], { signal });
  const hash = formatHex(sha256(bytes));
  const headers = { ...metadataHeaders, 'x-bundle-file-sha256': hash };
  const fingerprint = formatHex(sha256(encodeUtf8(JSON.stringify([hash, contentType, [...tags]]))));
  return { service, bucket, lookBack, signal, name, contentType, tags, bytes, headers, fingerprint };
}

/**
 * Finds the bundle that holds this very file, and the one that it would go into now. The newest object of this
 * name counts as the file if the bytes and type match and, where there are tags, the journal does too.
 */
async function search(job: Job, attempt?: JournalEntry): Promise<{ holder?: string; target: string }> {
  const { service, bucket, name, tags } = job;
  const open = (await service.queryOpenBundle(bucket, job))?.name;
  const { target, closed } = await listCandidates(job, open, attempt);
  for (const bundle of new Set([...(open === undefined ? [] : [open]), ...closed])) {
    const served = await service.fetchObject({ bucket, bundle, name }, job);
    if (served === undefined) continue;
    const journalled = attempt !== undefined && mayHold(bundle, attempt) ? attempt.sha256 : undefined;
    const isSame = equalBytes(served.bytes, job.bytes) && hasContentType(served, job.contentType);
    const differs = !isSame || (journalled !== undefined && journalled !== job.fingerprint);
    if (!differs && (journalled !== undefined || tags.size === 0)) return { holder: bundle, target };
    if (bundle !== open) break;
    const details = { bucket, bundle, object: name };
    if (!differs) throw cannotCompare(details, 'choose another name, or give the client a journal');
    const problem = `the open bundle ${describeValue(bundle)} already has another ${describeValue(name)}`;
    throw nameTaken(problem, details);
  }
  return { target };
}

/** Lists the closed bundles to search for an earlier copy, newest first. */
async function listCandidates(job: Job, open: string | undefined, attempt: JournalEntry | undefined) {
  const { service, bucket, lookBack } = job;
  const query = (name: string) => service.queryBundle(bucket, name, job);
  const next = open === undefined ? 1 + (await findLatestNumber(query)) : automaticNumber(open);
  // The user has opened a bundle by name, and wants the file in that one even if others have it.
  if (next === undefined) return { target: open as string, closed: [] };
  const numbers = Array.from({ length: Math.min(lookBack, next - 1) }, (_, i) => next - 1 - i);
  const closed = numbers.map(automaticName);
  if (attempt !== undefined) {
    const number = automaticNumber(attempt.bundle);
    // The expected bundle may have closed while the file was on its way.
    if (number !== undefined) closed.push(...[number + 1, number].filter((n) => n < next).map(automaticName));
    else if (isKept(await query(attempt.bundle))) closed.unshift(attempt.bundle);
  }
  return { target: automaticName(next), closed };
}

function isKept(record: BundleRecord | undefined): boolean {
  return record !== undefined && record.status !== 'expired';
}

/** Whether the journalled upload could have gone into this bundle. */
function mayHold(bundle: string, attempt: JournalEntry): boolean {
  const [number, expected] = [automaticNumber(bundle), automaticNumber(attempt.bundle)];
  return bundle === attempt.bundle || (number !== undefined && expected !== undefined && number >= expected);
}

/** The service does not replace a file that it has saved under this name, so read the object back. */
async function checkSent(job: Job, attempt: JournalEntry, bundle: string): Promise<string> {
  const { service, bucket, name, bytes } = job;
  const key = { bucket, object: name };
  if (bundle !== attempt.bundle) await service.history.set(key, { ...attempt, bundle });
  if (bytes.length === 0 || !hasUrl(job)) return bundle;
  const served = await askTwice(() => service.fetchObject({ bucket, bundle, name }, job), job);
  if (served === undefined) throw new StowageError('BAD_REPLY', 'the service has no record of the upload');
  if (equalBytes(served.bytes, bytes)) return bundle;
  throw wrongContentStored(name, { ...key, bundle });
}
