/**
 * Cuts a stream into pieces that fill `buffer` from `start` on. Only the last piece can be shorter. Each is a
 * view of `buffer` from its first byte, so it is valid only until the next is requested.
 */
export async function* cutPieces(
  chunks: AsyncIterable<Uint8Array>,
  buffer: Uint8Array,
  start = 0,
): AsyncGenerator<Uint8Array> {
  let filled = start;
  for await (const chunk of chunks) {
    for (let offset = 0; offset < chunk.length; ) {
      const part = chunk.subarray(offset, offset + buffer.length - filled);
      buffer.set(part, filled);
      filled += part.length;
      offset += part.length;
      if (filled < buffer.length) continue;
      yield buffer;
      filled = start;
    }
  }
  if (filled > start) yield buffer.subarray(0, filled);
}
