/** Where versions are kept, and where owners are looked up. @module */
import {
  type AbortOptions,
  type ByteSource,
  describeValue,
  type ErrorCode,
  isStowageError,
  StowageError,
} from '@x/primitives';
import { sortNames } from '../format/names.ts';
import { type Profile, type ProfileOptions, rulesOf } from '../format/profiles.ts';
import type { BlobVersion } from '../format/store/stored-version.ts';

/** Keeps the latest version of each name. It verifies nothing, because `writeBlob` and `syncBlob` do that. */
export interface Replica {
  readonly profile: Profile;
  /** Optional. Where the versions are kept. Replicas of one location share their queues of writers. */
  readonly location?: string | undefined;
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
  names(options?: NamesOptions): Promise<string[]>;
  /**
   * Optional. Opens a name's blob file or sector index, as docs/formats/blob-store.md describes them. A
   * server then sends ranges of that file, instead of loading and hashing the blob for each request.
   */
  openFile?(name: string, kind: 'blob' | 'index'): Promise<OpenFile | undefined>;
}

/** Options for listing a replica's names. */
export interface NamesOptions extends AbortOptions {
  /** Is told of each file that is too damaged to show its name, and is therefore left out. */
  readonly onDamaged?: ((file: string, error: StowageError) => void) | undefined;
}

/** A file that stays readable until it is closed, even if a newer version replaces it. */
export interface OpenFile extends ByteSource {
  close(): Promise<void>;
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
  const beingWritten = new Set<string>();

  async function load(name: string): Promise<BlobVersion | undefined> {
    const version = versions.get(name);
    return version && copyOf(version);
  }

  return {
    profile: rulesOf(profile).profile,
    load,
    names: async () => sortNames(versions.keys()),
    async update(name, change) {
      if (beingWritten.has(name))
        throw new StowageError('LOCKED', `${describeValue(name)} is in use by another writer`);
      beingWritten.add(name);
      try {
        const next = await change(await load(name));
        if (next !== undefined) versions.set(name, copyOf(next));
      } finally {
        beingWritten.delete(name);
      }
    },
  };
}

/** Like `load`, but a damaged version counts as none. */
export function loadIfIntact(replica: Pick<Replica, 'load'>, name: string): Promise<BlobVersion | undefined> {
  return undefinedOn('INVALID_STORE', replica.load(name));
}

export async function undefinedOn<T>(code: ErrorCode, result: Promise<T>): Promise<T | undefined> {
  try {
    return await result;
  } catch (error) {
    if (isStowageError(error, code)) return undefined;
    throw error;
  }
}

function copyOf({ header, blob, publicKey, timebank }: BlobVersion): BlobVersion {
  return { ...structuredClone({ header, publicKey, timebank }), blob: blob.clone() };
}
