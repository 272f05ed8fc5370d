/** Tells whether payloads are CAR files that a provider can index. @module */
import {
  type AbortOptions,
  type ByteSource,
  type Content,
  chunksOf,
  readRange,
  sizeOf,
  toByteSource,
} from '@x/primitives';
import { CarScanner, type PayloadFormat } from '../../format/car-scanner.ts';
import { type ListedPayload, listPayloads } from '../payloads.ts';
import { isLargeFile } from '../pool/payload.ts';

/** Covers many small blocks with one read, and wastes little when blocks are large. */
const WINDOW_SIZE = 2 ** 16;
/** The first bytes usually show that a payload is no CAR. */
const FIRST_WINDOW_SIZE = 2 ** 10;

/**
 * Says whether a payload is a CAR file, and how far a provider's indexer could read it. From a Blob,
 * a listed file or a `ByteSource` it reads only the start of each block. Pass the result to `planDeal` as a
 * piece's `format` to get warnings about it.
 * @example
 * ```js
 * import { inspectPayload } from '@x/data-segment';
 *
 * console.log((await inspectPayload('plain text')).kind); // other
 * ```
 */
export async function inspectPayload(payload: Content, options: AbortOptions = {}): Promise<PayloadFormat> {
  const [{ content, size: stated }] = listPayloads([payload]) as [ListedPayload];
  if (isLargeFile(content, stated)) {
    const file = await content.open();
    return inspectPayload(file, options).finally(() => file.close());
  }
  const scanner = new CarScanner();
  if (typeof content !== 'string' && sizeOf(content) !== undefined) {
    const source = toByteSource(content as ByteSource);
    for (let at = 0; scanner.result === undefined && at < source.size; at = scanner.skip()) {
      const length = Math.min(at === 0 ? FIRST_WINDOW_SIZE : WINDOW_SIZE, source.size - at);
      scanner.update(await readRange(source, at, length, options));
    }
    return scanner.finish(source.size);
  }
  let size = 0;
  for await (const chunk of chunksOf(content, { signal: options.signal })) {
    scanner.update(chunk);
    size += chunk.length;
    if (scanner.result?.kind === 'other') break;
  }
  return scanner.finish(size);
}
