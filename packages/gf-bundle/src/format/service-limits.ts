/** What the bundle service accepts. It tells of a breach only after the whole upload. @module */
import { checkInteger, checkLimit, describeValue, encodeUtf8, StowageError } from '@x/primitives';
import type { Entry } from './entry.ts';
import type { Layout } from './layout.ts';
import { checkNameLength, checkObjectName, invalidName } from './object-names.ts';

export const MAX_OBJECT_SIZE: number = 2 ** 24;
const MAX_FILES = 1000;
const MAX_BUNDLE_SIZE = 2 ** 31;
const MAX_TAGS_SIZE = 1024;
const CONTENT_TYPE_COLUMN = 64;

/** A bucket's limits, at which the service also finalizes a bundle that it named itself. */
export interface BundleRule {
  /** Up to 2 GiB. Without a rule, 1 GiB. */
  readonly maxSize: number;
  /** Up to 1,000, which is also the limit without a rule. */
  readonly maxFiles: number;
  /** From 60 to 86,400 seconds; a day without a rule. An open bundle that you named expires at this age. */
  readonly maxAge: number;
}

/** The bucket's rule, if it has one: the service has no call that tells it. */
export type UploadLimits = { readonly [Limit in 'maxSize' | 'maxFiles']?: number | undefined };

export function checkRule({ maxSize, maxFiles, maxAge }: BundleRule): BundleRule {
  return {
    maxSize: checkInteger('maxSize', maxSize, 1, MAX_BUNDLE_SIZE),
    maxFiles: checkInteger('maxFiles', maxFiles, 1, MAX_FILES),
    maxAge: checkInteger('maxAge', maxAge, 60, 86_400),
  };
}

/** Any bundle's name, also one that the service chose. */
export function checkBundleName(name: string): string {
  checkNameLength('a bundle', name, 128);
  if (name.includes('/')) throw invalidName('a bundle', 'have no "/"', name);
  return checkObjectName(name);
}

export function checkOwnBundleName(name: string): string {
  if (!checkBundleName(name).startsWith('bundle-')) return name;
  throw invalidName('a bundle', 'not start with "bundle-", which the service keeps for its own', name);
}

export function checkEntryName(name: string): void {
  if (name === '') throw invalidName('an entry', 'not be empty', name);
  checkLimit(`the length of the name ${describeValue(name)}`, encodeUtf8(name).length, 511);
}

export function checkTagsSize(header: string): void {
  checkLimit('the size of the tags as JSON', encodeUtf8(header).length, MAX_TAGS_SIZE);
}

interface Upload {
  readonly layout: Layout;
  readonly size: number;
  readonly entries: readonly Entry[];
}

/** Throws for what the service is known to refuse, and returns what its database may not hold. */
export function checkUpload({ layout, size, entries }: Upload, limits: UploadLimits): string[] {
  if (layout !== 'trailer')
    throw new StowageError('WRONG_LAYOUT', 'the service reads only the trailer layout');
  const { maxSize, maxFiles } = checkRule({
    maxSize: limits.maxSize ?? 2 ** 30,
    maxFiles: limits.maxFiles ?? MAX_FILES,
    maxAge: 86_400,
  });
  checkLimit('the number of entries for the service', entries.length, maxFiles);
  checkLimit('the size for the service', size, maxSize, size <= MAX_BUNDLE_SIZE ? 'maxSize' : undefined);
  for (const entry of entries) {
    checkEntryName(entry.name);
    checkLimit(`the size of ${describeValue(entry.name)} for the service`, entry.size, MAX_OBJECT_SIZE);
  }
  return doubtsAbout(entries);
}

function doubtsAbout(entries: readonly Entry[]): string[] {
  const doubts: string[] = [];
  const long = entries.find(({ contentType }) => contentType.length > CONTENT_TYPE_COLUMN);
  if (long !== undefined) {
    const problem = `is over ${CONTENT_TYPE_COLUMN} characters, so the service may cut or refuse it`;
    doubts.push(`the content type of ${describeValue(long.name)} ${problem}`);
  }
  if (new Set(entries.map(({ name }) => name.normalize('NFC').toLowerCase())).size < entries.length) {
    doubts.push('some names differ only in case or Unicode form, so the service may confuse them');
  }
  return doubts;
}
