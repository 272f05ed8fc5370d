/** The hashes of entries and data, from `node:crypto` where it exists and from @noble/hashes elsewhere. @module */
import { sha256 as portableSha256, sha512 as portableSha512 } from '@noble/hashes/sha2.js';
import {
  type Backend,
  type BackendOptions,
  backendPicker,
  createSha256,
  type Hasher,
  sha256,
} from '@x/primitives';

export const HASH_SIZE = 32;

export interface Hashing {
  /** `sha256(sha512(entry) ‖ entry)`. */
  hashEntry(entry: Uint8Array): Uint8Array<ArrayBuffer>;
  createSha256(): Hasher;
}

export const pickHashing: (wanted?: Backend) => Hashing & { backend: Backend } = backendPicker<Hashing>({
  native() {
    // Not an import, so that bundlers for browsers have nothing to resolve.
    const { createHash } = globalThis.process.getBuiltinModule('node:crypto');
    return {
      hashEntry: (entry) =>
        new Uint8Array(
          createHash('sha256').update(createHash('sha512').update(entry).digest()).update(entry).digest(),
        ),
      createSha256,
    };
  },
  js: () => ({
    hashEntry: (entry) => portableSha256.create().update(portableSha512(entry)).update(entry).digest(),
    createSha256: () => portableSha256.create(),
  }),
});

/** Returns the backend that hashing uses, `native` or `js`, given the one that you ask for, if any. */
export function activeBackend(wanted?: Backend): Backend {
  return pickHashing(wanted).backend;
}

export function sha256d(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return sha256(sha256(bytes));
}

/** Returns `sha256d` of a stream. `onChunk` gets each chunk once that has been hashed. */
export async function hashData(
  chunks: AsyncIterable<Uint8Array>,
  options: BackendOptions,
  onChunk?: (chunk: Uint8Array) => unknown,
): Promise<Uint8Array> {
  const hasher = pickHashing(options.backend).createSha256();
  for await (const chunk of chunks) {
    hasher.update(chunk);
    await onChunk?.(chunk);
  }
  return sha256(hasher.digest());
}

/** Turns a hash into a key for a `Map` or `Set`. It takes half the memory of hex. */
export function keyOf(hash: Uint8Array): string {
  return Reflect.apply(String.fromCharCode, undefined, hash);
}

/** Yields a view of each hash in an array of concatenated hashes. */
export function* splitHashes<Memory extends ArrayBufferLike>(
  hashes: Uint8Array<Memory>,
): Generator<Uint8Array<Memory>> {
  for (let at = 0; at < hashes.length; at += HASH_SIZE) yield hashes.subarray(at, at + HASH_SIZE);
}
