/** Wrappers of `fetch` that put a storage provider's habits in terms that an HTTP client knows. @module */
import { chunksOf, concatBytes, describeValue, StowageError } from '@x/primitives';
import { parseProviderError } from '../../format/object-info.ts';
import { toReadableStream } from '../readable-stream.ts';

/** Far more than a provider's metadata or error takes. */
const SHORT_REPLY_SIZE = 2 ** 16;
const LONGEST_ERROR = 4096;
const BUSY_STATUSES = [429, 502, 503, 504];
const CHAIN_QUERY_FAILED = 55001;

/** Throws the provider's errors with their codes. The one that passes is a network error, so it is retried. */
export function withProviderErrors(send: typeof fetch): typeof fetch {
  return async (url, init) => {
    const response = await send(url, init);
    const { status } = response;
    if (status < 400 || BUSY_STATUSES.includes(status)) return response;
    const start = await readStart(response);
    const refusal = parseProviderError(new TextDecoder().decode(start));
    if (refusal === undefined) return new Response(start, response);
    const { code, message } = refusal;
    throw new StowageError(
      code === CHAIN_QUERY_FAILED ? 'NETWORK_ERROR' : 'PROVIDER_ERROR',
      `the provider answered HTTP ${status}, code ${code}: ${describeValue(message)}`,
      { details: { status, code } },
    );
  };
}

/** Cuts a reply short, for a question that some servers answer with the whole file. */
export function withShortReplies(send: typeof fetch): typeof fetch {
  return async (url, init) => {
    const response = await send(url, init);
    return response.body === null ? response : new Response(await readStart(response), response);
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
  const why =
    refusal === undefined ? '' : `, ending in its error ${refusal.code}: ${describeValue(refusal.message)}`;
  throw new StowageError(
    'NETWORK_ERROR',
    `the provider sent ${received} bytes for a range of ${expected}${why}`,
  );
}

function startOfPossibleError(bytes: Uint8Array): number {
  const from = Math.max(0, bytes.length - LONGEST_ERROR);
  const at = String.fromCharCode(...bytes.subarray(from)).search(/<(\?xml|Error>|[?\w]{0,5}$)/);
  return at < 0 ? bytes.length : from + at;
}

async function readStart({ body }: Response): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(body ?? [])) {
    parts.push(chunk);
    size += chunk.length;
    if (size >= SHORT_REPLY_SIZE) break;
  }
  return concatBytes(parts);
}
