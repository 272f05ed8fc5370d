/** The side of a sync that answers requests. @module */
import type { AbortOptions } from '@x/primitives';
import { decodeMessage, encodeMessage, type Message, type Packet } from '../../format/messages.ts';
import { parseName } from '../../format/names.ts';
import { type BlobOptions, passes, rulesOf } from '../../format/profiles.ts';
import { findTail } from '../../format/sector-tail.ts';
import type { SparseBlob } from '../../format/sparse-blob.ts';
import type { BlobVersion } from '../../format/store/stored-version.ts';
import type { Replica } from '../replica.ts';

/** The other side of a sync, over any transport. Nothing that it returns is trusted. */
export interface Peer {
  /** Returns the reply, or nothing where the protocol has none, as for an unknown name. */
  request(packet: Packet, options?: PeerRequestOptions): Promise<PeerReply | undefined>;
}

/** What a sync tells a peer along with each request. */
export interface PeerRequestOptions extends AbortOptions {
  /** The requester's present copy, which a transport may use to download less. It must not change it. */
  readonly held?: SparseBlob | undefined;
}

/** A peer's answer. */
export interface PeerReply extends Packet {
  /** The bytes that were really transferred, if the transport does not send the packets themselves. */
  readonly traffic?: { readonly bytesSent: number; readonly bytesReceived: number } | undefined;
}

/** A version that is read in parts. Its key is the one that is stored with it, which need not be the owner's. */
export interface VersionReader extends Pick<BlobVersion, 'header' | 'publicKey'> {
  /** The 256 sector hashes. */
  base(options: AbortOptions): Promise<Uint8Array>;
  sector(id: number, options: SectorOptions): Promise<Uint8Array>;
}

export interface SectorOptions extends AbortOptions {
  /** The sectors from this one on are not wanted, so they are not fetched in advance. */
  readonly endId?: number | undefined;
}

type PeerRequest = Message & { type: 'UpdateReq' | 'TreeBaseReq' | 'SectorReq' };

/** How many names are kept in memory between requests. */
const OPEN_VERSIONS = 4;

/**
 * Makes a peer that answers from a replica, to sync within one process or to put behind your own transport.
 * Within a sync it keeps answering from the same version, even if the replica is updated meanwhile.
 * Its `request` throws `INVALID_MESSAGE` for a packet that it cannot decode.
 */
export function createPeer(replica: Pick<Replica, 'profile' | 'load'> & Partial<Replica>): Peer {
  const rules = rulesOf(replica.profile);
  const open = new Map<string, BlobVersion>();

  async function versionFor({ type, name }: PeerRequest): Promise<BlobVersion | undefined> {
    if (!passes(() => parseName(name, rules))) return undefined;
    const version = (type === 'SectorReq' ? open.get(name) : undefined) ?? (await replica.load(name));
    if (version === undefined) open.delete(name);
    return version && keepRecent(open, name, version);
  }

  return {
    async request(packet) {
      const message = decodeMessage(packet, rules);
      if (!isRequest(message)) return undefined;
      const version = await versionFor(message);
      const reply = await answerRequest(message, version && readerOf(version), version?.blob ?? rules);
      return reply && encodeMessage(reply, rules);
    },
  };
}

/** Sets and returns a name's version, and forgets the names that were set longest ago. */
export function keepRecent<T>(versions: Map<string, T>, name: string, version: T): T {
  versions.delete(name);
  versions.set(name, version);
  for (const oldest of [...versions.keys()].slice(0, -OPEN_VERSIONS)) versions.delete(oldest);
  return version;
}

export function readerOf({ header, publicKey, blob }: BlobVersion): VersionReader {
  return { header, publicKey, base: async () => blob.base(), sector: async (id) => blob.sector(id) };
}

export function isRequest(message: Message): message is PeerRequest {
  return ['UpdateReq', 'TreeBaseReq', 'SectorReq'].includes(message.type);
}

/** The reply to a request. An unknown name gets no reply, except for `NilUpdate` in `ddrpd` and `fnd`. */
export async function answerRequest(
  request: PeerRequest,
  version: VersionReader | undefined,
  { profile, backend, signal }: BlobOptions & AbortOptions,
): Promise<Message | undefined> {
  const { name } = request;
  const rules = rulesOf(profile);
  if (request.type === 'UpdateReq') {
    if (version && version.header.timestamp > (request.timestamp ?? -1))
      return { type: 'Update', ...version.header };
    return rules.messages === 'node' ? { type: 'NilUpdate', name } : undefined;
  }
  if (version === undefined) return undefined;
  if (request.type === 'TreeBaseReq')
    return { type: 'TreeBaseRes', name, base: await version.base({ signal }) };
  const { sectorId, lastHash } = request;
  const sector = await version.sector(sectorId, { signal });
  const content = lastHash === undefined ? { data: sector } : findTail(sector, lastHash, rules, backend);
  return { type: 'SectorRes', name, sectorId, ...content };
}
