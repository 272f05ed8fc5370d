/** Media types by file name. This is an entry point of its own, because the table of types is large. @module */
import mime from 'mime';

/**
 * Gives the media type of a name's extension, if that is known. The result is the same on every machine.
 * @example
 * ```js
 * import { mediaTypeOf } from '@x/primitives/media-type';
 *
 * console.log(mediaTypeOf('css/main.css')); // text/css
 * ```
 */
export function mediaTypeOf(name: string): string | undefined {
  // Given a whole name, `mime` would take a file called `html` or `.html` for a web page.
  const extension = /[^/]\.([^./]+)$/.exec(name)?.[1] ?? '';
  return mime.getType(extension) ?? undefined;
}
