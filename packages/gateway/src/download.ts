/** How a long body is read. A server can then stop a read that holds memory, and start it again later. @module */
import type { AbortOptions } from '@x/primitives';

/** A part of a body. With `reuseBuffers`, a chunk may be overwritten once the next has been asked for. */
export interface BodyRange {
  readonly offset: number;
  readonly length?: number | undefined;
  readonly reuseBuffers?: boolean | undefined;
}

/** Streams a range of a body, and reads nothing until the stream is read. It may go on past the range's end. */
export type ReadBody = (range: BodyRange) => ReadableStream<Uint8Array>;

/** What a download is to send. */
export interface DownloadRange extends Pick<BodyRange, 'offset' | 'length'>, AbortOptions {
  /** Names the body. The downloads of one body never hold up all others, even while they wait for its first check. */
  readonly key: string;
}

/**
 * Streams a range of a body by calling `read` one or more times, each time from where the client has got to. Without
 * a `length`, it goes on until a read gives nothing. Give the stream to a `Response`, and do not keep its chunks.
 */
export type Download = (read: ReadBody, range: DownloadRange) => ReadableStream<Uint8Array>;

/** Reads the range with one call. It is the default, and what a route uses when it is given no `download`. */
export const downloadAtOnce: Download = (read, { offset, length }) => read({ offset, length });
