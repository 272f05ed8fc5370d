/** The header of one version of a blob, and the owner's signature over it. @module */
import {
  checkBytes,
  checkInteger,
  concatBytes,
  describeValue,
  encodeUtf8,
  formatHex,
  StowageError,
} from '@x/primitives';
import { blake2b256 } from '../hashing/tiers.ts';
import { parseName } from './names.ts';
import { isPartition, keyOf, type Owner } from './owner.ts';
import { checkUnder, HASH_SIZE, type Profile, type Rules, rulesOf } from './profiles.ts';
import { isSignedBy } from './signatures.ts';
import { encodeString, encodeUint, MAX_TIMESTAMP } from './wire.ts';

/** Describes one version of a blob. The owner signs all of it but the profile. */
export interface Header {
  readonly profile: Profile;
  readonly name: string;
  /** Unix seconds, up to 2^32 - 1. */
  readonly timestamp: number;
  readonly root: Uint8Array;
  /** 32 bytes for later versions of the protocol: signed and relayed, never interpreted. */
  readonly reserved: Uint8Array;
}

/** A header with its owner's signature, which DDRP calls the seal. */
export interface SignedHeader extends Header {
  readonly signature: Uint8Array;
}

/**
 * The hash that the owner signs. Use it to identify a version, because one version can have several
 * valid signatures.
 */
export function sealHash({ profile, name, timestamp, root, reserved }: Header): Uint8Array<ArrayBuffer> {
  const rules = rulesOf(profile);
  parseName(name, rules);
  return blake2b256(
    concatBytes([
      encodeUtf8(rules.sealTag),
      encodeString('the name', name),
      encodeUint('timestamp', checkInteger('timestamp', timestamp, 0, MAX_TIMESTAMP), rules.sealTimeSize),
      checkBytes('root', root, HASH_SIZE),
      checkBytes('reserved', reserved, HASH_SIZE),
    ]),
  );
}

/**
 * Checks a header's signature without any data, and returns the key that made it.
 * @throws {StowageError} `INVALID_SEAL`, or `NO_OWNER` for TXT strings without a key.
 */
export function verifyHeader(header: SignedHeader, owner: Owner): Uint8Array<ArrayBuffer> {
  return checkUnder(header.profile, (rules) => checkSeal(header, owner, rules));
}

/** {@link verifyHeader} as if the header had the profile of `rules`. */
export function checkSeal(header: SignedHeader, owner: Owner, rules: Rules): Uint8Array<ArrayBuffer> {
  const hash = sealHash({ ...header, profile: rules.profile });
  const publicKey = keyOf(owner, rules);
  const name = describeValue(header.name);
  if (isPartition(owner) && owner.name !== parseName(header.name, rules).label) {
    throw new StowageError('INVALID_SEAL', `${name} is not the partition ${describeValue(owner.name)}`);
  }
  if (isSignedBy(rules.scheme, checkBytes('signature', header.signature), hash, publicKey)) return publicKey;
  const message = `the header of ${name} has no ${rules.profile} signature by ${formatHex(publicKey)}`;
  throw new StowageError('INVALID_SEAL', message);
}
