/** Streams the bytes of many entries with few reads, by fetching adjacent entries as one range. @module */
import { type AbortOptions, streamRange } from '@x/primitives';
import type { Entry } from '../../format/entry.ts';
import { totalSize } from './entry-verifier.ts';
import type { Bundle } from './open-bundle.ts';

/**
 * Yields each entry with its bytes, which must be read to their end before the next is asked for.
 * Neighbours' chunks may share a buffer.
 * @param entries in the order of their offsets.
 */
export async function* scanEntries(
  { source, dataOffset }: Bundle,
  entries: readonly Entry[],
  { signal }: AbortOptions,
): AsyncGenerator<[entry: Entry, chunks: AsyncIterable<Uint8Array>]> {
  for (const run of runsOf(entries)) {
    let unread = totalSize(run);
    const stream = streamRange(source, dataOffset + (run[0] as Entry).offset, unread, { signal });
    let rest: Uint8Array = new Uint8Array(0);

    async function* take(size: number): AsyncGenerator<Uint8Array> {
      for (let left = size; left > 0; ) {
        while (rest.length === 0) rest = (await stream.next()).value;
        const part = rest.subarray(0, left);
        rest = rest.subarray(part.length);
        left -= part.length;
        unread -= part.length;
        // Read on to the end of the stream, where a source reports surplus bytes or a late failure.
        if (unread === 0) await stream.next();
        yield part;
      }
    }

    try {
      for (const entry of run) yield [entry, take(entry.size)];
    } finally {
      await stream.return(undefined);
    }
  }
}

function* runsOf(entries: readonly Entry[]): Generator<Entry[]> {
  const run: Entry[] = [];
  let end = 0;
  for (const entry of entries) {
    // An empty entry reads nothing, so it can join any run.
    if (run.length > 0 && entry.size > 0 && entry.offset !== end) yield run.splice(0);
    end = (run.length === 0 ? entry.offset : end) + entry.size;
    run.push(entry);
  }
  if (run.length > 0) yield run;
}
