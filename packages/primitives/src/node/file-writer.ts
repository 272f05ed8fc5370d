import type { FileHandle } from 'node:fs/promises';
import { isZero } from '../bytes.ts';
import { checkInteger } from '../checks.ts';

/** Shorter chunks are gathered, and shorter runs of zeros are not worth a hole. */
const LARGE_CHUNK = 2 ** 16;
const BUFFER_SIZE = 2 ** 20;
/** After this many bytes the disk is asked to start writing, so that it works while we hash. */
const SYNC_INTERVAL = 32 * 2 ** 20;

/**
 * Writes a new file from start to end, and leaves holes for long runs of zeros. Small chunks are gathered in one
 * buffer while another is being written, so a failure may be thrown by a later call.
 */
export class FileWriter {
  readonly #file: FileHandle;
  readonly #syncs: boolean;
  #buffer: Buffer | undefined;
  #spare: Buffer | undefined;
  /** The write of the spare buffer. */
  #backgroundWrite: Promise<void> | undefined;
  #buffered = 0;
  #position = 0;
  #endsInHole = false;
  #unsynced = 0;
  /** A sync that is still running or has failed. The system reports a lost write only once, so the failure is kept for `end`. */
  #backgroundSync: Promise<void> | undefined;

  /** @param syncs whether `end` waits until the disk has the file. */
  constructor(file: FileHandle, syncs: boolean) {
    this.#file = file;
    this.#syncs = syncs;
  }

  /** The caller may reuse `chunk` once the promise has settled. */
  async write(chunk: Uint8Array): Promise<void> {
    if (chunk.length >= LARGE_CHUNK) {
      if (isZero(chunk)) return this.writeZeros(chunk.length);
      await this.#flush();
      return this.#writeAll(chunk);
    }
    if (this.#buffered + chunk.length > BUFFER_SIZE) await this.#startFlush();
    this.#buffer ??= Buffer.allocUnsafe(BUFFER_SIZE);
    this.#buffer.set(chunk, this.#buffered);
    this.#buffered += chunk.length;
  }

  async writeZeros(length: number): Promise<void> {
    if (checkInteger('length', length) < LARGE_CHUNK) return this.write(new Uint8Array(length));
    await this.#flush();
    this.#position += length;
    this.#endsInHole = true;
  }

  async end(): Promise<void> {
    await this.#flush();
    if (this.#endsInHole) await this.#file.truncate(this.#position);
    await this.#backgroundSync;
    if (this.#syncs) await this.#file.sync();
  }

  async #flush(): Promise<void> {
    await this.#startFlush();
    await this.#backgroundWrite;
  }

  async #startFlush(): Promise<void> {
    await this.#backgroundWrite;
    const full = this.#buffer;
    if (full === undefined || this.#buffered === 0) return;
    this.#backgroundWrite = this.#writeAll(full.subarray(0, this.#buffered));
    // The next flush throws the failure.
    this.#backgroundWrite.catch(() => {});
    this.#buffer = this.#spare;
    this.#spare = full;
    this.#buffered = 0;
  }

  async #writeAll(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      const length = Math.min(bytes.length - done, 2 ** 30);
      const { bytesWritten } = await this.#file.write(bytes, done, length, this.#position);
      done += bytesWritten;
      this.#position += bytesWritten;
      this.#endsInHole = false;
    }
    this.#unsynced += bytes.length;
    if (this.#syncs && this.#unsynced >= SYNC_INTERVAL && this.#backgroundSync === undefined)
      this.#startSync();
  }

  #startSync(): void {
    this.#unsynced = 0;
    this.#backgroundSync = this.#file.datasync().then(() => {
      this.#backgroundSync = undefined;
    });
    // `end` throws the failure.
    this.#backgroundSync.catch(() => {});
  }
}
