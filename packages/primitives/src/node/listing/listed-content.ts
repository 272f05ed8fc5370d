/** Reading a file that was listed earlier. @module */
import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { streamRange } from '../../byte-source.ts';
import { escapeText, StowageError } from '../../error.ts';
import { toSystemPath } from '../file-names.ts';
import { type FileSource, openFileSource, sourceChanged } from '../file-source.ts';
import { withFileErrors } from '../io-error.ts';
import { readFullySync } from '../read-fully.ts';

/** Up to this size, a trip through Node's thread pool takes longer than the read itself. */
const SMALL_FILE = 2 ** 16;

/**
 * The bytes of a listed file. The file is open only while it is read, so any number of files can be listed.
 * Reading fails with `SOURCE_CHANGED` if the file no longer has the size that it was listed with.
 */
export class ListedContent implements AsyncIterable<Uint8Array<ArrayBuffer>> {
  readonly isRereadable: boolean = true;
  readonly #path: string;
  readonly #size: number;

  constructor(path: string, size: number) {
    this.#path = path;
    this.#size = size;
  }

  /** Opens the file for random access. The caller closes it. */
  async open(): Promise<FileSource> {
    const source = await openFileSource(this.#path);
    if (source.size === this.#size) return source;
    await source.close();
    throw this.#resized(source.size);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    if (this.#size <= SMALL_FILE) {
      const bytes = await withFileErrors('read', this.#path, () => this.#readSmall());
      if (bytes.length > 0) yield bytes;
      return;
    }
    const source = await this.open();
    try {
      yield* streamRange(source, 0, source.size);
    } finally {
      await source.close();
    }
  }

  #readSmall(): Uint8Array<ArrayBuffer> {
    const file = openSync(toSystemPath(this.#path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
    try {
      const before = fstatSync(file);
      if (!before.isFile()) throw sourceChanged(this.#path);
      if (before.size !== this.#size) throw this.#resized(before.size);
      const bytes = new Uint8Array(this.#size);
      if (!readFullySync(file, bytes, 0) || fstatSync(file).mtimeMs !== before.mtimeMs)
        throw sourceChanged(this.#path);
      return bytes;
    } finally {
      closeSync(file);
    }
  }

  #resized(size: number): StowageError {
    const message = `${escapeText(this.#path)} had ${this.#size} bytes when it was listed and has ${size} now`;
    return new StowageError('SOURCE_CHANGED', message);
  }
}
