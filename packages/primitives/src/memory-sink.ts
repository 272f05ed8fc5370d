import { concatBytes } from './bytes.ts';

/** A sink that keeps its output in memory. */
export interface MemorySink {
  (chunk: Uint8Array): void;
  /** Everything written so far, as a `Blob`, which every reader takes and a browser can download. */
  blob(): Blob;
  /** Everything written so far, in one array. */
  bytes(): Uint8Array<ArrayBuffer>;
  /** Everything written so far, decoded as UTF-8. */
  text(): string;
}

/**
 * Creates a sink that keeps its output in memory. For large output, write to a file or a stream instead.
 * @example
 * ```js
 * import { createMemorySink, encodeUtf8 } from '@x/primitives';
 *
 * const output = createMemorySink();
 * output(encodeUtf8('hello'));
 * console.log(output.text(), output.blob().size); // hello 5
 * ```
 */
export function createMemorySink(): MemorySink {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  function write(chunk: Uint8Array): void {
    // Copied, because a writer may have been told to reuse its buffers.
    chunks.push(new Uint8Array(chunk));
  }
  return Object.assign(write, {
    blob: () => new Blob(chunks),
    bytes: () => concatBytes(chunks),
    text: () => new TextDecoder().decode(concatBytes(chunks)),
  });
}
