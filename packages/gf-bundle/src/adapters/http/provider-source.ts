/** Ranges of an object at a storage provider. @module */
import { type AbortOptions, type ByteSource, isStowageError } from '@x/primitives';
import { type HttpOptions, openHttpSource } from '@x/primitives/http';
import { type ObjectLocation, plainUrl, universalUrl } from '../../format/provider-urls.ts';
import {
  type SignOptions,
  signedFetch,
  withoutAppendedErrors,
  withProviderErrors,
} from './provider-fetch.ts';

/** What a provider answers when it knows the object but does not hold its data. */
const NO_SUCH_PIECE = 85102;

export function openProviderSource(
  url: URL,
  { size, location }: { readonly size: number; readonly location: ObjectLocation | undefined },
  options: HttpOptions & AbortOptions & SignOptions,
): Promise<ByteSource> {
  const send = withProviderErrors(signedFetch(options));
  let primary: URL | undefined;

  /** Only the bucket's primary provider has the data. The others redirect a universal URL to it. */
  async function findPrimary(
    object: ObjectLocation,
    init: RequestInit | undefined,
  ): Promise<URL | undefined> {
    const unsigned = options.fetch ?? fetch;
    const request = { headers: { range: 'bytes=0-0' }, signal: init?.signal ?? null };
    const response = await unsigned(universalUrl(new URL(url.origin), object).href, request);
    response.body?.cancel().catch(() => {});
    if (!response.redirected) return undefined;
    // A universal URL takes no signed headers.
    return options.sign === undefined ? new URL(response.url) : plainUrl(new URL('/', response.url), object);
  }

  const sendToPrimary: typeof fetch = async (requested, init) => {
    if (primary !== undefined) return send(primary.href, init);
    try {
      return await send(requested, init);
    } catch (error) {
      if (!isStowageError(error) || error.details.code !== NO_SUCH_PIECE || location === undefined)
        throw error;
      primary = await findPrimary(location, init);
      if (primary === undefined) throw error;
      return send(primary.href, init);
    }
  };

  // The provider charges each request to the bucket's quota in full, so never accept the whole object for a range.
  return openHttpSource(url, {
    ...options,
    size,
    fetch: withoutAppendedErrors(sendToPrimary),
    ignoredRange: 'refuse',
  });
}
