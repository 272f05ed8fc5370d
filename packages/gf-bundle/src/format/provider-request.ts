/** The text of a request that a storage provider's signature covers, as greenfield-common builds it. @module */
import { foldSpace, type ServiceHeaders } from './service-request.ts';

/** The signed headers that a read can have, in sorted order. `Range` is one, so each request needs its own signature. */
const SIGNED_HEADERS = [
  'content-type',
  'range',
  'x-gnfd-content-sha256',
  'x-gnfd-date',
  'x-gnfd-expiry-timestamp',
  'x-gnfd-user-address',
];

/** @param headers with lower-case names. */
export function canonicalProviderRequest(method: string, url: URL, headers: ServiceHeaders): string {
  const names = SIGNED_HEADERS.filter((name) => name in headers);
  const lines = names.map((name) => `${name}:${foldSpace(headers[name] as string)}`);
  const path = decodeURIComponent(url.pathname).split('/').map(percentEncode).join('/');
  const query = new URLSearchParams(url.search);
  query.sort();
  const pairs = [...query].map((pair) => pair.map(percentEncode).join('='));
  return [method, path, pairs.join('&'), ...lines, url.host, '', names.join(';')].join('\n');
}

/** Go leaves only letters, digits and `-_.~` as they are. */
function percentEncode(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
