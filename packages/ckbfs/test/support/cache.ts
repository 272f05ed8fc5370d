/** Tests that repeat one write hundreds of times cache its pure, slow steps: curve arithmetic and encoding. @module */

const keyOf = (value) =>
  value instanceof Uint8Array ? Buffer.from(value).toString('latin1') : JSON.stringify(value);

export function cached(call) {
  const results = new Map();
  return (...args) => {
    const key = args.map(keyOf).join('|');
    if (!results.has(key)) results.set(key, call(...args));
    return results.get(key);
  };
}

/** For `vi.mock` of format/ckb/default-lock.ts. */
export function cacheLock(lock) {
  const createSigner = cached((key) => {
    const signer = lock.createSigner(key);
    const sign = cached((message) => signer.sign(message));
    return { ...signer, sign: (message) => sign(message) };
  });
  return { ...lock, createSigner, checkDefaultLock: cached(lock.checkDefaultLock) };
}

/** For `vi.mock` of format/ckb/transaction.ts. */
export function cacheCodecs(codecs) {
  const names = ['transactionHash', 'encodeTransaction', 'checkScript'];
  return { ...codecs, ...Object.fromEntries(names.map((name) => [name, cached(codecs[name])])) };
}
