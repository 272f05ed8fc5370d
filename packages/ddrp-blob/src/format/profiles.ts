/**
 * The three variants of the format: the PIP-3 text, and the two releases of the node that was deployed.
 * Their bytes do not say which variant they follow, so the caller chooses a profile.
 * @module
 */
import { type BackendOptions, checkChoice, isStowageError, StowageError, withDetails } from '@x/primitives';
import { HASH_SIZE } from '../hashing/engine.ts';
import type { SectorLayout } from '../hashing/sector-hasher.ts';

/** A variant of the format: the PIP-3 text (`pip3`), or the deployed node in version 0.2 (`ddrpd`) or 0.3 (`fnd`). */
export type Profile = 'pip3' | 'ddrpd' | 'fnd';

/** Chooses the variant of the format. */
export interface ProfileOptions {
  /** Default: `pip3`. */
  readonly profile?: Profile | undefined;
}

/** Chooses the variant of the format, and the backend that hashes. */
export interface BlobOptions extends ProfileOptions, BackendOptions {}

/** BIP-340 Schnorr for `pip3`, and recoverable ECDSA for the other profiles. */
export type SignatureScheme = 'schnorr' | 'ecdsa';

/** The names of all profiles. */
export const PROFILES: readonly Profile[] = /* @__PURE__ */ Object.freeze(['pip3', 'ddrpd', 'fnd']);
export { HASH_SIZE };
export const SECTOR_COUNT = 256;
export const TREE_HEIGHT = 8;
export const BASE_SIZE: number = SECTOR_COUNT * HASH_SIZE;

/** Everything in which the profiles differ. */
export interface Rules extends SectorLayout {
  readonly profile: Profile;
  readonly emptyRoot: string;
  readonly sealTag: string;
  readonly sealTimeSize: 4 | 8;
  readonly scheme: SignatureScheme;
  readonly txt: {
    readonly tag: string;
    readonly encoding: 'hex' | 'base64';
    readonly pick: 'first' | 'last';
  };
  readonly messages: 'draft' | 'node';
  readonly subdomains: 'partitions' | 'directory';
  readonly rate:
    | { readonly by: 'timestamp' }
    | { readonly by: 'timebank'; readonly chargesZeroSectors: boolean };
}

const PIP3: Rules = {
  profile: 'pip3',
  sectorSize: 65_536,
  pieceSize: 256,
  sectorHash: 'chain',
  zeroSectorHash: 'aad866d46f267c9427934b035206fbde6bc548c25245ec4933a1aa0b83df60a9',
  emptyRoot: '1f418552d31a17123c7d523b25346ab2efb7cb0cff7d265db817b52597616c62',
  sealTag: 'DDRPBLOB',
  sealTimeSize: 8,
  scheme: 'schnorr',
  txt: { tag: 'DDRPKEY:', encoding: 'hex', pick: 'first' },
  messages: 'draft',
  subdomains: 'partitions',
  rate: { by: 'timestamp' },
};

const DDRPD: Rules = {
  profile: 'ddrpd',
  sectorSize: 65_536,
  pieceSize: 4096,
  sectorHash: 'tree',
  zeroSectorHash: '532a12f09febf8521419959973ad5346944c2b22bf764d0e1a34255b6564fe4b',
  emptyRoot: '7d1e84e62d7ec9f6bc3f886675733da06daf0277ad8ffcf7c539938ca5ee9cf2',
  sealTag: 'DDRPBLOB',
  sealTimeSize: 4,
  scheme: 'ecdsa',
  txt: { tag: 'DDRPKEY:', encoding: 'hex', pick: 'last' },
  messages: 'node',
  subdomains: 'directory',
  rate: { by: 'timebank', chargesZeroSectors: false },
};

const FND: Rules = {
  ...DDRPD,
  profile: 'fnd',
  sectorSize: 4096,
  zeroSectorHash: '686ede9288c391e7e05026e56f2f91bfd879987a040ea98445dabc76f55b8e5f',
  emptyRoot: 'f34c7d70b652eba48e02b4717e1f0a2be9337b0751ccf7bf3644674cbe6423d5',
  sealTag: 'FNBLOB',
  txt: { tag: 'f', encoding: 'base64', pick: 'last' },
  rate: { by: 'timebank', chargesZeroSectors: true },
};

const RULES: Readonly<Record<Profile, Rules>> = { pip3: PIP3, ddrpd: DDRPD, fnd: FND };

export function rulesOf(profile: Profile = 'pip3'): Rules {
  return RULES[checkChoice('profile', profile, PROFILES)];
}

/** The size of every blob of a profile in bytes: 16 MiB, or 1 MiB in `fnd`. */
export function blobSize(profile?: Profile): number {
  return SECTOR_COUNT * rulesOf(profile).sectorSize;
}

/** @throws {StowageError} `OUT_OF_BOUNDS` for a range that ends past the blob. */
export function checkInside(profile: Profile, offset: number, length: number): void {
  const size = blobSize(profile);
  if (offset + length <= size) return;
  const message = `a ${profile} blob has ${size} bytes, and this needs at least ${offset + length}`;
  throw new StowageError('OUT_OF_BOUNDS', message);
}

/**
 * Runs `check` under `profile`. If it fails there but would pass under another profile, the error's
 * message and `details.passesAs` name that profile.
 */
export function checkUnder<T>(profile: Profile | undefined, check: (rules: Rules) => T): T {
  const rules = rulesOf(profile);
  try {
    return check(rules);
  } catch (error) {
    if (!isStowageError(error)) throw error;
    const passesAs = PROFILES.find((other) => other !== rules.profile && passes(() => check(RULES[other])));
    if (passesAs === undefined) throw error;
    throw withDetails(error, { passesAs }, `${error.message}; it would pass under the ${passesAs} profile`);
  }
}

/** Whether `check` runs without a coded error. */
export function passes(check: () => unknown): boolean {
  try {
    check();
    return true;
  } catch (error) {
    if (isStowageError(error)) return false;
    throw error;
  }
}
