/** A bundle on a web server or at a storage provider. @module */
import { type AbortOptions, type ByteSource, StowageError } from '@x/primitives';
import {
  type HttpOptions,
  type HttpReply,
  httpError,
  openHttpSource,
  parseHttpUrl,
  sendRequest,
} from '@x/primitives/http';
import { isObjectInfo, type ObjectInfo, parseObjectInfo } from '../../format/object-info.ts';
import { checkBucketName, checkObjectName, joinUrl } from '../../format/object-names.ts';
import { withoutAppendedErrors, withProviderErrors, withShortReplies } from './provider-fetch.ts';

export interface RemoteOptions extends HttpOptions, AbortOptions {
  /** Whether the server is a storage provider. By default the first request finds out. */
  readonly provider?: boolean | undefined;
}

/** The first part of a provider's universal URLs, which have no metadata of their own. */
const UNIVERSAL = /^\/(download|view)(?=\/[^/]+\/.)/;

/** The URL of an object at its bucket's primary provider. */
export function objectUrl(provider: string | URL, bucket: string, name: string): URL {
  const base = parseHttpUrl(provider);
  checkBucketName(bucket);
  checkObjectName(name);
  if (bucket !== 'download' && bucket !== 'view') return joinUrl(base, `${bucket}/${name}`);
  // In a path, these two buckets would be taken for a universal URL.
  base.hostname = `${bucket}.${base.hostname}`;
  return joinUrl(base, name);
}

/**
 * Learns the file's length with one request. Each read is one more, and resumes if it is dropped.
 * @throws {StowageError} `PROVIDER_ERROR`, with `details.status` and `details.code`; the network's errors.
 */
export async function openRemoteSource(url: string | URL, options: RemoteOptions = {}): Promise<ByteSource> {
  const target = parseHttpUrl(url);
  // A query may be signed, and would not survive an addition.
  if (!(options.provider ?? target.search === '')) return openHttpSource(target, options);
  const reply = await askAbout(target, options);
  if (!options.provider && !isObjectInfo(textOf(reply))) {
    return openHttpSource(target, { ...options, size: sizeOnWebServer(reply) });
  }
  return openHttpSource(target, {
    ...options,
    size: objectInfoOf(reply).size,
    fetch: withoutAppendedErrors(withProviderErrors(options.fetch ?? fetch)),
    // Each request is charged to the bucket's quota in full.
    ignoredRange: 'refuse',
  });
}

/** What the chain records about the object at a provider's URL. */
export async function fetchObjectInfo(
  url: string | URL,
  options: HttpOptions & AbortOptions = {},
): Promise<ObjectInfo> {
  return objectInfoOf(await askAbout(parseHttpUrl(url), options));
}

/** One request for two kinds of server: a provider heeds the query, and a web server the range. */
async function askAbout(url: URL, options: HttpOptions & AbortOptions): Promise<HttpReply> {
  const asked = new URL(url);
  asked.search += asked.search === '' ? 'object-meta' : '&object-meta';
  const request = { headers: { range: 'bytes=0-0' }, signal: options.signal };
  const settings = { ...options, fetch: withProviderErrors(withShortReplies(options.fetch ?? fetch)) };
  const reply = await sendRequest(asked, request, settings);
  const isProviderRange = reply.status === 200 && reply.headers.get('content-range') === 'bytes 0-0';
  if (!isProviderRange || !UNIVERSAL.test(asked.pathname)) return reply;
  asked.pathname = asked.pathname.replace(UNIVERSAL, '');
  return sendRequest(asked, request, settings);
}

function objectInfoOf(reply: HttpReply): ObjectInfo {
  if (reply.status === 200) return parseObjectInfo(textOf(reply));
  if (reply.status !== 206) throw httpError(reply);
  throw new StowageError(
    'BAD_REPLY',
    `${reply.origin} is no storage provider: it has no metadata for the object`,
  );
}

function sizeOnWebServer({ status, headers }: HttpReply): number | undefined {
  const range = headers.get('content-range');
  const isWholeFile = status === 200 && range === null && !headers.has('content-encoding');
  const size = Number(
    (isWholeFile ? headers.get('content-length') : /\/(\d+)$/.exec(range ?? '')?.[1]) ?? Number.NaN,
  );
  return Number.isSafeInteger(size) ? size : undefined;
}

function textOf({ body }: HttpReply): string {
  return new TextDecoder().decode(body);
}
