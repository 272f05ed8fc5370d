/** The requests of one sync: each is timed and counted, and its reply must be the one asked for. @module */
import {
  type AbortOptions,
  type BackendOptions,
  checkInteger,
  describeValue,
  StowageError,
  sleep,
  throwIfAborted,
  untilAborted,
} from '@x/primitives';
import { decodeMessage, encodeMessage, headerOf, type Message } from '../../format/messages.ts';
import { rulesOf } from '../../format/profiles.ts';
import type { SignedHeader } from '../../format/seal.ts';
import { choosePrefix, joinTail } from '../../format/sector-tail.ts';
import type { SparseBlob } from '../../format/sparse-blob.ts';
import type { Peer } from './peer.ts';

/** How many bytes a sync moved. It counts bodies only, not a transport's framing such as HTTP headers. */
export interface Traffic {
  readonly bytesSent: number;
  readonly bytesReceived: number;
  /** The sector data that was needed. A server that cannot send parts of a file sends more. */
  readonly sectorBytes: number;
}

export interface SessionOptions extends AbortOptions, BackendOptions {
  /** Milliseconds to wait for each reply. Default: 30,000. */
  readonly timeout?: number | undefined;
}

export interface PeerSession {
  readonly traffic: Traffic;
  /** The peer's header, or nothing if it has no version later than `timestamp`. */
  header(timestamp: number): Promise<SignedHeader | undefined>;
  base(): Promise<Uint8Array>;
  /** In `pip3`, the peer leaves out a start that is the same as in the held copy. */
  sector(id: number): Promise<Uint8Array>;
}

export function openSession(
  peer: Peer,
  name: string,
  held: SparseBlob,
  options: SessionOptions,
): PeerSession {
  const { signal, backend } = options;
  const timeout = checkInteger('timeout', options.timeout ?? 30_000, 1, 2 ** 31 - 1);
  const rules = rulesOf(held.profile);
  const traffic = { bytesSent: 0, bytesReceived: 0, sectorBytes: 0 };

  async function ask(message: Message): Promise<Message | undefined> {
    throwIfAborted(signal);
    const packet = encodeMessage(message, rules);
    const exchange = new AbortController();
    // The request ends in time even if the peer ignores its signal.
    const expiry = sleep(timeout, exchange.signal).then(() => {
      throw new StowageError('TIMEOUT', `the peer did not finish its reply in ${timeout} ms`);
    });
    const request = async () => peer.request(packet, { signal: exchange.signal, held });
    const reply = await untilAborted(Promise.race([request(), expiry]), signal).finally(() =>
      exchange.abort(),
    );
    traffic.bytesSent += reply?.traffic?.bytesSent ?? packet.body.length;
    traffic.bytesReceived += reply?.traffic?.bytesReceived ?? reply?.body.length ?? 0;
    return reply && decodeMessage(reply, rules);
  }

  function expect<Type extends Message['type']>(type: Type, reply?: Message): Message & { type: Type } {
    if (reply?.type !== type) throw badReply(type, reply?.type ?? 'nothing');
    const found = 'name' in reply ? reply.name : undefined;
    if (found !== name) throw badReply(describeValue(name), describeValue(found));
    return reply as Message & { type: Type };
  }

  return {
    traffic,
    async header(timestamp) {
      const reply = await ask({ type: 'UpdateReq', name, timestamp });
      if (reply === undefined || reply.type === 'NilUpdate') return undefined;
      return headerOf(expect('Update', reply), rules);
    },
    base: async () => expect('TreeBaseRes', await ask({ type: 'TreeBaseReq', name })).base,
    async sector(sectorId) {
      const prefix =
        rules.sectorHash === 'chain' ? choosePrefix(held.sector(sectorId), rules, backend) : undefined;
      const resume = prefix && { lastHash: prefix.lastHash };
      const reply = await ask({ type: 'SectorReq', name, sectorId, ...resume });
      const { sectorId: sent, lastHash, data } = expect('SectorRes', reply);
      traffic.sectorBytes += data.length;
      if (sent !== sectorId) throw badReply(`sector ${sectorId}`, `sector ${sent}`);
      return prefix && lastHash ? joinTail(prefix, { lastHash, data }, rules) : data;
    },
  };
}

function badReply(expected: string, found: string): StowageError {
  return new StowageError('BAD_REPLY', `expected ${expected} from the peer, got ${found}`);
}
