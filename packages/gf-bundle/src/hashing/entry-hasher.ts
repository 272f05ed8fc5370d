/** The SHA-256 of one entry. @module */
import { createSha256, type Hasher, sha256, unshared } from '@x/primitives';

/** Hashes an entry that arrives as one chunk in a single call, because creating a hasher costs more than a small entry does. */
export class EntryHasher {
  readonly #size: number | undefined;
  #stream: Hasher | undefined;
  #whole: Uint8Array<ArrayBuffer> | undefined;

  /** @param size the length of the content, if known. Content of another length gets a wrong hash, and must be refused. */
  constructor(size: number | undefined) {
    this.#size = size;
  }

  update(chunk: Uint8Array): void {
    if (chunk.length === this.#size) {
      this.#whole = sha256(chunk);
      return;
    }
    this.#stream ??= createSha256();
    this.#stream.update(chunk);
  }

  digest(): Uint8Array<ArrayBuffer> {
    return this.#whole ?? unshared((this.#stream ?? createSha256()).digest());
  }
}
