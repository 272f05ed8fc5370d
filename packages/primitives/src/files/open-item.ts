/** One file of a container, as the input of something else. @module */
import type { ByteSource } from '../byte-source.ts';
import { collectBytes } from '../content.ts';
import { readStream } from '../streams.ts';
import type { AbortOptions, Progress } from '../work.ts';
import type { Files, Item } from './contract.ts';

/**
 * Gives verified random access to a file that `list` or `stat` gave. If the item has no size, this reads the
 * file to find it.
 */
export async function openItem(files: Files, item: Item, { signal }: AbortOptions = {}): Promise<ByteSource> {
  function stream(offset: number, length: number, options: AbortOptions = {}): AsyncIterable<Uint8Array> {
    const { signal } = options;
    return readStream(files.read(item.name, { offset, length, id: item.id, signal }), signal);
  }
  return {
    size: item.size ?? (await measure(files, item.name, signal)),
    name: item.name.slice(item.name.lastIndexOf('/') + 1),
    read: (offset, length, options) => collectBytes(stream(offset, length, options)),
    stream,
  };
}

/** A read reports its total with its first chunk, so the rest is counted only if it does not. */
async function measure(files: Files, name: string, signal: AbortSignal | undefined): Promise<number> {
  let total: number | undefined;
  let count = 0;
  function onProgress(progress: Progress): void {
    total = progress.total;
  }
  for await (const chunk of readStream(files.read(name, { signal, onProgress }), signal)) {
    if (total !== undefined) return total;
    count += chunk.length;
  }
  return count;
}
