/** Reading a file that was listed earlier. @module */
import { closeSync, constants, fstatSync, openSync, type Stats } from 'node:fs';
import { streamRange } from '../../byte-source.ts';
import { checkBytes } from '../../checks.ts';
import { escapeText, StowageError } from '../../error.ts';
import { toSystemPath } from '../file-names.ts';
import { type FileSource, openSourceWith, sourceChanged } from '../file-source.ts';
import { fileError } from '../io-error.ts';
import { openQuickly } from '../quick-handle.ts';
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
  readonly #modified: number;

  constructor(path: string, { size, mtimeMs }: Pick<Stats, 'size' | 'mtimeMs'>) {
    this.#path = path;
    this.#size = size;
    this.#modified = mtimeMs;
  }

  /** How many bytes `readIntoSync` gives. */
  get listedSize(): number {
    return this.#size;
  }

  /** Opens the file for random access. The caller closes it. */
  async open(): Promise<FileSource> {
    const source = await openSourceWith(openQuickly, this.#path);
    if (source.size === this.#size) return source;
    await source.close();
    throw this.#resized(source.size);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    const bytes = this.readIfSmall();
    if (bytes !== undefined) {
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

  /** Returns all the bytes of a file of up to 64 KiB, and nothing for a larger one. */
  readIfSmall(): Uint8Array<ArrayBuffer> | undefined {
    if (this.#size > SMALL_FILE) return undefined;
    const bytes = new Uint8Array(this.#size);
    this.readIntoSync(bytes);
    return bytes;
  }

  /** Reads the whole file into the start of `buffer`, and blocks meanwhile. That is the fastest way for a small file. */
  readIntoSync(buffer: Uint8Array): void {
    const target = buffer.length === this.#size ? buffer : buffer.subarray(0, this.#size);
    checkBytes('the buffer', target, this.#size);
    try {
      const file = openSync(toSystemPath(this.#path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
      try {
        if (!this.#readIfAsListed(file, target)) this.#readChecked(file, target);
      } finally {
        closeSync(file);
      }
    } catch (cause) {
      throw fileError('read', this.#path, cause);
    }
  }

  /** A file that still has the time that it was listed with did not change during the read, so one `fstat` is enough. */
  #readIfAsListed(file: number, bytes: Uint8Array): boolean {
    try {
      if (!readFullySync(file, bytes, 0)) return false;
    } catch {
      // The checked read says what is wrong.
      return false;
    }
    const after = fstatSync(file);
    return after.isFile() && after.size === this.#size && after.mtimeMs === this.#modified;
  }

  #readChecked(file: number, bytes: Uint8Array): void {
    const before = fstatSync(file);
    if (!before.isFile()) throw sourceChanged(this.#path);
    if (before.size !== this.#size) throw this.#resized(before.size);
    if (!readFullySync(file, bytes, 0) || fstatSync(file).mtimeMs !== before.mtimeMs)
      throw sourceChanged(this.#path);
  }

  #resized(size: number): StowageError {
    const message = `${escapeText(this.#path)} had ${this.#size} bytes when it was listed and has ${size} now`;
    return new StowageError('SOURCE_CHANGED', message);
  }
}
