import { sha256 as portableSha256 } from '@noble/hashes/sha2.js';

/** A hash that takes its input in parts. */
export interface Hasher<Digest extends Uint8Array = Uint8Array> {
  update(bytes: Uint8Array): unknown;
  /** Ends the hasher. */
  digest(): Digest;
}

/** Under this many bytes, crossing into `node:crypto` costs more than it saves. */
const NATIVE_FROM = 192;

// Not an import, so that bundlers for browsers have nothing to resolve.
const nodeCrypto = (): typeof import('node:crypto') | undefined =>
  globalThis.process?.getBuiltinModule?.('node:crypto');

/** A streaming SHA-256: the runtime's own where it has one, else @noble/hashes. */
export function createSha256(): Hasher<Uint8Array<ArrayBuffer>> {
  const hash = nodeCrypto()?.createHash('sha256');
  if (hash === undefined) return portableSha256.create();
  return { update: (bytes) => hash.update(bytes), digest: () => new Uint8Array(hash.digest()) };
}

/** Returns the SHA-256 of `bytes`. */
export function sha256(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  if (bytes.length < NATIVE_FROM) return portableSha256(bytes);
  const hasher = createSha256();
  hasher.update(bytes);
  return hasher.digest();
}
