import { blake2b } from '@noble/hashes/blake2.js';

const PERSONALIZATION = /* @__PURE__ */ new TextEncoder().encode('ckb-default-hash');

/** CKB's one hash, a personalised BLAKE2b-256, over `parts` joined. */
export function ckbHash(parts: Iterable<Uint8Array>): Uint8Array {
  const hasher = blake2b.create({ dkLen: 32, personalization: PERSONALIZATION });
  for (const part of parts) hasher.update(part);
  return hasher.digest();
}
