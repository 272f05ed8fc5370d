/** Where versions are kept, and where owners are looked up. @module */
import { type AbortOptions, describeValue, StowageError } from '@x/primitives';
import { sortNames } from '../format/names.ts';
import { type Profile, type ProfileOptions, rulesOf } from '../format/profiles.ts';
import type { BlobVersion } from '../format/stored-version.ts';

/** Keeps the latest version of each name. It stores what it is given: `writeBlob` and `syncBlob` verify. */
export interface Replica {
  readonly profile: Profile;
  /** Returns a name's version, unverified. It is a copy, which the caller may change. */
  load(name: string): Promise<BlobVersion | undefined>;
  /**
   * Runs `change` as the only writer of this name, and stores the version that it returns, if any, all at once.
   * @throws {StowageError} `LOCKED` while another change of the name runs.
   */
  update(name: string, change: (stored?: BlobVersion) => Promise<BlobVersion | undefined>): Promise<void>;
}

/** A replica that can list its names, as a server needs. */
export interface ListableReplica extends Replica {
  /** Top-level names first, so that they can be synced in this order. */
  names(): Promise<string[]>;
  /**
   * Any text that changes whenever the name's version does. With it, a server need not load the blob
   * again for each request.
   */
  revision?(name: string): Promise<string | undefined>;
}

/** Looks up names on the Handshake chain. `createHsdClient` makes one. */
export interface OwnerLookup {
  /**
   * Every TXT string that a top-level name has now, in order.
   * @throws {StowageError} `NO_OWNER` for a name that is not registered, or no longer.
   */
  txtStrings(name: string, options?: AbortOptions): Promise<readonly string[]>;
}

/**
 * Creates an empty replica in memory. For one on disk, see `openStore` in `@x/ddrp-blob/node`.
 * @example
 * ```js
 * import { createMemoryReplica } from '@x/ddrp-blob';
 *
 * console.log(await createMemoryReplica().names()); // []
 * ```
 */
export function createMemoryReplica({ profile }: ProfileOptions = {}): ListableReplica {
  const versions = new Map<string, BlobVersion>();
  const revisions = new Map<string, number>();
  const beingWritten = new Set<string>();

  async function load(name: string): Promise<BlobVersion | undefined> {
    const version = versions.get(name);
    return version && copyOf(version);
  }

  return {
    profile: rulesOf(profile).profile,
    load,
    names: async () => sortNames(versions.keys()),
    revision: async (name) => revisions.get(name)?.toString(),
    async update(name, change) {
      if (beingWritten.has(name))
        throw new StowageError('LOCKED', `${describeValue(name)} is in use by another writer`);
      beingWritten.add(name);
      try {
        const next = await change(await load(name));
        if (next === undefined) return;
        versions.set(name, copyOf(next));
        revisions.set(name, (revisions.get(name) ?? 0) + 1);
      } finally {
        beingWritten.delete(name);
      }
    },
  };
}

function copyOf({ header, blob, publicKey, timebank }: BlobVersion): BlobVersion {
  return { ...structuredClone({ header, publicKey, timebank }), blob: blob.clone() };
}
