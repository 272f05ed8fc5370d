/** The arguments that name bundles: files, URLs and stdin. @module */
import { existsSync, statSync } from 'node:fs';
import { type Bundle, type OpenOptions, openBundle } from '@x/gf-bundle';
import type { RemoteOptions } from '@x/gf-bundle/http';
import { withBundleFile } from '@x/gf-bundle/node';
import { type ByteSource, describeValue, isStowageError, StowageError } from '@x/primitives';
import { withFileSources } from '@x/primitives/node';
import { httpOptions, isUrl, noteInput, seekablePath } from '../../shell/input.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';

export interface BundleFlags extends OpenOptions, RemoteOptions, KeyFlags {
  readonly private?: boolean;
}

export async function withBundle<T>(
  argument: string,
  flags: BundleFlags,
  use: (bundle: Bundle) => Promise<T>,
): Promise<T> {
  if (isUrl(argument)) return use(await openBundle(await openRemote(argument, flags), flags));
  return withBundleFile(await seekablePath(argument), use, flags);
}

/** Sorts arguments into bundles and entry names. One is a name if an earlier bundle has that entry, or if there is no such file. */
export function withBundlesAndNames<T>(
  first: string,
  others: readonly string[],
  flags: BundleFlags,
  use: (bundles: Bundle[], names: string[]) => Promise<T>,
): Promise<T> {
  const paths = others.filter((path) => existsSync(path) && statSync(path).isFile());
  return withBundle(first, flags, (opened) =>
    withFileSources(paths, async (sources) => {
      const bundles = [opened];
      const names: string[] = [];
      for (const argument of others) {
        const file = sources[paths.indexOf(argument)];
        if (bundles.some((bundle) => bundle.find(argument)) || !(file || isUrl(argument)))
          names.push(argument);
        else if (file) bundles.push(await openFurther(noteInput(argument), file, flags));
        else bundles.push(await openBundle(await openRemote(argument, flags), flags));
      }
      return use(bundles, names);
    }),
  );
}

function openFurther(path: string, file: ByteSource, flags: BundleFlags): Promise<Bundle> {
  return openBundle(file, flags).catch((error) => {
    if (!isStowageError(error, 'INVALID_BUNDLE')) throw error;
    const message = `no entry is named ${describeValue(path)}, and the file of that name is ${error.message}`;
    throw new StowageError('ENTRY_NOT_FOUND', message, { cause: error });
  });
}

export async function openRemote(url: string, flags: BundleFlags): Promise<ByteSource> {
  const { createRequestSigner, openRemoteSource } = await import('@x/gf-bundle/http');
  // STOWAGE_KEY alone signs nothing, because a signature tells the server who is asking.
  const sign = flags.private || flags.keyFile ? createRequestSigner(await readKey(flags)) : undefined;
  return openRemoteSource(url, { ...flags, ...httpOptions(flags), sign });
}
