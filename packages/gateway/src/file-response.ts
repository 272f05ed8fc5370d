/** Answers a GET or HEAD request for a file, or for one range of it. @module */
import { encodeUtf8, type Files, formatHex, type Item, sha256 } from '@x/primitives';
import { openItem } from '@x/primitives/files';
import { mediaTypeOf } from '@x/primitives/media-type';
import { selectRange } from '@x/primitives/server';
import type { Download, ReadBody } from './download.ts';

/** A file of up to this size takes too little memory to wait for other downloads. */
const SMALL_FILE = 2 ** 16;
const UNKNOWN_TYPE = 'application/octet-stream';
const MEDIA_TYPE = /^[\w.+-]{1,127}\/[\w.+-]{1,127}(;[ -~]{0,255})?$/;

/** @param onError is told of a failure that comes after the status has been sent. */
export async function fileResponse(
  request: Request,
  files: Files,
  item: Item,
  download: Download,
  onError: (error: unknown) => void,
): Promise<Response> {
  const { signal } = request;
  const etag = etagOf(item);
  // A name may mean other bytes tomorrow, so caches must ask again. The ETag makes that cheap.
  const headers: Record<string, string> = { 'cache-control': 'no-cache', ...(etag && { etag }) };
  const unmet = checkConditions(request.headers, etag);
  if (unmet !== undefined) return new Response(null, { status: unmet, headers });

  const size = item.size ?? (await openItem(files, item, { signal })).size;
  const range = selectRange(rangeHeaderOf(request, etag), size);
  if (range === 'unsatisfiable') {
    return new Response(null, { status: 416, headers: { 'content-range': `bytes */${size}` } });
  }
  const { start, end } = range ?? { start: 0, end: size };
  headers['accept-ranges'] = 'bytes';
  headers['content-length'] = String(end - start);
  headers['content-type'] = contentTypeOf(item);
  headers['x-content-type-options'] = 'nosniff';
  if (range) headers['content-range'] = `bytes ${start}-${end - 1}/${size}`;
  const init = { status: range ? 206 : 200, headers };
  if (request.method === 'HEAD') return new Response(null, init);
  const read: ReadBody = (part) => files.read(item.name, { ...part, id: item.id, signal });
  const wanted = { key: item.id ?? item.name, offset: start, length: end - start, signal };
  const content = size <= SMALL_FILE ? read(wanted) : download(read, wanted);
  return new Response(await startReading(content, onError), init);
}

/** An `id` comes from the container, so one that does not fit in a header is replaced by its hash. */
function etagOf({ id }: Item): string | undefined {
  if (id === undefined) return undefined;
  return `"${/^[\w:/.-]{1,200}$/.test(id) ? id : formatHex(sha256(encodeUtf8(JSON.stringify(id))))}"`;
}

/** Returns the status for a condition that does not hold. */
function checkConditions(headers: Headers, etag: string | undefined): 304 | 412 | undefined {
  const matches = (tags: string): boolean => tags.split(',').some((tag) => ['*', etag].includes(tag.trim()));
  if (!matches(headers.get('if-match') ?? '*')) return 412;
  // Unlike If-Match, this takes a weak tag too, which is what a compressing proxy makes of ours.
  return matches(headers.get('if-none-match')?.replaceAll('W/"', '"') ?? '') ? 304 : undefined;
}

/** A client that holds a part of another version gets the whole file. */
function rangeHeaderOf({ method, headers }: Request, etag: string | undefined): string | null {
  return method === 'GET' && (headers.get('if-range') ?? etag) === etag ? headers.get('range') : null;
}

/** The stored type is untrusted text, so it is used only if it is well formed. */
function contentTypeOf({ name, contentType = '' }: Item): string {
  const isUsable = MEDIA_TYPE.test(contentType) && contentType !== UNKNOWN_TYPE;
  const type = isUsable ? contentType : (mediaTypeOf(name) ?? UNKNOWN_TYPE);
  return /^text\/[^;]+$/i.test(type) ? `${type}; charset=utf-8` : type;
}

/** Waits for the first chunk, so that damage there can still be told by the status. Later damage fails the body. */
async function startReading(
  content: ReadableStream<Uint8Array>,
  onError: (error: unknown) => void,
): Promise<ReadableStream<Uint8Array>> {
  const reader = content.getReader();
  let first: ReadableStreamReadResult<Uint8Array> | undefined = await reader.read();

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const next = first ?? (await reader.read().catch(fail));
    first = undefined;
    if (next.done) controller.close();
    else controller.enqueue(next.value);
  }

  function fail(error: unknown): never {
    onError(error);
    throw error;
  }

  return new ReadableStream({ pull, cancel: (reason) => reader.cancel(reason) }, { highWaterMark: 0 });
}
