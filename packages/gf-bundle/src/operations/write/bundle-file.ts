/** The files that callers give to a writer, and the checks of their metadata. @module */
import { describeValue, encodeUtf8, type InputFile, StowageError } from '@x/primitives';
import type { Entry } from '../../format/entry.ts';
import { sortTags } from '../../format/index-codec.ts';

/** A file to put in a bundle. Its name must be unique there, and the bundle service serves it with its `contentType`. */
export interface BundleFile extends InputFile {
  readonly tags?: Tags | undefined;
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

/** Returns the names of `files`, added to those in `names`. */
export function checkUniqueNames(
  files: readonly Pick<Entry, 'name'>[],
  names: Set<string> = new Set(),
): Set<string> {
  for (const { name } of files) {
    if (names.has(name)) {
      throw new StowageError('DUPLICATE_NAME', `two entries have the name ${describeValue(name)}`);
    }
    names.add(name);
  }
  return names;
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
