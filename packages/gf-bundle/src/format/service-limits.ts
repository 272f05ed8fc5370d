/** What the bundle service accepts. It reports a broken limit only after the whole upload, so we check first. @module */
import { checkInteger, checkLimit, describeValue, encodeUtf8, StowageError } from '@x/primitives';
import type { Entry } from './entry.ts';
import { checkObjectName, invalidName } from './object-names.ts';

export const MAX_OBJECT_SIZE: number = 2 ** 24;
const MAX_FILES = 1000;
const MAX_BUNDLE_SIZE = 2 ** 31;
export const MAX_TAGS_SIZE = 1024;

/** A bucket's limits for one bundle. When a bundle that the service opened by itself reaches one, it is finalized. */
export interface BundleRule {
  /** Up to 2 GiB. Without a rule, 1 GiB. */
  readonly maxSize: number;
  /** Up to 1,000, which is also the limit without a rule. */
  readonly maxFiles: number;
  /** From 60 to 86,400 seconds; a day without a rule. An open bundle that you named expires at this age. */
  readonly maxAge: number;
}

/** The limits that were set with `setRule`, if any. You must pass them, because the service cannot be asked for them. */
export type UploadLimits = { readonly [Limit in 'maxSize' | 'maxFiles']?: number | undefined };

export function checkRule({ maxSize, maxFiles, maxAge }: BundleRule): BundleRule {
  return {
    maxSize: checkInteger('maxSize', maxSize, 1, MAX_BUNDLE_SIZE),
    maxFiles: checkInteger('maxFiles', maxFiles, 1, MAX_FILES),
    maxAge: checkInteger('maxAge', maxAge, 60, 86_400),
  };
}

/** Checks the name of any bundle, including those that the service names itself. */
export function checkBundleName(name: string): string {
  if (!checkObjectName(name, 'a bundle', 128).includes('/')) return name;
  throw invalidName('a bundle', 'have no "/"', name);
}

export function checkOwnBundleName(name: string): string {
  if (!checkBundleName(name).startsWith('bundle-')) return name;
  throw invalidName('a bundle', 'not start with "bundle-", which the service keeps for its own', name);
}

export function checkEntryName(name: string): void {
  if (name === '') throw invalidName('an entry', 'not be empty', name);
  checkLimit(`the length of the name ${describeValue(name)}`, encodeUtf8(name).length, 511);
}

/** Fills in the defaults, which are the limits of a bucket that has no rule. */
export function uploadLimitsOf({ maxSize = 2 ** 30, maxFiles = MAX_FILES }: UploadLimits): BundleRule {
  return checkRule({ maxSize, maxFiles, maxAge: 86_400 });
}

/** Throws for a bundle that every service refuses. */
export function checkUpload(size: number, entries: readonly Entry[], limits: UploadLimits): void {
  const { maxSize, maxFiles } = uploadLimitsOf(limits);
  checkEntries(entries);
  if (entries.length <= maxFiles && size <= maxSize) return;
  const canRaise = entries.length <= maxFiles && size <= MAX_BUNDLE_SIZE;
  const problem =
    entries.length > maxFiles
      ? `the bundle has ${entries.length} entries, over the service's limit of ${maxFiles}`
      : `the bundle has ${size} bytes, over the service's limit of ${maxSize}${canRaise ? ' (maxSize raises it)' : ''}`;
  const hint = 'splitFiles divides the files among several bundles';
  const details = { reason: 'needs-split', ...(canRaise && { option: 'maxSize' }), hint };
  throw new StowageError('LIMIT_EXCEEDED', problem, { details });
}

/** Names every file that is too large, so that the user need not find them one run at a time. */
export function checkEntries(entries: readonly Pick<Entry, 'name' | 'size'>[]): void {
  for (const { name } of entries) checkEntryName(name);
  const large = entries.filter(({ size }) => size > MAX_OBJECT_SIZE);
  if (large.length === 0) return;
  const shown = large.slice(0, 5).map(({ name, size }) => `${describeValue(name)} has ${size} bytes`);
  if (large.length > shown.length) shown.push(`${large.length - shown.length} more files are too large`);
  const message = `the bundle service's limit for one file is ${MAX_OBJECT_SIZE} bytes, but ${shown.join(', ')}`;
  const hint = 'leave such files out, or upload with the Greenfield SDK, which has no such limit';
  const details = { limit: MAX_OBJECT_SIZE, names: large.map(({ name }) => name), hint };
  throw new StowageError('LIMIT_EXCEEDED', message, { details });
}
