/** The argument that names a bundle. @module */
import { type Bundle, type OpenOptions, openBundle } from '@x/gf-bundle';
import type { RemoteOptions } from '@x/gf-bundle/http';
import { withBundleFile } from '@x/gf-bundle/node';
import { isUrl, seekablePath } from '../../shell/input.ts';

export interface BundleFlags extends OpenOptions, RemoteOptions {}

export async function withBundle<T>(
  argument: string,
  flags: BundleFlags,
  use: (bundle: Bundle) => Promise<T>,
): Promise<T> {
  if (!isUrl(argument)) return withBundleFile(await seekablePath(argument), use, flags);
  const { openRemoteSource } = await import('@x/gf-bundle/http');
  return use(await openBundle(await openRemoteSource(argument, flags), flags));
}
