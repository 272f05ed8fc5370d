import { type AbortOptions, type RandomAccess, toByteSource } from '@x/primitives';
import { inspectArchive, inspectBundle, inspectDeal } from './containers.ts';
import { inspectDocument } from './documents.ts';
import type { Finding } from './finding.ts';

/**
 * Says what a file is, by its content: a deal, a bundle, a Factom archive, a proof, a blob header or a saved
 * identifier. From a deal, bundle or archive it reads only the index. Returns `undefined` for anything else.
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
  // Deals and bundles go first, because each starts with the first file that it holds, which may be of any kind.
  for (const inspectAs of [inspectDeal, inspectBundle, inspectArchive, inspectDocument]) {
    const finding = await inspectAs(source, { signal });
    if (finding !== undefined) return finding;
  }
  return undefined;
}
