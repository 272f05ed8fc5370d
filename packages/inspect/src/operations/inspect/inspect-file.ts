import { type AbortOptions, type RandomAccess, toByteSource } from '@x/primitives';
import type { Finding } from '../../formats/finding.ts';
import { FORMATS } from '../../formats/index.ts';
import { inspectDocument } from './documents.ts';

/**
 * Says what a file is, by its content: a deal, a CAR, a bundle, a Factom archive, a proof, a blob header or a saved
 * identifier. From a container it reads only the index. Returns `undefined` for anything else.
 * @throws {StowageError} the format's own error, for a file that is clearly of that format but damaged.
 * @example
 * ```js
 * import { writeBundle } from '@x/gf-bundle';
 * import { inspectFile } from '@x/inspect';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeBundle([{ name: 'a.txt', content: 'hello' }], output);
 * console.log((await inspectFile(output.blob()))?.kind); // bundle
 * ```
 */
export async function inspectFile(
  input: RandomAccess,
  { signal }: AbortOptions = {},
): Promise<Finding | undefined> {
  const source = toByteSource(input);
  for (const { recognise } of FORMATS) {
    const finding = await recognise?.(source, { signal });
    if (finding !== undefined) return finding;
  }
  return inspectDocument(source, { signal });
}
