/** Opens all the deals of a folder at once, for the many small reads that a folder takes. @module */
import { type ByteSource, chunksOf, isStowageError, readRange } from '@x/primitives';
import { type FileSource, openFileSource, writeFileAtomic } from '@x/primitives/node';
import type { Context } from '../../shell/command.ts';
import { isUrl, scratchPath, seekablePath } from '../../shell/input.ts';
import { type OpenFlags, openDeal } from './open.ts';

/** Keeps the deals open while `use` runs. */
export async function openDeals<T>(
  context: Context,
  deals: readonly string[],
  { timeout }: OpenFlags,
  use: (sources: ByteSource[]) => Promise<T>,
): Promise<T> {
  const sources: (ByteSource | FileSource)[] = [];
  try {
    for (const deal of deals) {
      sources.push(
        await (isUrl(deal) ? openUrl(context, deal, timeout) : openFileSource(await seekablePath(deal))),
      );
    }
    return await use(sources);
  } finally {
    for (const source of sources) if ('close' in source) await source.close();
  }
}

/** A server that ignores ranges would send the deal again for each read, so from there it is downloaded once. */
async function openUrl(context: Context, url: string, timeout: number | undefined): Promise<ByteSource> {
  // A provider's gateway must honour ranges. Its source holds nothing open, so it can outlive `openDeal`.
  if (url.includes('/piece/')) return openDeal(url, { timeout }, async (source) => source);
  const { openHttpSource } = await import('@x/primitives/http');
  const source = await openHttpSource(url, { timeout, ignoredRange: 'refuse' });
  try {
    await readRange(source, 0, Math.min(1, source.size));
    return source;
  } catch (error) {
    if (!isStowageError(error, 'BAD_REPLY')) throw error;
  }
  context.warn(`${new URL(url).origin} ignores ranges, so the whole deal is downloaded first`);
  const [path, whole] = [await scratchPath(), await openHttpSource(url, { timeout, size: source.size })];
  await writeFileAtomic(path, chunksOf(whole, { onProgress: context.progress('downloading') }), {
    sync: false,
  });
  return openFileSource(path);
}
