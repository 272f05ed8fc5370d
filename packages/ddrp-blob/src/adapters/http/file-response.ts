/** Answers a GET or HEAD request for a file, or for one range of it. @module */
import { streamRange, toReadableStream } from '@x/primitives';
import { selectRange } from '@x/primitives/server';
import type { OpenFile } from '../../operations/replica.ts';

/** Closes the file once the response's body has been read or cancelled. */
export async function fileResponse(request: Request, file: OpenFile, contentType: string): Promise<Response> {
  const range = selectRange(request.headers.get('range'), file.size);
  if (range === 'unsatisfiable') {
    await file.close();
    return new Response(null, { status: 416, headers: { 'content-range': `bytes */${file.size}` } });
  }
  const { start, end } = range ?? { start: 0, end: file.size };
  const headers = new Headers({
    'content-type': contentType,
    'content-length': String(end - start),
    'cache-control': 'no-cache',
  });
  if (range) headers.set('content-range', `bytes ${start}-${end - 1}/${file.size}`);
  const init = { status: range ? 206 : 200, headers };
  if (request.method !== 'HEAD') return new Response(await bodyOf(file, start, end), init);
  await file.close();
  return new Response(null, init);
}

/** Reads only as fast as the client does, so a slow client does not keep a whole blob in memory. */
async function bodyOf(file: OpenFile, start: number, end: number): Promise<ReadableStream<Uint8Array>> {
  async function* read(): AsyncGenerator<Uint8Array> {
    try {
      yield new Uint8Array(0);
      yield* streamRange(file, start, end - start);
    } finally {
      await file.close();
    }
  }
  const chunks = read();
  // A generator that has not started skips its `finally` when it is cancelled, so take the empty chunk.
  await chunks.next();
  return toReadableStream(chunks);
}
