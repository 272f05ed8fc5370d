import { Gzip, Zlib } from 'fflate';
import type { CompressionFormat } from '../first-entry.ts';

/** fflate's output depends on how its input is cut, so it always gets pieces of this size. */
const PIECE_SIZE = 2 ** 16;

/** The same data always gives the same bytes: a resumed upload must find the blocks that it paid for. */
export async function* compress(
  chunks: AsyncIterable<Uint8Array>,
  format: CompressionFormat,
): AsyncGenerator<Uint8Array> {
  const output: Uint8Array[] = [];
  const collect = (bytes: Uint8Array): unknown => output.push(bytes);
  // `mem` is fflate's current default. It is stated so that a later default cannot change the output.
  const settings = { level: 9, mem: 8 } as const;
  const deflater =
    format === 'gzip' ? new Gzip({ ...settings, mtime: 0 }, collect) : new Zlib(settings, collect);
  const piece = new Uint8Array(PIECE_SIZE);
  let filled = 0;
  for await (const chunk of chunks) {
    for (let offset = 0; offset < chunk.length; ) {
      if (filled === PIECE_SIZE) {
        deflater.push(piece);
        filled = 0;
        yield* output.splice(0);
      }
      const part = chunk.subarray(offset, offset + PIECE_SIZE - filled);
      piece.set(part, filled);
      filled += part.length;
      offset += part.length;
    }
  }
  deflater.push(piece.subarray(0, filled), true);
  yield* output;
}
