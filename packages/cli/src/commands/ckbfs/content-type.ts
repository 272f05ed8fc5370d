import { extname } from 'node:path';
import mime from 'mime';

/** By the extension alone: given a whole name, `mime` takes a file called `f` for Fortran. */
export function guessContentType(filename: string): string | undefined {
  return mime.getType(extname(filename).slice(1)) ?? undefined;
}
