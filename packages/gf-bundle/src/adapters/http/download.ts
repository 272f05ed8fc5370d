/** Downloading a whole file once, for servers that cannot serve ranges of it. @module */
import {
  type AbortOptions,
  type ByteSource,
  checkInteger,
  checkLimit,
  type RandomAccess,
  toByteSource,
  type WorkOptions,
} from '@x/primitives';
import {
  type HttpOptions,
  httpError,
  isTemporaryFailure,
  openRequest,
  retryTemporary,
} from '@x/primitives/http';

/** What happens when a file has to be downloaded whole. */
export interface DownloadOptions {
  /** The most bytes to download. Default: 1 GiB in memory, and Greenfield's largest object, 32 GiB, with `saveDownload`. */
  readonly maxDownloadSize?: number | undefined;
  /** Keeps the download somewhere other than in memory, such as in a temporary file. It is called again if a transfer fails. */
  readonly saveDownload?: ((chunks: AsyncIterable<Uint8Array>) => Promise<RandomAccess>) | undefined;
  /** Called as the download progresses. */
  readonly onDownloadProgress?: WorkOptions['onProgress'];
}

export function downloadLimitOf({ maxDownloadSize, saveDownload }: DownloadOptions): number {
  return checkInteger('maxDownloadSize', maxDownloadSize ?? (saveDownload === undefined ? 2 ** 30 : 2 ** 35));
}

export function downloadOnce(
  url: URL,
  options: DownloadOptions & HttpOptions & AbortOptions,
): Promise<ByteSource> {
  const { signal, saveDownload = keepInMemory } = options;
  const limit = downloadLimitOf(options);
  let retriesLeft = checkInteger('retries', options.retries ?? 3);

  async function download(): Promise<ByteSource> {
    const reply = await openRequest(url, { signal }, options);
    const total = Number(reply.headers.get('content-length')) || undefined;
    async function* chunks(): AsyncGenerator<Uint8Array> {
      let done = 0;
      for await (const chunk of reply.body) {
        done += chunk.length;
        checkLimit('the size downloaded so far', done, limit, 'maxDownloadSize');
        options.onDownloadProgress?.({ done, total });
        yield chunk;
      }
    }
    try {
      if (reply.status !== 200) throw httpError({ ...reply, body: new Uint8Array(0) });
      checkLimit(
        'the size of a file that can only be downloaded whole',
        total ?? 0,
        limit,
        'maxDownloadSize',
      );
      return toByteSource(await saveDownload(chunks()));
    } finally {
      reply.cancel();
    }
  }

  const isTemporary = (error: unknown): boolean => isTemporaryFailure(error) && retriesLeft-- > 0;
  return retryTemporary(download, { timeout: Number.MAX_SAFE_INTEGER, signal, isTemporary });
}

/** Small Blobs are joined without a copy, so the file is in memory only once. */
async function keepInMemory(chunks: AsyncIterable<Uint8Array>): Promise<Blob> {
  const parts: Blob[] = [];
  for await (const chunk of chunks) parts.push(new Blob([chunk as BlobPart]));
  return new Blob(parts);
}
