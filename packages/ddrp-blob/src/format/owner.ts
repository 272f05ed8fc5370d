/** Who may sign a blob: the key in a name's TXT records, or the holder of a partition. @module */
import { equalBytes, formatHex, parseHex, StowageError, unshared } from '@x/primitives';
import { checkUnder, type ProfileOptions, type Rules, rulesOf } from './profiles.ts';
import { checkPublicKey } from './signatures.ts';
import type { Partition } from './subdomains/partitions.ts';

/** Who must have signed: a public key, all TXT strings of the name in order, or a subdomain's partition. */
export type Owner = Uint8Array | readonly string[] | Partition;

/** The key that a name's TXT records give. */
export interface OwnerKey {
  readonly publicKey: Uint8Array;
  /** Other valid keys in the records. If there are any, the profiles may disagree on who the owner is. */
  readonly ignored: readonly Uint8Array[];
}

const ENCODINGS = {
  hex: { encode: formatHex, decode: parseHex },
  base64: {
    encode: (key: Uint8Array) => btoa(String.fromCharCode(...key)),
    decode: (text: string) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0)),
  },
};

/**
 * Returns the TXT string that makes a key the owner of a name's blob. Publish it with your Handshake wallet.
 * @example
 * ```js
 * import { createSigner, formatOwnerRecord, generateKey } from '@x/ddrp-blob';
 *
 * const { publicKey } = createSigner(generateKey());
 * console.log(formatOwnerRecord(publicKey)); // DDRPKEY:…
 * ```
 */
export function formatOwnerRecord(publicKey: Uint8Array, { profile }: ProfileOptions = {}): string {
  const { tag, encoding } = rulesOf(profile).txt;
  return tag + ENCODINGS[encoding].encode(checkPublicKey(publicKey));
}

/** Returns the key in a TXT string, or nothing if it is malformed. The string is not trimmed. */
export function parseOwnerRecord(
  text: string,
  { profile }: ProfileOptions = {},
): Uint8Array<ArrayBuffer> | undefined {
  const { tag, encoding } = rulesOf(profile).txt;
  try {
    const key = ENCODINGS[encoding].decode(text.slice(tag.length));
    // Both decoders forgive white space and more, which a record may not have. Hex may be in either case.
    const exact = encoding === 'hex' ? tag + text.slice(tag.length).toLowerCase() : text;
    return text.startsWith(tag) && formatOwnerRecord(key, { profile }) === exact ? key : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Picks the owner among a name's TXT strings: the first valid key in `pip3`, and the last in the other profiles.
 * @throws {StowageError} `NO_OWNER`.
 */
export function findOwnerKey(strings: readonly string[], { profile }: ProfileOptions = {}): OwnerKey {
  return checkUnder(profile, (rules) => pickKey(strings, rules));
}

function pickKey(strings: readonly string[], { profile, txt }: Rules): OwnerKey {
  const keys = strings.flatMap((text) => parseOwnerRecord(text, { profile }) ?? []);
  const publicKey = keys.at(txt.pick === 'first' ? 0 : -1);
  if (publicKey === undefined) {
    const message = `the name has no TXT string of the form ${txt.tag}<key in ${txt.encoding}> (strings found: ${strings.length})`;
    throw new StowageError('NO_OWNER', message);
  }
  return { publicKey, ignored: keys.filter((key) => !equalBytes(key, publicKey)) };
}

export function isPartition(owner: Owner): owner is Partition {
  return typeof owner === 'object' && owner !== null && 'lastByte' in owner;
}

export function keyOf(owner: Owner, rules: Rules): Uint8Array<ArrayBuffer> {
  if (Array.isArray(owner)) return unshared(pickKey(owner, rules).publicKey);
  return new Uint8Array(checkPublicKey(isPartition(owner) ? owner.publicKey : (owner as Uint8Array)));
}
