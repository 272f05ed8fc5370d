import { sha256 as portableSha256 } from '@noble/hashes/sha2.js';

/** A hash that takes its input in parts. */
export interface Hasher<Digest extends Uint8Array = Uint8Array> {
  update(bytes: Uint8Array): unknown;
  /** Returns the hash. The hasher cannot be used afterwards. */
  digest(): Digest;
}

/** Under this many bytes, the call into `node:crypto` costs more time than it saves. */
const NATIVE_FROM = 192;

// This is not an import, so that bundlers for browsers have nothing to resolve.
const nodeCrypto = (): typeof import('node:crypto') | undefined =>
  globalThis.process?.getBuiltinModule?.('node:crypto');

/** Creates a SHA-256 hasher for input that comes in parts. It uses `node:crypto` if there is one, and @noble/hashes otherwise. */
export function createSha256(): Hasher<Uint8Array<ArrayBuffer>> {
  const hash = nodeCrypto()?.createHash('sha256');
  if (hash === undefined) return portableSha256.create();
  return { update: (bytes) => hash.update(bytes), digest: () => new Uint8Array(hash.digest()) };
}

/**
 * Returns the SHA-256 of `bytes`.
 * @example
 * ```js
 * import { encodeUtf8, formatHex, sha256 } from '@x/primitives';
 *
 * console.log(formatHex(sha256(encodeUtf8('abc')))); // ba7816bf…
 * ```
 */
export function sha256(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  if (bytes.length < NATIVE_FROM) return portableSha256(bytes);
  const hasher = createSha256();
  hasher.update(bytes);
  return hasher.digest();
}
