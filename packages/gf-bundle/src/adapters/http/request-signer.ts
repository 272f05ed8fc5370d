/** Signed requests, for private objects and uploads. @module */
import { keccak_256 } from '@noble/hashes/sha3.js';
import { parseAccountKey, signDigest } from '@x/evm';
import { encodeUtf8, formatHex } from '@x/primitives';
import { canonicalProviderRequest } from '../../format/provider-request.ts';
import type { RequestSigner } from './provider-fetch.ts';

/** Milliseconds for which a signature is valid. Whoever sees it can repeat that one request until then. */
const LIFETIME = 600_000;

/**
 * Makes a `sign` option from the secret key of an account that may read the object. It uses the
 * provider's GNFD1-ECDSA scheme.
 * @throws {StowageError} `INVALID_KEY`.
 * @example
 * ```js
 * import { createRequestSigner } from '@x/gf-bundle/http';
 *
 * const sign = createRequestSigner('11'.repeat(32));
 * const url = new URL('https://provider.example/my-bucket/site.bundle');
 * const { authorization } = await sign({ method: 'GET', url, headers: { range: 'bytes=0-9' } });
 * console.log(authorization); // GNFD1-ECDSA, Signature=…
 * ```
 */
export function createRequestSigner(key: Uint8Array | string): RequestSigner {
  const secret = parseAccountKey(key);
  return (request) => {
    const { times, digest } = prepareRequest(request);
    return { ...times, authorization: `GNFD1-ECDSA, Signature=${formatHex(signDigest(digest, secret))}` };
  };
}

/** Returns the headers that date a request, and the hash that each of the provider's schemes signs. */
export function prepareRequest({ method, url, headers }: Parameters<RequestSigner>[0]): {
  times: Record<string, string>;
  digest: Uint8Array;
} {
  const now = Date.now();
  const times = {
    'x-gnfd-date': formatProviderTime(now),
    'x-gnfd-expiry-timestamp': formatProviderTime(now + LIFETIME),
  };
  return {
    times,
    digest: keccak_256(encodeUtf8(canonicalProviderRequest(method, url, { ...headers, ...times }))),
  };
}

/** Writes a time as a provider takes it: ISO 8601, in whole seconds. */
export function formatProviderTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/\.\d+/, '');
}
