/** The other side of a sync, and how a replica plays that part. @module */
import type { AbortOptions } from '@x/primitives';
import { decodeMessage, encodeMessage, type Message, type Packet } from '../format/messages.ts';
import { parseName } from '../format/names.ts';
import { passes, type Rules, rulesOf } from '../format/profiles.ts';
import { findTail } from '../format/sector-tail.ts';
import type { BlobVersion } from '../format/stored-version.ts';
import type { Replica } from './replica.ts';

/** Put any transport behind it. Nothing that it returns is trusted. */
export interface Peer {
  /** The reply, or `undefined` for the protocol's silence: the peer has nothing to say. */
  request(packet: Packet, options?: AbortOptions): Promise<Packet | undefined>;
}

type Request = Message & { type: 'UpdateReq' | 'TreeBaseReq' | 'SectorReq' };

/** How many names a peer keeps in memory between requests. */
const OPEN_VERSIONS = 4;

/**
 * Answers requests from a replica. Sectors come from the version whose header or base went out last.
 * Its `request` throws `INVALID_MESSAGE` for a packet that it cannot read.
 */
export function createPeer(replica: Replica): Peer {
  const rules = rulesOf(replica.profile);
  const open = new Map<string, BlobVersion>();

  async function versionFor({ type, name }: Request): Promise<BlobVersion | undefined> {
    if (!passes(() => parseName(name, rules))) return undefined;
    const version = (type === 'SectorReq' ? open.get(name) : undefined) ?? (await replica.load(name));
    open.delete(name);
    if (version !== undefined) open.set(name, version);
    for (const oldest of [...open.keys()].slice(0, -OPEN_VERSIONS)) open.delete(oldest);
    return version;
  }

  return {
    async request(packet) {
      const message = decodeMessage(packet, rules);
      if (!isRequest(message)) return undefined;
      const reply = answer(message, await versionFor(message), rules);
      return reply && encodeMessage(reply, rules);
    },
  };
}

function isRequest(message: Message): message is Request {
  return ['UpdateReq', 'TreeBaseReq', 'SectorReq'].includes(message.type);
}

function answer(request: Request, version: BlobVersion | undefined, rules: Rules): Message | undefined {
  const { name } = request;
  if (request.type === 'UpdateReq') {
    if (version && version.header.timestamp > (request.timestamp ?? -1))
      return { type: 'Update', ...version.header };
    return rules.messages === 'node' ? { type: 'NilUpdate', name } : undefined;
  }
  if (version === undefined) return undefined;
  const { blob } = version;
  if (request.type === 'TreeBaseReq') return { type: 'TreeBaseRes', name, base: blob.base() };
  const { sectorId, lastHash } = request;
  const sector = blob.sector(sectorId);
  const content = lastHash === undefined ? { data: sector } : findTail(sector, lastHash, rules, blob.backend);
  return { type: 'SectorRes', name, sectorId, ...content };
}
