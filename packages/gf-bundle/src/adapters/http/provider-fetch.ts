/** Wrappers of `fetch` that make a storage provider look like an ordinary HTTP server. @module */
import {
  chunksOf,
  concatBytes,
  describeValue,
  isStowageError,
  StowageError,
  toReadableStream,
} from '@x/primitives';
import type { HttpOptions } from '@x/primitives/http';
import { parseErrorPage, parseProviderError } from '../../format/object-info.ts';
import {
  type ObjectLocation,
  parseUniversalUrl,
  plainUrl,
  universalUrl,
} from '../../format/provider-urls.ts';

type HeaderRecord = Readonly<Record<string, string>>;

/** Returns the headers to add to one request, such as `authorization`. The headers that it gets have lower-case names. */
export type RequestSigner = (request: {
  readonly method: string;
  readonly url: URL;
  readonly headers: HeaderRecord;
}) => HeaderRecord | Promise<HeaderRecord>;

/** How requests for a private object are authorised. */
export interface SignOptions {
  /** Called for every request. A provider's signature covers `Range`, so fixed `headers` cannot read ranges. */
  readonly sign?: RequestSigner | undefined;
}

/** Enough for a provider's metadata, and for its error page, which names the error after about 70 kB. */
export const SHORT_REPLY_SIZE: number = 2 ** 17;
const LONGEST_ERROR = 4096;
const GATEWAY_STATUSES = [429, 502, 503, 504];
/** Too many downloads at once, a failed query of the chain, an overloaded server, and a failed internal call. */
const TEMPORARY_CODES = [30003, 55001, 990302, 98001];
/** No signature, one that does not fit the request, and one from an account without permission. */
const PRIVATE_CODES = [50001, 50004, 50026];
/** What a provider answers when it knows the object but does not hold its data. */
const NO_SUCH_PIECE = 85102;
const NO_QUOTA = 30004;
const PRIVATE = {
  reason: 'private',
  hint: 'the object is private, so pass `sign` for an account that may read it',
};

/** For each error page, the status, code and text that a client other than a browser would have got. */
const PAGE_ERRORS: Readonly<Record<string, readonly [status: number, code: number, message: string]>> = {
  FILE_NOT_FOUND: [404, 50025, 'no such object'],
  NO_PERMISSION: [403, 50026, 'no permission'],
  NO_ENOUGH_QUOTA: [406, NO_QUOTA, "the bucket's read quota is used up"],
};

export function signedFetch({ fetch: send = fetch, sign }: HttpOptions & SignOptions): typeof fetch {
  if (sign === undefined) return send;
  return async (url, init) => {
    const headers = new Headers(init?.headers);
    try {
      const { method = 'GET' } = init ?? {};
      const request = { method, url: new URL(String(url)), headers: Object.fromEntries(headers) };
      for (const [name, value] of Object.entries(await sign(request))) headers.set(name, value);
    } catch (cause) {
      // Any other error would count as a failed connection, and a wallet would be asked again.
      throw isStowageError(cause)
        ? cause
        : new StowageError('INVALID_ARGUMENT', 'the sign function failed', { cause });
    }
    return send(url, { ...init, headers });
  };
}

/** Throws a provider's errors with their codes. Temporary ones are thrown as network errors, which are retried. */
export function withProviderErrors(send: typeof fetch): typeof fetch {
  return async (url, init) => {
    const response = await send(url, init);
    const { status } = response;
    if (status === 200 && parseUniversalUrl(new URL(String(url)))) return throwIfErrorPage(response);
    if (status < 400 || GATEWAY_STATUSES.includes(status)) return response;
    const start = await readStart(response);
    const refusal = parseProviderError(new TextDecoder().decode(start));
    if (refusal === undefined) return new Response(start, response);
    throw providerError(status, refusal.code, refusal.message);
  };
}

function providerError(status: number, code: number, message: string): StowageError {
  const isPrivate = status === 401 || PRIVATE_CODES.includes(code);
  return new StowageError(
    TEMPORARY_CODES.includes(code) ? 'NETWORK_ERROR' : 'PROVIDER_ERROR',
    `the provider answered HTTP ${status}, code ${code}: ${describeValue(message)}`,
    {
      details: { status, code, ...(isPrivate && PRIVATE), ...(code === NO_QUOTA && { reason: 'no-quota' }) },
    },
  );
}

async function throwIfErrorPage(response: Response): Promise<Response> {
  const { headers } = response;
  if (headers.has('content-range') || !headers.get('content-type')?.startsWith('text/html')) return response;
  const name = parseErrorPage(new TextDecoder().decode(await readStart(response.clone())));
  if (name === undefined) return response;
  response.body?.cancel().catch(() => {});
  const known = PAGE_ERRORS[name];
  if (known !== undefined) throw providerError(...known);
  // The page does not say more, and a busy provider shows it too, so it is retried.
  throw new StowageError('NETWORK_ERROR', 'the provider answered with its page for an internal error');
}

/** Only the bucket's primary provider has the data. The others redirect a universal URL to it. */
export function primaryFetch(
  object: ObjectLocation | undefined,
  options: HttpOptions & SignOptions,
): typeof fetch {
  const { fetch: unsigned = fetch, sign } = options;
  const send = withProviderErrors(signedFetch(options));
  let primary: string | undefined;
  return async (url, init) => {
    if (primary !== undefined) return send(primary, init);
    return send(url, init).catch(async (error) => {
      if (!isStowageError(error) || error.details.code !== NO_SUCH_PIECE || !object) throw error;
      const request = { headers: { range: 'bytes=0-0' }, signal: init?.signal ?? null };
      const response = await unsigned(universalUrl(new URL('/', String(url)), object).href, request);
      response.body?.cancel().catch(() => {});
      if (!response.redirected) throw error;
      // A universal URL takes no signed headers.
      primary = sign === undefined ? response.url : plainUrl(new URL('/', response.url), object).href;
      return send(primary, init);
    });
  };
}

/**
 * A provider that fails during a range appends its error to the data. Resuming after those bytes
 * would corrupt an entry, so they are withheld and the transfer counts as dropped.
 */
export function withoutAppendedErrors(send: typeof fetch): typeof fetch {
  return async (url, init) => {
    const response = await send(url, init);
    const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(new Headers(init?.headers).get('range') ?? '') ?? [];
    if (response.status !== 200 || response.body === null || first === undefined) return response;
    return new Response(toReadableStream(dataOf(response.body, Number(last) + 1 - Number(first))), response);
  };
}

async function* dataOf(body: ReadableStream<Uint8Array>, expected: number): AsyncGenerator<Uint8Array> {
  let held: Uint8Array = new Uint8Array(0);
  let received = 0;
  for await (const chunk of chunksOf(body)) {
    received += chunk.length;
    const bytes = held.length === 0 ? chunk : concatBytes([held, chunk]);
    const end = startOfPossibleError(bytes);
    held = bytes.slice(end);
    yield bytes.subarray(0, end);
  }
  if (received === expected) return yield held;
  const refusal = parseProviderError(new TextDecoder().decode(held));
  const why = refusal ? `, ending in its error ${refusal.code}: ${describeValue(refusal.message)}` : '';
  const message = `the provider sent ${received} bytes for a range of ${expected}${why}`;
  throw new StowageError('NETWORK_ERROR', message);
}

function startOfPossibleError(bytes: Uint8Array): number {
  const from = Math.max(0, bytes.length - LONGEST_ERROR);
  const at = String.fromCharCode(...bytes.subarray(from)).search(/<(\?xml|Error>|[?\w]{0,5}$)/);
  return at < 0 ? bytes.length : from + at;
}

async function readStart({ body }: Response): Promise<Uint8Array<ArrayBuffer>> {
  const reader = body?.getReader();
  const parts: Uint8Array[] = [];
  for (let size = 0; size < SHORT_REPLY_SIZE; ) {
    const chunk = (await reader?.read())?.value;
    if (chunk === undefined) break;
    parts.push(chunk);
    size += chunk.length;
  }
  // Not awaited, because cancelling a clone settles only when the original has ended too.
  reader?.cancel().catch(() => {});
  return concatBytes(parts);
}
