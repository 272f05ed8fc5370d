/** Content types by file name. This is an entry point of its own, because the table of types is large. @module */
import { mediaTypeOf } from '@x/primitives/media-type';

/**
 * Gives the content type that `stowage bundle pack` stores for a name, or an empty string if its extension is
 * unknown. The result is the same on every machine. Text is labelled UTF-8, as Greenfield's Go tools label it.
 * @example
 * ```js
 * import { contentTypeOf } from '@x/gf-bundle/content-type';
 *
 * console.log(contentTypeOf('css/main.css')); // text/css; charset=utf-8
 * ```
 */
export function contentTypeOf(name: string): string {
  const type = mediaTypeOf(name) ?? '';
  return type.startsWith('text/') ? `${type}; charset=utf-8` : type;
}
