/** The bundle service's headers, and the text of a request that its signature covers. @module */
import { describeValue, encodeUtf8, StowageError } from '@x/primitives';

/** The headers that the signature covers, sorted. The service leaves out the bundle's name and the rule's file count. */
const SIGNED_HEADERS = [
  'content-type',
  'x-bundle-bucket-name',
  'x-bundle-content-type',
  'x-bundle-expiry-timestamp',
  'x-bundle-file-name',
  'x-bundle-file-sha256',
  'x-bundle-max-bundle-size',
  'x-bundle-max-file-size',
  'x-bundle-max-finalize-time',
  'x-bundle-tags',
  'x-bundle-unsigned-msg',
];

/** Lower-case names, and values as text. */
export type ServiceHeaders = Readonly<Record<string, string>>;

/** Builds the text to sign. The line for the query is empty, because no signed call has one. */
export function canonicalRequest(method: string, url: URL, headers: ServiceHeaders): string {
  const names = SIGNED_HEADERS.filter((name) => name in headers);
  const lines = names.map((name) => `${name}:${foldSpace(headers[name] as string)}`);
  return [method, url.pathname, '', ...lines, url.host, '', names.join(';')].join('\n');
}

/** Go's white space is Unicode's. JavaScript's `\s` lacks U+0085 and adds U+FEFF. */
export function foldSpace(value: string): string {
  return value.replace(/\p{White_Space}+/gu, ' ').replace(/^ | $/g, '');
}

/** The service reads headers as UTF-8, and `fetch` sends one byte per character, so give it one character per byte. */
export function headerBytes(value: string): string {
  if (/[^\t -~\x80-\uffff]|^[\t ]|[\t ]$/.test(value)) {
    const problem = 'it has a control character or outer white space';
    throw new StowageError(
      'INVALID_ARGUMENT',
      `${describeValue(value)} cannot be sent to the service: ${problem}`,
    );
  }
  return Array.from(encodeUtf8(value), (byte) => String.fromCharCode(byte)).join('');
}

export function formatTags(tags: ReadonlyMap<string, string>): string {
  return JSON.stringify(Object.fromEntries(tags)).replaceAll('\x7f', '\\u007f');
}

/** The multipart text before and after a file's bytes. `FormData` would choose its boundary too late to be signed. */
export function multipartFrame(): { type: string; head: Uint8Array; tail: Uint8Array } {
  const boundary = crypto.randomUUID();
  return {
    type: `multipart/form-data; boundary=${boundary}`,
    head: encodeUtf8(`--${boundary}\r\nContent-Disposition: form-data; name="file"; filename="file"\r\n\r\n`),
    tail: encodeUtf8(`\r\n--${boundary}--\r\n`),
  };
}
