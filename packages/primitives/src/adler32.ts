const MODULUS = 65521;
/** The sums stay under 2^31 for this many bytes, so they need reducing only once in each run. */
const RUN = 3800;

/**
 * Returns the Adler-32 checksum (RFC 1950) of `bytes`, unsigned, in plain JavaScript.
 * @param previous the checksum of the bytes that came before, to continue from.
 */
export function adler32(bytes: Uint8Array, previous = 1): number {
  let a = previous & 0xffff;
  let b = previous >>> 16;
  for (let at = 0; at < bytes.length; ) {
    for (const end = Math.min(at + RUN, bytes.length); at < end; at++) {
      a = (a + (bytes[at] as number)) | 0;
      b = (b + a) | 0;
    }
    a %= MODULUS;
    b %= MODULUS;
  }
  return b * 0x10000 + a;
}
