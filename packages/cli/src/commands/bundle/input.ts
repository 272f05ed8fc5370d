/** The arguments that name bundles: files, URLs and stdin. @module */
import { existsSync, openAsBlob, statSync } from 'node:fs';
import { type Bundle, type OpenOptions, openBundle } from '@x/gf-bundle';
import type { RemoteOptions } from '@x/gf-bundle/http';
import { withBundleFile } from '@x/gf-bundle/node';
import { type ByteSource, describeValue, isStowageError, StowageError } from '@x/primitives';
import { writeFileAtomic } from '@x/primitives/node';
import type { Context } from '../../shell/command.ts';
import { withHint } from '../../shell/exit.ts';
import { isUrl, scratchPath, seekablePath } from '../../shell/input.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';

export interface RemoteFlags extends RemoteOptions, KeyFlags {
  readonly private?: boolean;
}

export interface BundleFlags extends OpenOptions, RemoteFlags {}

export function withBundle<T>(
  context: Context,
  argument: string,
  flags: BundleFlags,
  use: (bundle: Bundle) => Promise<T>,
): Promise<T> {
  return isUrl(argument)
    ? withRemote(context, argument, flags, async (source) => use(await openBundle(source, flags)))
    : seekablePath(argument).then((path) => withBundleFile(path, use, flags));
}

/**
 * Opens the first argument, and sorts the others into entry names and further bundles. An argument is
 * a name if an earlier bundle has that entry, or if there is no such file.
 */
export function withBundlesAndNames<T>(
  context: Context,
  [first = '', ...others]: readonly string[],
  flags: BundleFlags,
  use: (bundles: Bundle[], names: string[]) => Promise<T>,
): Promise<T> {
  const bundles: Bundle[] = [];
  const names: string[] = [];
  const isName = (argument: string): boolean =>
    bundles.some((bundle) => bundle.find(argument)) ||
    !(isUrl(argument) || (existsSync(argument) && statSync(argument).isFile()));

  function open(argument: string): Promise<T> {
    return withBundle(context, argument, flags, (bundle) => {
      bundles.push(bundle);
      for (let next = others.shift(); next !== undefined; next = others.shift()) {
        if (!isName(next)) return openFurther(next);
        names.push(next);
      }
      return use(bundles, names);
    });
  }

  async function openFurther(argument: string): Promise<T> {
    const opened = bundles.length;
    try {
      return await open(argument);
    } catch (error) {
      if (!isStowageError(error, 'INVALID_BUNDLE') || bundles.length > opened || isUrl(argument)) throw error;
      const message = `no entry is named ${describeValue(argument)}, and the file of that name is ${error.message}`;
      throw new StowageError('ENTRY_NOT_FOUND', message, { cause: error });
    }
  }

  return open(first);
}

export async function withRemote<T>(
  context: Context,
  url: string,
  flags: RemoteFlags,
  use: (source: ByteSource) => Promise<T>,
): Promise<T> {
  const { createRequestSigner, openRemoteSource } = await import('@x/gf-bundle/http');
  // STOWAGE_KEY alone signs nothing, because a signature tells the server who is asking.
  const sign = flags.private || flags.keyFile ? createRequestSigner(await readKey(flags)) : undefined;
  const onDownloadProgress = context.progress('downloading');
  try {
    return await use(await openRemoteSource(url, { ...flags, sign, saveDownload, onDownloadProgress }));
  } catch (error) {
    if (!isStowageError(error) || error.details.reason !== 'private') throw error;
    const hint = sign ? "the key's account may not read it" : '--private signs the requests with your key';
    throw withHint(error, `the object is private, and ${hint}`);
  }
}

async function saveDownload(chunks: AsyncIterable<Uint8Array>): Promise<Blob> {
  const path = await scratchPath();
  await writeFileAtomic(path, chunks, { sync: false });
  return openAsBlob(path);
}
