/** Answers a GET or HEAD for bytes in memory, with a single range if one is asked for. @module */

const CHUNK_SIZE = 2 ** 16;

export function fileResponse(request: Request, bytes: Uint8Array, contentType: string): Response {
  const headers = new Headers({ 'content-type': contentType, 'cache-control': 'no-cache' });
  const range = parseRange(request.headers.get('range'), bytes.length);
  if (range !== undefined && range.start >= range.end) {
    return new Response(null, { status: 416, headers: { 'content-range': `bytes */${bytes.length}` } });
  }
  if (range) headers.set('content-range', `bytes ${range.start}-${range.end - 1}/${bytes.length}`);
  const part = range ? bytes.subarray(range.start, range.end) : bytes;
  headers.set('content-length', String(part.length));
  const body = request.method === 'HEAD' ? null : streamOf(part);
  return new Response(body, { status: range ? 206 : 200, headers });
}

/** RFC 9110 lets a server ignore a range, which is done here for all but `bytes=first-[last]`. */
function parseRange(header: string | null, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(header ?? '') ?? [];
  if (first === undefined) return undefined;
  return { start: Number(first), end: last ? Math.min(size, Number(last) + 1) : size };
}

/** A `Response` would copy the whole file for each client. */
function streamOf(bytes: Uint8Array): ReadableStream<Uint8Array> {
  let position = 0;
  return new ReadableStream({
    pull(controller) {
      controller.enqueue(bytes.slice(position, position + CHUNK_SIZE));
      position += CHUNK_SIZE;
      if (position >= bytes.length) controller.close();
    },
  });
}
