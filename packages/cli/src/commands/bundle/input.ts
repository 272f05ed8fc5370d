/** The argument that names a bundle. @module */
import { type Bundle, type OpenOptions, openBundle } from '@x/gf-bundle';
import { openRemoteSource, type RemoteOptions } from '@x/gf-bundle/http';
import type { ByteSource } from '@x/primitives';
import { isUrl, withSource } from '../../shell/input.ts';

export interface BundleFlags extends OpenOptions, RemoteOptions {}

export async function withBytes<T>(
  argument: string,
  flags: RemoteOptions,
  use: (source: ByteSource) => Promise<T>,
): Promise<T> {
  return isUrl(argument) ? use(await openRemoteSource(argument, flags)) : withSource(argument, {}, use);
}

export function withBundle<T>(
  argument: string,
  flags: BundleFlags,
  use: (bundle: Bundle) => Promise<T>,
): Promise<T> {
  return withBytes(argument, flags, async (source) => use(await openBundle(source, flags)));
}
