import { createSha256, type Hasher, unshared } from '@x/primitives';

// Not an import, so that bundlers for browsers have nothing to resolve.
const nativeHash = /* @__PURE__ */ (() => globalThis.process?.getBuiltinModule?.('node:crypto').hash)();

/** SHA-256 for a million small entries: setting a stream up for each would take longer than hashing them. */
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
      // As text, because a Buffer would have memory of its own to allocate and to collect.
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
