import { Rechunker } from '@x/primitives';
import { Gzip, Zlib } from 'fflate';
import type { CompressionFormat } from '../first-entry.ts';

/** fflate's output depends on how its input is cut, so it always gets pieces of this size. */
const PIECE_SIZE = 2 ** 16;

/** Compresses `size` bytes. The same data always gives the same bytes, so a resumed upload finds its blocks. */
export async function* compress(
  chunks: AsyncIterable<Uint8Array>,
  format: CompressionFormat,
  size: number,
): AsyncGenerator<Uint8Array> {
  const output: Uint8Array[] = [];
  const collect = (bytes: Uint8Array): unknown => output.push(bytes);
  // `mem` is fflate's current default. It is stated so that a later default cannot change the output.
  const settings = { level: 9, mem: 8 } as const;
  const deflater =
    format === 'gzip' ? new Gzip({ ...settings, mtime: 0 }, collect) : new Zlib(settings, collect);
  let left = size;
  for await (const piece of new Rechunker(new Uint8Array(PIECE_SIZE)).cut(chunks)) {
    left -= piece.length;
    deflater.push(piece, left === 0);
    yield* output.splice(0);
  }
}
