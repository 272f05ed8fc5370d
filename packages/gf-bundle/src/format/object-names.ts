/** The chain's rules for the names of buckets and objects, and their place in a URL. @module */
import { describeValue, encodeUtf8, StowageError } from '@x/primitives';

/** Returns the name, or throws `INVALID_ARGUMENT` if the chain would refuse it for a bucket. */
export function checkBucketName(name: string): string {
  const isValid =
    typeof name === 'string' &&
    /^[a-z\d][a-z\d.-]{1,61}[a-z\d]$/.test(name) &&
    !/\.\.|\.-|-\.|^(\d+\.){3}\d+$/.test(name);
  if (isValid) return name;
  throw invalidName(
    'a bucket',
    'have 3 to 63 lower-case letters, digits and inner dots or dashes, and not look like an IP address',
    name,
  );
}

/** Returns the name, or throws `INVALID_ARGUMENT` if the chain would refuse it for an object. */
export function checkObjectName(name: string, owner = 'an object', longest = 1024): string {
  if (typeof name !== 'string' || name === '' || encodeUtf8(name, `the name of ${owner}`).length > longest) {
    throw invalidName(owner, `have 1 to ${longest} bytes`, name);
  }
  const parts = name.split('/').map((part) => part.trim());
  if (name.trim() !== '' && !name.includes('//') && !hasDotPart(parts)) return name;
  throw invalidName(owner, 'not be blank, contain "//", or have "." or ".." between slashes', name);
}

export function invalidName(owner: string, rule: string, name: unknown): StowageError {
  return new StowageError(
    'INVALID_ARGUMENT',
    `the name of ${owner} must ${rule}, got ${describeValue(name)}`,
  );
}

/** `base` with `path` after it, percent-encoded except for its slashes. */
export function joinUrl(base: URL, path: string): URL {
  const parts = checkUrlPath(path).split('/');
  const url = new URL(base);
  url.pathname = `${url.pathname.replace(/\/$/, '')}/${parts.map(encodeURIComponent).join('/')}`;
  return url;
}

/** A URL resolves `.` and `..` however they are encoded, and would then name something else. */
export function checkUrlPath(path: string): string {
  if (!hasDotPart(path.split('/'))) return path;
  throw invalidName('a file in a URL', 'not have "." or ".." as a part', path);
}

function hasDotPart(parts: readonly string[]): boolean {
  return parts.includes('.') || parts.includes('..');
}
