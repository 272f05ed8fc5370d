/** The HTTP requests of a sync. See docs/formats/blob-http.md. @module */
import { type AbortOptions, escapeText, isStowageError, StowageError } from '@x/primitives';
import { type HttpOptions, type HttpReply, httpError, parseHttpUrl, sendRequest } from '@x/primitives/http';
import { parseDocument } from '../../format/documents.ts';
import { KEY_SIZE } from '../../format/signatures.ts';
import { fileOf, UPDATES_PATH } from '../../format/store/store-files.ts';
import { MAX_OVERHEAD } from '../../format/store/stored-version.ts';
import type { UpdateHost, UpdateVerdict } from '../../operations/sync/push.ts';
import { REFUSAL_STATUSES } from './refusals.ts';

const MISSING = [404, 410];
/** Error pages are read too, and are often longer than the file that was asked for. */
const MIN_REPLY_LIMIT = 2 ** 20;
/** How static hosts, and our own read-only server, answer a POST. */
const NO_UPDATES = [404, 405, 501];

export interface HttpHost extends UpdateHost {
  readFile(file: string, maxSize: number, options: AbortOptions): Promise<Uint8Array | undefined>;
}

export function createHttpHost(url: string | URL, options: HttpOptions): HttpHost {
  const root = parseHttpUrl(url);
  // A store's files change under the same names, so a browser must check that its cached copy is current.
  const revalidate: typeof fetch = (input, init) => fetch(input, { ...init, cache: 'no-cache' });
  const settings = { ...options, fetch: options.fetch ?? revalidate };

  /** Keeps the query, which may hold an access token. */
  function urlOf(file: string): URL {
    const target = new URL(root);
    target.pathname = `${root.pathname.replace(/\/$/, '')}/${file}`;
    return target;
  }

  const host: HttpHost = {
    description: 'the server',
    readBlobFile: (name, maxSize, work) => host.readFile(fileOf(name, 'blob'), maxSize, work),

    async readFile(file, maxSize, { signal }) {
      const maxReplySize = options.maxReplySize ?? Math.max(maxSize, MIN_REPLY_LIMIT);
      const reply = await sendRequest(urlOf(file), { signal }, { ...settings, maxReplySize });
      if (MISSING.includes(reply.status)) return undefined;
      if (reply.status !== 200) throw httpError(reply);
      return reply.body;
    },

    async readRange(name, kind, start, end, { signal }) {
      const request = { headers: { range: `bytes=${start}-${end - 1}` }, readUpTo: end - start, signal };
      const reply = await sendRequest(urlOf(fileOf(name, kind)), request, settings);
      if (MISSING.includes(reply.status)) return undefined;
      if (reply.status === 416) return { bytes: new Uint8Array(0), isRange: true };
      if (reply.status !== 200 && reply.status !== 206) throw httpError(reply);
      return { bytes: reply.body, isRange: reply.status === 206 };
    },

    async postUpdate(body, { signal }) {
      const headers = { 'content-type': 'application/octet-stream' };
      // Repeating it is safe: a server that has stored the update answers `unchanged`.
      const request = { method: 'POST', headers, body, repeatable: true, readUpTo: MAX_OVERHEAD, signal };
      const reply = await sendRequest(urlOf(UPDATES_PATH), request, settings);
      if (reply.status !== 200) throw refusalOf(reply);
      return parseVerdict(reply.body);
    },
  };
  return host;
}

function parseVerdict(body: Uint8Array): UpdateVerdict {
  const verdict = parseDocument('reply', body, 'BAD_REPLY');
  const status = verdict.get('status');
  if (status.value !== 'updated' && status.value !== 'unchanged')
    return status.expected('updated or unchanged');
  return { status: status.value, formerKey: verdict.get('formerKey').optional?.hex(KEY_SIZE) };
}

function refusalOf(reply: HttpReply): StowageError {
  const { origin, status } = reply;
  if (NO_UPDATES.includes(status)) return new StowageError('READ_ONLY', `${origin} does not accept updates`);
  if (status === 503)
    return new StowageError('HTTP_ERROR', `${origin} is busy, so try again later`, { details: { status } });
  try {
    const error = parseDocument('reply', reply.body, 'BAD_REPLY').get('error');
    const [code, message] = [error.get('code').string(), error.get('message').string()];
    if (!Object.hasOwn(REFUSAL_STATUSES, code)) return httpError(reply);
    const details = { status, refusedByServer: true };
    return new StowageError(code, `${origin} refused the update: ${escapeText(message)}`, { details });
  } catch (error) {
    if (!isStowageError(error)) throw error;
    return httpError(reply);
  }
}
