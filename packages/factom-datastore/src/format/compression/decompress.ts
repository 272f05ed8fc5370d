/**
 * Bounded, checked decompression. fflate inflates; the gzip (RFC 1952) and zlib (RFC 1950) frames are
 * read here, because fflate checks no checksum and overlooks bytes after the stream.
 * @module
 */
import { adler32, ChunkReader, StowageError, viewOf } from '@x/primitives';
import { Inflate } from 'fflate';
import type { CompressionFormat } from '../first-entry.ts';
import { crc32 } from './crc32.ts';

/** The most bytes that one byte of deflate can become. */
const MAX_EXPANSION = 1032;
const GZIP_FLAGS = { headerCrc: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };

/** The bytes declared, and those inflated so far. */
interface OutputCount {
  readonly size: number;
  done: number;
}

/** Only fflate's private state shows where a deflate stream ends. That is one reason why its version is pinned. */
interface InflateState {
  /** `f`: the final block has begun. `l`: the code table of an unfinished block. `p`: bits used of a byte. */
  readonly s: { readonly f?: number; readonly l?: unknown; readonly p?: number };
  /** The input that is left, from that byte on. */
  readonly p: Uint8Array;
}

/**
 * Yields exactly `size` bytes, and never inflates more than about 66 kB past that.
 * @throws {StowageError} `INVALID_COMPRESSION`.
 */
export async function* decompress(
  chunks: AsyncIterable<Uint8Array>,
  format: CompressionFormat,
  size: number,
): AsyncGenerator<Uint8Array> {
  const input = new ChunkReader(chunks, () => badStream('ends too early'));
  const count = { size, done: 0 };
  try {
    if (format === 'zlib') yield* readZlib(input, count);
    else {
      do yield* readGzipMember(input, count);
      while (!(await input.isAtEnd()));
    }
    if (count.done < size) throw badStream(`inflates to ${count.done} bytes, not the ${size} declared`);
  } finally {
    await input.close();
  }
}

async function* readZlib(input: ChunkReader, count: OutputCount): AsyncGenerator<Uint8Array> {
  const header = viewOf(await input.take(2)).getUint16(0);
  const isDeflateWithoutDictionary = (header & 0x8f20) === 0x0800;
  if (!isDeflateWithoutDictionary || header % 31 !== 0) throw badStream('has no valid zlib header');
  let checksum = 1;
  for await (const bytes of inflate(input, count)) {
    checksum = adler32(bytes, checksum);
    yield bytes;
  }
  if (viewOf(await input.take(4)).getUint32(0) !== checksum) throw badStream('fails its Adler-32 check');
  if (!(await input.isAtEnd())) throw badStream('goes on after the end of its zlib stream');
}

async function* readGzipMember(input: ChunkReader, count: OutputCount): AsyncGenerator<Uint8Array> {
  const start = count.done;
  await skipGzipHeader(input, start);
  let checksum = 0;
  for await (const bytes of inflate(input, count)) {
    checksum = crc32(bytes, checksum);
    yield bytes;
  }
  const trailer = viewOf(await input.take(8));
  if (trailer.getUint32(0, true) !== checksum) throw badStream('fails its CRC-32 check');
  if (trailer.getUint32(4, true) !== (count.done - start) % 2 ** 32)
    throw badStream('has a wrong length in its gzip trailer');
}

async function skipGzipHeader(input: ChunkReader, inflated: number): Promise<void> {
  let checksum = 0;
  const take = async (length: number): Promise<DataView> => {
    const bytes = await input.take(length);
    checksum = crc32(bytes, checksum);
    return viewOf(bytes);
  };
  const skipText = async (): Promise<void> => {
    for (let end = -1; end < 0; ) {
      const bytes = await input.takeSome(Number.POSITIVE_INFINITY);
      end = bytes.indexOf(0);
      checksum = crc32(end < 0 ? bytes : bytes.subarray(0, end + 1), checksum);
      if (end >= 0) input.putBack(bytes.subarray(end + 1));
    }
  };

  const start = (await take(4)).getUint32(0);
  const flags = start & 0xff;
  if (start >>> 8 !== 0x1f8b08 || flags & GZIP_FLAGS.reserved) {
    throw badStream(inflated === 0 ? 'has no valid gzip header' : 'goes on after the end of its gzip stream');
  }
  await take(6);
  if (flags & GZIP_FLAGS.extra) await take((await take(2)).getUint16(0, true));
  if (flags & GZIP_FLAGS.name) await skipText();
  if (flags & GZIP_FLAGS.comment) await skipText();
  if (
    flags & GZIP_FLAGS.headerCrc &&
    viewOf(await input.take(2)).getUint16(0, true) !== (checksum & 0xffff)
  ) {
    throw badStream('fails the check of its gzip header');
  }
}

/** Inflates one deflate stream, and leaves what follows it in `input`. */
async function* inflate(input: ChunkReader, count: OutputCount): AsyncGenerator<Uint8Array> {
  const output: Uint8Array[] = [];
  const inflater = new Inflate((bytes) => output.push(bytes));
  const state = inflater as unknown as InflateState;
  while (!state.s.f || state.s.l) {
    // fflate inflates all that it is given, so the size of a slice bounds the memory of a step.
    const safe = Math.floor((count.size - count.done) / MAX_EXPANSION);
    const slice = await input.takeSome(Math.min(Math.max(safe, 64), 4096));
    try {
      inflater.push(slice);
    } catch (cause) {
      throw badStream(`is not valid deflate: ${(cause as Error).message}`, cause);
    }
    for (const bytes of output.splice(0)) {
      count.done += bytes.length;
      if (count.done > count.size) throw badStream(`inflates to more than the ${count.size} bytes declared`);
      if (bytes.length > 0) yield bytes;
    }
  }
  input.putBack(state.p.subarray(state.s.p ? 1 : 0));
}

function badStream(problem: string, cause?: unknown): StowageError {
  return new StowageError('INVALID_COMPRESSION', `the compressed data ${problem}`, { cause });
}
