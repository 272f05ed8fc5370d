/** Every CKBFS file locks a cell of its own, so a quote for several says what one bundle of them would cost. @module */

import { formatCkb, quotePublish } from '@x/ckbfs';
import { writeBundle } from '@x/gf-bundle';
import { isStowageError } from '@x/primitives';
import type { SizedInput } from './inputs.ts';

type QuoteOptions = Parameters<typeof quotePublish>[1];

/** Returns nothing if a bundle would not be cheaper, or if either way of storing these files is refused. */
export async function adviseBundle(
  files: readonly SizedInput[],
  options: QuoteOptions,
): Promise<string | undefined> {
  if (files.length < 2) return undefined;
  try {
    const bundle = quotePublish({ size: await estimateSize(files), filename: 'site.bundle' }, options);
    if (bundle.total >= quotePublish(files, options).total) return undefined;
    const how = 'make it with "stowage bundle pack", publish that, and read it with --unpack';
    return `as one bundle, these ${files.length} files would lock about ${formatCkb(bundle.locked)}: ${how}`;
  } catch (error) {
    if (isStowageError(error)) return undefined;
    throw error;
  }
}

/** The index is written for empty files, so that no content is read. That leaves out a few bytes for each file. */
async function estimateSize(files: readonly SizedInput[]): Promise<number> {
  const entries = files.map(({ filename = '', contentType }) => ({
    name: filename,
    contentType,
    content: '',
  }));
  const index = await writeBundle(entries, () => {}, { allowEmpty: true });
  return files.reduce((sum, { size }) => sum + size, index.size);
}
