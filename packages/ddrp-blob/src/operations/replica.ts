/** Where versions are kept, and where owners are looked up. @module */
import { type AbortOptions, StowageError } from '@x/primitives';
import { type Profile, type ProfileOptions, rulesOf } from '../format/profiles.ts';
import type { BlobVersion } from '../format/stored-version.ts';

/** Keeps the latest version of each name. It stores what it is given: `writeBlob` and `syncBlob` verify. */
export interface Replica {
  readonly profile: Profile;
  /** The caller may change the blob that it gets. */
  load(name: string): Promise<BlobVersion | undefined>;
  /**
   * Runs `change` as the only writer, and stores the version that it returns, if any, all at once.
   * @throws {StowageError} `LOCKED` while another change runs.
   */
  update(name: string, change: (stored?: BlobVersion) => Promise<BlobVersion | undefined>): Promise<void>;
}

/** The chain, as far as blobs need it. */
export interface OwnerLookup {
  /**
   * Every TXT string that a top-level name has now, in order.
   * @throws {StowageError} `NO_OWNER` for a name that is not registered, or no longer.
   */
  txtStrings(name: string, options?: AbortOptions): Promise<readonly string[]>;
}

export function createMemoryReplica({ profile }: ProfileOptions = {}): Replica {
  const versions = new Map<string, BlobVersion>();
  let writing = false;

  async function load(name: string): Promise<BlobVersion | undefined> {
    const version = versions.get(name);
    return version && copyOf(version);
  }

  return {
    profile: rulesOf(profile).profile,
    load,
    async update(name, change) {
      if (writing) throw new StowageError('LOCKED', 'the replica is in use by another writer');
      writing = true;
      try {
        const next = await change(await load(name));
        if (next !== undefined) versions.set(name, copyOf(next));
      } finally {
        writing = false;
      }
    },
  };
}

function copyOf({ header, blob, publicKey, timebank }: BlobVersion): BlobVersion {
  return { ...structuredClone({ header, publicKey, timebank }), blob: blob.clone() };
}
