/** A bundle on a web server or at a storage provider. @module */
import { type AbortOptions, type ByteSource, isStowageError, StowageError } from '@x/primitives';
import {
  type DownloadOptions,
  downloadOnce,
  type HttpOptions,
  type HttpReply,
  httpError,
  openHttpSource,
  parseHttpUrl,
  sendRequest,
} from '@x/primitives/http';
import { isObjectInfo, type ObjectInfo, parseBucketName, parseObjectInfo } from '../../format/object-info.ts';
import { parsePlainUrl, parseUniversalUrl, plainUrl } from '../../format/provider-urls.ts';
import {
  primaryFetch,
  SHORT_REPLY_SIZE,
  type SignOptions,
  signedFetch,
  withoutAppendedErrors,
  withProviderErrors,
} from './provider-fetch.ts';

/** Options of {@link openRemoteSource}. */
export interface RemoteOptions extends HttpOptions, AbortOptions, SignOptions, DownloadOptions {
  /** Whether the server is a storage provider. By default the first request finds out. */
  readonly provider?: boolean | undefined;
}

/**
 * Builds the URL of an object at a storage provider.
 * @example
 * ```js
 * import { objectUrl } from '@x/gf-bundle/http';
 *
 * const url = objectUrl('https://provider.example', 'my-bucket', 'site v1');
 * console.log(url.href); // https://provider.example/my-bucket/site%20v1
 * ```
 */
export function objectUrl(provider: string | URL, bucket: string, name: string): URL {
  return plainUrl(parseHttpUrl(provider), { bucket, name });
}

/**
 * Opens a file on a web server or at a storage provider, for `openBundle`. Each read is one range request,
 * which resumes if it is dropped. Where ranges cannot be had, the file is downloaded once instead.
 * @throws {StowageError} `PROVIDER_ERROR`, with `details.status` and `details.code`; the network's errors.
 * @example
 * ```js
 * import { openBundle, writeBundle } from '@x/gf-bundle';
 * import { openRemoteSource } from '@x/gf-bundle/http';
 * import { createMemorySink } from '@x/primitives';
 *
 * const file = createMemorySink();
 * await writeBundle([{ name: 'a.txt', content: 'hello' }], file);
 * // A stand-in for a web server.
 * const fetch = async () => new Response(file.blob());
 * const bundle = await openBundle(await openRemoteSource('https://example.com/site.bundle', { fetch }));
 * console.log(bundle.find('a.txt')?.size); // 5
 * ```
 */
export async function openRemoteSource(url: string | URL, options: RemoteOptions = {}): Promise<ByteSource> {
  const target = parseHttpUrl(url);
  const { provider, sign } = options;
  const isUniversal = parseUniversalUrl(target) !== undefined;
  const isPresigned = sign === undefined && mayBePresigned(target, options);
  if (!isPresigned && (provider ?? (isUniversal && sign !== undefined))) {
    return openAtProvider(target, await askForMetadata(target, options), options);
  }

  // One request serves both kinds of server: a provider answers the query, and a web server the range.
  // A URL that has a query already may be pre-signed, so nothing is added to it.
  const asksForMetadata = provider === undefined && target.search === '' && !isPresigned;
  let reply: HttpReply;
  try {
    reply = await probe(asksForMetadata ? withMetadataQuery(target) : target, options);
  } catch (error) {
    // A signature that was made in advance cannot cover our Range header.
    if (!isPresigned || !isStowageError(error) || ![400, 401, 403].includes(Number(error.details.status)))
      throw error;
    return downloadOnce(target, { ...options, fetch: withProviderErrors(signedFetch(options)) });
  }
  if (asksForMetadata && isObjectInfo(textOf(reply))) return openAtProvider(target, reply, options);
  const mayBeProvider = provider || isUniversal || reply.headers.get('content-range') === 'bytes 0-0';
  if (provider !== false && reply.status === 200 && mayBeProvider) {
    const metadata = await askForMetadata(target, options);
    if (isObjectInfo(textOf(metadata))) return openAtProvider(target, metadata, options);
  }
  // Some web servers refuse any query.
  if (asksForMetadata && reply.status >= 400 && reply.status < 500) reply = await probe(target, options);
  return openOnWebServer(target, reply, { ...options, fetch: signedFetch(options) });
}

/**
 * Asks a storage provider what the chain records about an object: its size, status and checksums.
 * It downloads nothing, and takes any of the provider's URLs for the object.
 * @throws {StowageError} `PROVIDER_ERROR` if there is no such object; `BAD_REPLY` if the server is not a provider.
 * @example
 * ```js
 * import { fetchObjectInfo } from '@x/gf-bundle/http';
 *
 * // A stand-in for a provider.
 * const info = '<PayloadSize>5</PayloadSize><Visibility>1</Visibility><ObjectStatus>1</ObjectStatus>';
 * const xml = `<GfSpGetObjectMetaResponse><ObjectInfo>${info}</ObjectInfo></GfSpGetObjectMetaResponse>`;
 * const fetch = async () => new Response(xml);
 * const { size, status } = await fetchObjectInfo('https://provider.example/my-bucket/site.bundle', { fetch });
 * console.log(size, status); // 5 sealed
 * ```
 */
export async function fetchObjectInfo(
  url: string | URL,
  options: HttpOptions & AbortOptions & SignOptions = {},
): Promise<ObjectInfo> {
  return objectInfoOf(await askForMetadata(parseHttpUrl(url), options));
}

function mayBePresigned(url: URL, { headers = {} }: HttpOptions): boolean {
  const header = Object.entries(headers).find(([name]) => name.toLowerCase() === 'authorization')?.[1];
  return url.search !== '' || (header ?? '').startsWith('GNFD');
}

/** Asks for the first byte. The reply is cut short, because some servers send the whole file. */
function probe(url: URL, options: RemoteOptions): Promise<HttpReply> {
  const request = { headers: { range: 'bytes=0-0' }, signal: options.signal, readUpTo: SHORT_REPLY_SIZE };
  return sendRequest(url, request, { ...options, fetch: withProviderErrors(signedFetch(options)) });
}

/** Only an object's plain URL has metadata. */
function askForMetadata(url: URL, options: RemoteOptions): Promise<HttpReply> {
  return probe(withMetadataQuery(toPlainUrl(url)), options);
}

function toPlainUrl(url: URL): URL {
  const location = parseUniversalUrl(url);
  return location === undefined ? url : plainUrl(new URL('/', url), location);
}

function withMetadataQuery(url: URL): URL {
  return new URL(url.search === '' ? '?object-meta' : `${url.search}&object-meta`, url);
}

function openAtProvider(url: URL, metadata: HttpReply, options: RemoteOptions): Promise<ByteSource> {
  const { size } = objectInfoOf(metadata);
  const location = parseUniversalUrl(url) ?? parsePlainUrl(url, parseBucketName(textOf(metadata)));
  // A universal URL takes no signed headers.
  const target = options.sign === undefined ? url : toPlainUrl(url);
  const fetch = withoutAppendedErrors(primaryFetch(location, options));
  // The provider charges each request to the bucket's quota in full, so never accept the whole object for a range.
  return openHttpSource(target, { ...options, size, fetch, ignoredRange: 'refuse' });
}

function objectInfoOf(reply: HttpReply): ObjectInfo {
  if (reply.status === 200) return parseObjectInfo(textOf(reply));
  if (reply.status !== 206) throw httpError(reply);
  throw new StowageError('BAD_REPLY', `${reply.origin} is not a storage provider: it has no object metadata`);
}

async function openOnWebServer(url: URL, reply: HttpReply, options: RemoteOptions): Promise<ByteSource> {
  const { status, headers } = reply;
  if (![200, 206, 416].includes(status)) throw httpError(reply);
  const range = headers.get('content-range');
  if (status === 200 && range === null) {
    const size = headers.has('content-encoding') ? 0 : Number(headers.get('content-length'));
    return downloadOnce(url, options).catch((error) => {
      // A file that is too large to keep can still be read, by skipping to each range in a new download.
      const canSkip = size > 0 && options.maxDownloadSize === undefined;
      if (canSkip && isStowageError(error, 'LIMIT_EXCEEDED'))
        return openHttpSource(url, { ...options, size });
      throw error;
    });
  }
  const total = /\/(\d{1,15})$/.exec(range ?? '')?.[1];
  if (total !== undefined) return openHttpSource(url, { ...options, size: Number(total) });
  return openHttpSource(url, options).catch((error) => {
    // HEAD did not tell the length either, and without it the index cannot be found.
    if (isStowageError(error, 'BAD_REPLY')) return downloadOnce(url, options);
    throw error;
  });
}

function textOf({ body }: HttpReply): string {
  return new TextDecoder().decode(body);
}
