/** Media types by file name. This is an entry point of its own, because the table of types is large. @module */
import otherTypes from 'mime/types/other.js';
import standardTypes from 'mime/types/standard.js';

let typesByExtension: Map<string, string> | undefined;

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
  // A file called `html` or `.html` has no extension.
  const extension = /[^/]\.([^./]+)$/.exec(name)?.[1];
  if (extension === undefined) return undefined;
  typesByExtension ??= indexTypes();
  return typesByExtension.get(extension.toLowerCase());
}

/** `mime` makes three indexes when it is imported, which slows the start of every command that lists files. */
function indexTypes(): Map<string, string> {
  const index = new Map<string, string>();
  for (const table of [standardTypes, otherTypes]) {
    for (const [type, extensions] of Object.entries<readonly string[]>(table)) {
      // A star marks an extension that belongs to another type.
      for (const extension of extensions) if (!extension.startsWith('*')) index.set(extension, type);
    }
  }
  return index;
}
