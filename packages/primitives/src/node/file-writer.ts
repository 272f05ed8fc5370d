import type { FileHandle } from 'node:fs/promises';
import { isZero } from '../bytes.ts';
import { checkInteger } from '../checks.ts';

const BUFFER_SIZE = 2 ** 16;
/** After this many bytes the disk is asked to start writing, so that it works while we hash. */
const SYNC_INTERVAL = 32 * 2 ** 20;

/** Writes a new file from start to end. It gathers small chunks into one call, and leaves holes for long runs of zeros. */
export class FileWriter {
  readonly #file: FileHandle;
  readonly #syncs: boolean;
  readonly #buffer = Buffer.allocUnsafe(BUFFER_SIZE);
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
    if (this.#buffered + chunk.length >= BUFFER_SIZE) await this.#flush();
    if (chunk.length < BUFFER_SIZE) {
      this.#buffer.set(chunk, this.#buffered);
      this.#buffered += chunk.length;
    } else {
      await (isZero(chunk) ? this.writeZeros(chunk.length) : this.#writeAll(chunk));
    }
  }

  async writeZeros(length: number): Promise<void> {
    if (checkInteger('length', length) < BUFFER_SIZE) return this.write(new Uint8Array(length));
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
    await this.#writeAll(this.#buffer.subarray(0, this.#buffered));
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
