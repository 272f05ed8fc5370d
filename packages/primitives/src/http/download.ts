/** Downloading a whole file once, for servers that cannot serve ranges of it. @module */
import { type ByteSource, type RandomAccess, toByteSource } from '../byte-source.ts';
import { checkInteger, checkLimit } from '../checks.ts';
import { collectBlob } from '../content.ts';
import { StowageError } from '../error.ts';
import type { AbortOptions, WorkOptions } from '../work.ts';
import { type HttpOptions, openRequest } from './exchange.ts';
import { httpError } from './request.ts';
import { retryTemporary } from './retry.ts';

/** What happens when a file has to be downloaded whole. */
export interface DownloadOptions {
  /** The most bytes to download. Default: 1 GiB in memory, and 64 GiB with `saveDownload`. */
  readonly maxDownloadSize?: number | undefined;
  /** Keeps the download somewhere other than in memory, such as in a temporary file. It is called again if a transfer fails. */
  readonly saveDownload?: ((chunks: AsyncIterable<Uint8Array>) => Promise<RandomAccess>) | undefined;
  /** Called as the download progresses. */
  readonly onDownloadProgress?: WorkOptions['onProgress'];
}

export function downloadLimitOf({ maxDownloadSize, saveDownload }: DownloadOptions): number {
  return checkInteger('maxDownloadSize', maxDownloadSize ?? (saveDownload === undefined ? 2 ** 30 : 2 ** 36));
}

/**
 * Downloads a file and gives random access to the copy. A transfer that fails starts again.
 * @throws {StowageError} `LIMIT_EXCEEDED` past `maxDownloadSize`, `BAD_REPLY` for another `size` than is given, and as `openRequest` does.
 */
export function downloadOnce(
  url: string | URL,
  options: DownloadOptions & HttpOptions & AbortOptions & { readonly size?: number | undefined } = {},
): Promise<ByteSource> {
  const { signal, retries, size, saveDownload = collectBlob } = options;
  const limit = downloadLimitOf(options);

  async function download(): Promise<ByteSource> {
    const reply = await openRequest(url, { signal }, options);
    const total = Number(reply.headers.get('content-length')) || undefined;
    async function* chunks(): AsyncGenerator<Uint8Array> {
      let done = 0;
      for await (const chunk of reply.body) {
        done += chunk.length;
        if (done > (size ?? done)) break;
        checkLimit('the size downloaded so far', done, limit, 'maxDownloadSize');
        options.onDownloadProgress?.({ done, total });
        yield chunk;
      }
      if (done === (size ?? done)) return;
      throw new StowageError(
        'BAD_REPLY',
        `expected a file of ${size} bytes, ${reply.origin} sent another length`,
      );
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

  return retryTemporary(download, { retries, signal });
}
