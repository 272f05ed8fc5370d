/** The `Range` header of RFC 9110. @module */

/** The bytes from `start` up to, but not including, `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/**
 * Returns the part of a file that a `Range` header asks for, or `unsatisfiable` if the file has no such part.
 * Returns `undefined` if the whole file should be sent, which includes a request for several ranges.
 * @example
 * ```js
 * import { selectRange } from '@x/primitives/server';
 *
 * console.log(selectRange('bytes=-10', 100)); // { start: 90, end: 100 }
 * ```
 */
export function selectRange(header: string | null, size: number): ByteRange | 'unsatisfiable' | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? '') ?? [];
  if (!first && !last) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(size, Number(last) + 1) : size;
  return start < end ? { start, end } : 'unsatisfiable';
}
