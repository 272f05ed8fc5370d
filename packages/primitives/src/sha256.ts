import { sha256 as portableSha256 } from '@noble/hashes/sha2.js';

/** A hash that takes its input in parts. */
export interface Hasher<Digest extends Uint8Array = Uint8Array> {
  update(bytes: Uint8Array): unknown;
  /** Returns the hash. The hasher cannot be used afterwards. */
  digest(): Digest;
}

/** A hash of fewer bytes is not worth loading `node:crypto` for. */
const NATIVE_FROM = 192;

let loaded: typeof import('node:crypto') | undefined;

/** This is not an import, so that bundlers for browsers have nothing to resolve. */
function nodeCrypto(): typeof loaded {
  loaded ??= globalThis.process?.getBuiltinModule?.('node:crypto');
  return loaded;
}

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
  if (bytes.length < NATIVE_FROM && loaded === undefined) return portableSha256(bytes);
  // One call that gives a string is twice as fast as a hasher and a Buffer, which both need native allocations.
  const text = nodeCrypto()?.hash?.('sha256', bytes, 'binary');
  if (text === undefined) return portableSha256(bytes);
  const digest = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) digest[i] = text.charCodeAt(i);
  return digest;
}
