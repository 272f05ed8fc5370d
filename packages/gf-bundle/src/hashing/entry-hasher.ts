/** The SHA-256 of one entry. @module */
import { createSha256, type Hasher, unshared } from '@x/primitives';

// Not an import, so that bundlers for browsers have nothing to resolve.
const nativeHash = /* @__PURE__ */ (() => globalThis.process?.getBuiltinModule?.('node:crypto').hash)();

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
    if (chunk.length === this.#size && nativeHash !== undefined) {
      // Asking for a string is faster than asking for a Buffer, which needs a native allocation.
      const text = nativeHash('sha256', chunk, 'binary');
      this.#whole = new Uint8Array(text.length);
      for (let i = 0; i < text.length; i++) this.#whole[i] = text.charCodeAt(i);
      return;
    }
    this.#stream ??= createSha256();
    this.#stream.update(chunk);
  }

  digest(): Uint8Array<ArrayBuffer> {
    return this.#whole ?? unshared((this.#stream ?? createSha256()).digest());
  }
}
