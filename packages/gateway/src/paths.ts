/** Between the paths of URLs and the names of files. @module */

/** Returns the name that a URL's path stands for, or `undefined` if it lies outside `base` or is no proper path. */
export function nameOf(pathname: string, base: string): string | undefined {
  if (pathname === base || `${pathname}/` === base) return '';
  if (!pathname.startsWith(base)) return undefined;
  try {
    const parts = pathname.slice(base.length).replace(/\/$/, '').split('/').map(decodeURIComponent);
    return parts.every(isPathPart) ? parts.join('/') : undefined;
  } catch {
    // The escapes are not UTF-8.
    return undefined;
  }
}

/** Whether this can be one step down from a folder. A `Files` on Windows may take a backslash for a slash. */
export function isPathPart(part: string): boolean {
  return part !== '' && part !== '.' && !/\/|(^|\\)\.\.(\\|$)|\p{Cs}/u.test(part);
}
