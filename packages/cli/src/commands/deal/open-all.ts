/** Opens all the deals of a folder at once, for the many small reads that restoring it takes. @module */
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type ByteSource, chunksOf, isStowageError, readRange } from '@x/primitives';
import { type FileSource, openFileSource, withFileErrors, writeFileAtomic } from '@x/primitives/node';
import type { Context } from '../../shell/command.ts';
import { usageError, withHint } from '../../shell/exit.ts';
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
    for (const deal of (await Promise.all(deals.map(expandDirectory))).flat()) {
      const opening = isUrl(deal)
        ? openUrl(context, deal, timeout).catch((error) => nameUrl(error, deal))
        : openFileSource(await seekablePath(deal));
      sources.push(await opening);
    }
    return await use(sources);
  } finally {
    for (const source of sources) if ('close' in source) await source.close();
  }
}

/** The library's errors name only the server. The query is left out here too, because it may hold a token. */
function nameUrl(error: unknown, url: string): never {
  if (!isStowageError(error, 'HTTP_ERROR') || error.details.hint !== undefined) throw error;
  throw withHint(error, `the deal is ${new URL(url).pathname.split('/').at(-1)}`);
}

/** A directory stands for the `.deal` files in it. */
async function expandDirectory(argument: string): Promise<string[]> {
  const stats = isUrl(argument) || argument === '-' ? undefined : await stat(argument).catch(() => undefined);
  if (!stats?.isDirectory()) return [argument];
  const names = await withFileErrors('read', argument, () => readdir(argument));
  // macOS leaves a hidden `._NAME` beside each file that it copies to another file system.
  const deals = names.filter((name) => name.endsWith('.deal') && !name.startsWith('.')).sort();
  if (deals.length === 0) throw usageError(`the directory ${argument} has no .deal files`);
  return deals.map((name) => join(argument, name));
}

/** A server that ignores ranges would send the whole deal for each read, so such a deal is downloaded once. */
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
