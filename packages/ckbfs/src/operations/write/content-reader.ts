import { type AbortOptions, ChunkReader, type Content, chunksOf, StowageError } from '@x/primitives';

/** Reads content in pieces of a chosen length, and checks that it has the size that was quoted. */
export class ContentReader extends ChunkReader {
  readonly #size: number;

  constructor(content: Content, size: number, { signal }: AbortOptions) {
    super(chunksOf(content, { signal }), (found) => mismatch(size, `ends after ${found}`));
    this.#size = size;
  }

  /** @throws {StowageError} `SIZE_MISMATCH`, at the latest before the last piece is returned. */
  override async take(length: number): Promise<Uint8Array> {
    const bytes = await super.take(length);
    if (this.offset === this.#size && !(await this.isAtEnd())) throw mismatch(this.#size, 'has more');
    return bytes;
  }
}

function mismatch(size: number, found: string): StowageError {
  return new StowageError('SIZE_MISMATCH', `the content should have ${size} bytes, but ${found}`);
}
