/**
 * The URLs at which a storage provider serves an object.
 *
 *     plain      /<bucket>/<object>, or <bucket>.<host>/<object>; only the bucket's primary provider has the data
 *     universal  /download/<bucket>/<object> or /download?objectPath=<bucket>/<object>, and the same with /view;
 *                any provider redirects these to the primary, but they give no metadata
 * @module
 */
import { checkBucketName, checkObjectName, joinUrl } from './object-names.ts';

export interface ObjectLocation {
  readonly bucket: string;
  readonly name: string;
}

/** The provider's own routes start with these words, so a bucket with such a name must go in the host name. */
const ROUTE_NAMES = ['download', 'view', 'permission', 'auth', 'greenfield'];

export function plainUrl(provider: URL, { bucket, name }: ObjectLocation): URL {
  checkBucketName(bucket);
  checkObjectName(name);
  const virtualHost = new URL(provider);
  virtualHost.hostname = `${bucket}.${provider.hostname}`;
  // `URL` ignores the assignment above when the host is an IP address.
  const needsVirtualHost =
    ROUTE_NAMES.includes(bucket) && provider.pathname === '/' && virtualHost.host !== provider.host;
  return needsVirtualHost ? joinUrl(virtualHost, name) : joinUrl(provider, `${bucket}/${name}`);
}

export function universalUrl(provider: URL, { bucket, name }: ObjectLocation): URL {
  return joinUrl(new URL('/download', provider), `${bucket}/${name}`);
}

/** The object that a universal URL names. Any other URL gives `undefined`. */
export function parseUniversalUrl({ pathname, searchParams }: URL): ObjectLocation | undefined {
  const [route, path] = /^\/(?:download|view)(?:\/(.*))?$/.exec(pathname) ?? [];
  if (route === undefined) return undefined;
  return splitPath(path ?? encodeURIComponent(searchParams.get('objectPath') ?? ''));
}

/** The object that a plain URL names. The bucket's name shows whether it is in the host or in the path. */
export function parsePlainUrl({ hostname, pathname }: URL, bucket: string): ObjectLocation | undefined {
  const isVirtualHost = bucket !== '' && hostname.startsWith(`${bucket}.`);
  return splitPath(isVirtualHost ? bucket + pathname : pathname.slice(1));
}

function splitPath(encoded: string): ObjectLocation | undefined {
  try {
    const [, bucket = '', name = ''] = /^([^/]+)\/(.+)$/s.exec(decodeURIComponent(encoded)) ?? [];
    return { bucket: checkBucketName(bucket), name: checkObjectName(name) };
  } catch {
    return undefined;
  }
}
