import { type AbortOptions, StowageError } from '@x/primitives';
import { type HttpOptions, parseHttpUrl } from '@x/primitives/http';
import { decodeMessage, encodeMessage } from '../../format/messages.ts';
import { type Profile, type ProfileOptions, rulesOf } from '../../format/profiles.ts';
import { SparseBlob } from '../../format/sparse-blob.ts';
import {
  MARKER_FILE,
  MAX_NAMES_FILE_SIZE,
  NAMES_FILE,
  parseMarker,
  parseNames,
} from '../../format/store/store-files.ts';
import { MAX_OVERHEAD } from '../../format/store/stored-version.ts';
import { type HostedBlob, openHostedBlob } from '../../operations/sync/hosted-blob.ts';
import { answerRequest, isRequest, type Peer } from '../../operations/sync/peer.ts';
import { pushVersion } from '../../operations/sync/push.ts';
import { withRestarts } from '../../operations/sync/restart.ts';
import type { PushTarget } from '../../operations/sync/sync-blobs.ts';
import { createHttpHost } from './client.ts';

/** A store on a web server: a peer for `syncBlob` and `syncBlobs`, and a target for `pushBlobs`. */
export interface HttpPeer extends Peer, PushTarget {
  /** The profile of the server's store. */
  readonly profile: Profile;
  /**
   * The names that the server says it has, top-level names first.
   * @throws {StowageError} `NO_NAME_LIST` if the server has no `names.json`, and `LIMIT_EXCEEDED` if it
   * lists over 16,384 names. A name that you know can be synced in both cases.
   */
  names(options?: AbortOptions): Promise<string[]>;
}

/**
 * Connects to a store at a URL: one behind `createBlobHandler` or `stowage blob serve`, or a copy of a
 * store's directory on any static web host.
 * @throws {StowageError} `FILE_NOT_FOUND` if there is no store at the URL, or `PROFILE_MISMATCH`.
 * @example
 * ```js
 * import { createMemoryReplica, createSigner, generateKey, putFile, syncBlob } from '@x/ddrp-blob';
 * import { openHttpPeer } from '@x/ddrp-blob/http';
 * import { serveStore } from '@x/ddrp-blob/node';
 *
 * const [source, signer] = [createMemoryReplica(), createSigner(generateKey())];
 * await putFile(source, 'my-name', 'hello', { signer });
 * const server = await serveStore(source);
 *
 * const peer = await openHttpPeer(server.url);
 * const { status } = await syncBlob(peer, createMemoryReplica(), 'my-name', { owner: signer.publicKey });
 * console.log(status); // updated
 * await server.close();
 * ```
 */
export async function openHttpPeer(
  url: string | URL,
  options: HttpOptions & ProfileOptions & AbortOptions = {},
): Promise<HttpPeer> {
  const { origin } = parseHttpUrl(url);
  const host = createHttpHost(url, options);
  const marker = await host.readFile(MARKER_FILE, MAX_OVERHEAD, options);
  if (marker === undefined) {
    const message = `${origin} has no blob store at this path: ${MARKER_FILE} is missing`;
    throw new StowageError('FILE_NOT_FOUND', message);
  }
  const rules = rulesOf(parseMarker(marker, 'BAD_REPLY'));
  const { profile } = rules;

  function checkProfile(wanted: Profile | undefined): void {
    if (wanted === undefined || rulesOf(wanted) === rules) return;
    throw new StowageError('PROFILE_MISMATCH', `${origin} has a ${profile} store, not a ${wanted} one`);
  }
  checkProfile(options.profile);

  // Each sync passes its own `held` blob, so using that as the key lets several syncs share this peer.
  const opened = new WeakMap<SparseBlob, HostedBlob | undefined>();
  const empty = new SparseBlob(rules);

  return {
    profile,

    async names({ signal } = {}) {
      const list = await host.readFile(NAMES_FILE, MAX_NAMES_FILE_SIZE, { signal });
      if (list !== undefined) return parseNames(list, 'BAD_REPLY');
      throw new StowageError('NO_NAME_LIST', `the store at ${origin} has no ${NAMES_FILE} to list its names`);
    },

    async request(packet, { signal, held = empty } = {}) {
      checkProfile(held === empty ? undefined : held.profile);
      const request = decodeMessage(packet, rules);
      if (!isRequest(request)) return undefined;
      let hosted = opened.get(held);
      // A sync starts by asking for the header, and starts again that way after the version was replaced.
      if (
        hosted?.header.name !== request.name ||
        (request.type === 'UpdateReq' && !hosted.useReplacement())
      ) {
        hosted = await openHostedBlob(host, request.name, held, { signal });
        opened.set(held, hosted);
      }
      const reply = await answerRequest(request, hosted, { profile, backend: held.backend, signal });
      const traffic = { bytesSent: 0, bytesReceived: hosted?.bytesReceived ?? 0 };
      if (hosted !== undefined) hosted.bytesReceived = 0;
      return reply && { ...encodeMessage(reply, rules), traffic };
    },

    async push(version, { signal } = {}) {
      checkProfile(version.header.profile);
      return withRestarts(() => pushVersion(host, version, { signal }), { signal });
    },
  };
}
