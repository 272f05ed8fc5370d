/** Who may sign a blob: the key in a name's TXT records, or the holder of a partition. @module */
import { base64, hex } from '@scure/base';
import { equalBytes, StowageError } from '@x/primitives';
import type { Partition } from './partitions.ts';
import { checkUnder, type ProfileOptions, type Rules, rulesOf } from './profiles.ts';
import { checkPublicKey, isPublicKey } from './signatures.ts';

/** A public key; or every TXT string of the name, in order; or a partition from a verified table. */
export type Owner = Uint8Array | readonly string[] | Partition;

export interface OwnerKey {
  readonly publicKey: Uint8Array;
  /** Other valid keys in the records. With any, the text and the deployed nodes may disagree on the owner. */
  readonly ignored: readonly Uint8Array[];
}

const ENCODINGS = { hex, base64 };

/** The TXT string to publish for a key. */
export function formatOwnerRecord(publicKey: Uint8Array, { profile }: ProfileOptions = {}): string {
  const { tag, encoding } = rulesOf(profile).txt;
  return tag + ENCODINGS[encoding].encode(checkPublicKey(publicKey));
}

/** The key in one TXT string, which is taken exactly as it is. A malformed string has none. */
export function parseOwnerRecord(text: string, { profile }: ProfileOptions = {}): Uint8Array | undefined {
  const { tag, encoding } = rulesOf(profile).txt;
  try {
    const key = text.startsWith(tag) ? ENCODINGS[encoding].decode(text.slice(tag.length)) : undefined;
    return key !== undefined && isPublicKey(key) ? key : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Picks the owner among a name's TXT strings: the first valid key in `pip3`, else the last.
 * @throws {StowageError} `NO_OWNER`.
 */
export function findOwnerKey(strings: readonly string[], { profile }: ProfileOptions = {}): OwnerKey {
  return checkUnder(profile, (rules) => pickKey(strings, rules));
}

function pickKey(strings: readonly string[], { profile, txt }: Rules): OwnerKey {
  const keys = strings.flatMap((text) => parseOwnerRecord(text, { profile }) ?? []);
  const publicKey = keys.at(txt.pick === 'first' ? 0 : -1);
  if (publicKey === undefined) {
    const message = `no TXT string of the name is "${txt.tag}" and a key in ${txt.encoding} (it has ${strings.length})`;
    throw new StowageError('NO_OWNER', message);
  }
  return { publicKey, ignored: keys.filter((key) => !equalBytes(key, publicKey)) };
}

export function isPartition(owner: Owner): owner is Partition {
  return typeof owner === 'object' && owner !== null && 'lastByte' in owner;
}

export function keyOf(owner: Owner, rules: Rules): Uint8Array {
  if (Array.isArray(owner)) return pickKey(owner, rules).publicKey;
  return new Uint8Array(checkPublicKey(isPartition(owner) ? owner.publicKey : (owner as Uint8Array)));
}
