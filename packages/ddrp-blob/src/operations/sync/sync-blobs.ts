/** Syncs many names, in either direction, so that one name's failure does not stop the others. @module */
import {
  type AbortOptions,
  describeValue,
  isStowageError,
  StowageError,
  type WorkOptions,
  yieldToEventLoop,
} from '@x/primitives';
import { parseName, sortNames } from '../../format/names.ts';
import type { BlobVersion } from '../../format/store/stored-version.ts';
import { type OwnerSource, readBlob } from '../read/read-blob.ts';
import type { Replica } from '../replica.ts';
import type { Peer } from './peer.ts';
import { type SyncOptions, type SyncResult, syncBlob } from './sync-blob.ts';

/** Options of {@link syncBlobs}. */
export interface SyncBlobsOptions extends Omit<SyncOptions, 'owner' | 'keepKey'> {
  /** Default: the key that the replica has stored for each name. A key from the peer is never used. */
  readonly owner?: OwnerSource | undefined;
  /**
   * Refuses to replace a version that another key signed, so that one key given for many names cannot take
   * over someone else's. Default: true, unless `owner` asks the chain.
   */
  readonly keepKey?: boolean | undefined;
}

/** Options of {@link pushBlobs}. Its progress counts names. */
export interface PushOptions extends WorkOptions {
  /** Each version is verified against this before it is sent. Default: the key that it is stored with. */
  readonly owner?: OwnerSource | undefined;
}

/** A server that takes updates, such as the one that `openHttpPeer` returns. */
export interface PushTarget {
  /** Sends what the server lacks of this version. Throws the server's refusal. */
  push(version: BlobVersion, options?: AbortOptions): Promise<SyncResult>;
}

/**
 * What happened to one name. A subdomain is `skipped` if its version was written for a partition that
 * the owner has since removed or changed.
 */
export type NameOutcome = { readonly name: string } & (
  | SyncResult
  | { readonly status: 'failed' | 'skipped'; readonly error: StowageError }
);

interface Trust {
  readonly owner: OwnerSource;
  readonly keepKey: boolean;
}

type Transfer = (name: string, trust: Trust) => Promise<SyncResult>;

/** These errors would recur for every name, so the remaining names fail at once with the same error. */
const PEER_UNUSABLE = ['NETWORK_ERROR', 'TIMEOUT', 'READ_ONLY'];

/**
 * Runs `syncBlob` for each name, top-level names first, and reports each outcome instead of throwing.
 * @example
 * ```js
 * import { createMemoryReplica, createPeer, createSigner, generateKey, putFile, syncBlobs } from '@x/ddrp-blob';
 *
 * const [source, signer] = [createMemoryReplica(), createSigner(generateKey())];
 * await putFile(source, 'my-name', 'hello', { signer });
 * const owner = signer.publicKey;
 * const [outcome] = await syncBlobs(createPeer(source), createMemoryReplica(), await source.names(), { owner });
 * console.log(outcome?.name, outcome?.status); // my-name updated
 * ```
 */
export function syncBlobs(
  peer: Peer,
  replica: Replica,
  names: readonly string[],
  options: SyncBlobsOptions = {},
): Promise<NameOutcome[]> {
  return forEachName(replica, names, options, (name, trust) =>
    syncBlob(peer, replica, name, { ...options, ...trust }),
  );
}

/**
 * Sends each name to a server, top-level names first, and reports each outcome instead of throwing.
 * @example
 * ```js
 * import { createMemoryReplica, createSigner, generateKey, pushBlobs, putFile } from '@x/ddrp-blob';
 * import { openHttpPeer } from '@x/ddrp-blob/http';
 * import { serveStore } from '@x/ddrp-blob/node';
 *
 * const [source, signer] = [createMemoryReplica(), createSigner(generateKey())];
 * const server = await serveStore(createMemoryReplica(), { acceptUpdates: true, owner: signer.publicKey });
 * await putFile(source, 'my-name', 'hello', { signer });
 * const [outcome] = await pushBlobs(source, await openHttpPeer(server.url), ['my-name']);
 * console.log(outcome?.status); // updated
 * await server.close();
 * ```
 */
export function pushBlobs(
  replica: Replica,
  target: PushTarget,
  names: readonly string[],
  options: PushOptions = {},
): Promise<NameOutcome[]> {
  const { signal, onProgress } = options;
  const push: Transfer = async (name, { owner }) =>
    target.push(await readBlob(replica, name, { owner, signal }), { signal });
  return forEachName(replica, names, options, push, onProgress);
}

/** @throws {StowageError} `NO_OWNER`, with `details.unknownName`, if no owner is given and no key is stored. */
export async function chooseOwner(
  replica: Replica,
  name: string,
  options: Pick<SyncBlobsOptions, 'owner' | 'keepKey'>,
): Promise<Trust> {
  const { topLevel } = parseName(name, replica);
  const owner = options.owner ?? (await replica.load(topLevel))?.publicKey;
  if (owner !== undefined) return { owner, keepKey: options.keepKey ?? !('txtStrings' in Object(owner)) };
  const message = `the owner of ${describeValue(topLevel)} is unknown, because no version of it has been stored yet`;
  throw new StowageError('NO_OWNER', message, { details: { unknownName: topLevel } });
}

async function forEachName(
  replica: Replica,
  names: readonly string[],
  options: SyncBlobsOptions,
  transfer: Transfer,
  onProgress?: WorkOptions['onProgress'],
): Promise<NameOutcome[]> {
  const outcomes: NameOutcome[] = [];
  let peerFailure: StowageError | undefined;
  const sorted = sortNames(names);
  for (const name of sorted) {
    await yieldToEventLoop(options.signal);
    try {
      if (peerFailure !== undefined) throw peerFailure;
      outcomes.push({ name, ...(await transfer(name, await chooseOwner(replica, name, options))) });
    } catch (error) {
      if (!isStowageError(error) || error.code === 'ABORTED') throw error;
      if (PEER_UNUSABLE.includes(error.code)) peerFailure = error;
      outcomes.push({ name, status: error.details.staleSubdomain === name ? 'skipped' : 'failed', error });
    }
    onProgress?.({ done: outcomes.length, total: sorted.length });
  }
  return outcomes;
}
