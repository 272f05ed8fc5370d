import { extname } from 'node:path';
import mime from 'mime';

/** Looks at the extension only. Given the whole name, `mime` would treat a file called `f` as Fortran source. */
export function guessContentType(filename: string): string | undefined {
  return mime.getType(extname(filename).slice(1)) ?? undefined;
}
