/** The files that callers give to a writer, and the checks of their metadata. @module */
import { type Content, describeValue, encodeUtf8, StowageError } from '@x/primitives';
import type { Entry } from '../../format/entry.ts';
import { sortTags } from '../../format/index-codec.ts';

/** A file to put in a bundle. */
export interface BundleFile {
  /** Unique in the bundle. A path has `/` between its parts. */
  readonly name: string;
  readonly content: Content;
  /** The media type that the bundle service serves the file with. Default: none. */
  readonly contentType?: string | undefined;
  readonly tags?: Tags | undefined;
  /** The length that the content must have. It catches a stream that ends early without an error. */
  readonly size?: number | undefined;
}

/** Key-value pairs that are stored with an entry. */
export type Tags = ReadonlyMap<string, string> | Readonly<Record<string, string>>;

export type FileMetadata = Pick<Entry, 'name' | 'contentType' | 'tags'>;

/** @throws {StowageError} `INVALID_ARGUMENT`; `INVALID_TEXT` for a lone surrogate. */
export function metadataOf(file: BundleFile): FileMetadata {
  const name = checkText("a file's name", file?.name);
  const contentType = checkText('a content type', file.contentType ?? '');
  const tags = file.tags === undefined ? [] : pairsOf(file.tags);
  for (const [key, value] of tags) {
    checkText("a tag's key", key);
    checkText("a tag's value", value);
  }
  return { name, contentType, tags: sortTags(tags) };
}

export function checkPromisedSize({ name, size }: BundleFile, found: number): void {
  if (size === undefined || size === found) return;
  throw new StowageError('SOURCE_CHANGED', `expected ${size} bytes for ${describeValue(name)}, got ${found}`);
}

export function duplicateName(name: string): StowageError {
  return new StowageError('DUPLICATE_NAME', `the bundle would have two entries named ${describeValue(name)}`);
}

export function countTags(tags: Tags | undefined): number {
  return tags === undefined ? 0 : pairsOf(tags).length;
}

function pairsOf(tags: Tags): [string, string][] {
  if (typeof tags !== 'object' || tags === null || Array.isArray(tags)) {
    throw new StowageError('INVALID_ARGUMENT', `tags must be a Map or an object, got ${describeValue(tags)}`);
  }
  return Symbol.iterator in tags ? [...tags] : Object.entries(tags);
}

function checkText(what: string, text: string): string {
  if (typeof text !== 'string') {
    throw new StowageError('INVALID_ARGUMENT', `${what} must be a string, got ${describeValue(text)}`);
  }
  // `encodeUtf8` throws for a lone surrogate. It is too slow to call on every name, so look for one first.
  if (/\p{Cs}/u.test(text)) encodeUtf8(text, what);
  return text;
}
