/** The requests of one sync: each is timed and counted, and its reply must be the one asked for. @module */
import {
  type AbortOptions,
  type BackendOptions,
  checkInteger,
  describeValue,
  StowageError,
  sleep,
  throwIfAborted,
} from '@x/primitives';
import { decodeMessage, encodeMessage, headerOf, type Message, type Packet } from '../../format/messages.ts';
import { type Rules, rulesOf } from '../../format/profiles.ts';
import type { SignedHeader } from '../../format/seal.ts';
import { choosePrefix, joinTail } from '../../format/sector-tail.ts';
import type { SparseBlob } from '../../format/sparse-blob.ts';
import type { Peer, PeerReply } from './peer.ts';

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

/** In milliseconds. */
export const DEFAULT_TIMEOUT = 30_000;
export const MAX_TIMEOUT: number = 2 ** 31 - 1;

export class PeerSession {
  readonly traffic: { -readonly [Key in keyof Traffic]: number } = {
    bytesSent: 0,
    bytesReceived: 0,
    sectorBytes: 0,
  };
  readonly #peer: Peer;
  readonly #name: string;
  readonly #held: SparseBlob;
  readonly #rules: Rules;
  readonly #options: SessionOptions;

  constructor(peer: Peer, name: string, held: SparseBlob, options: SessionOptions) {
    this.#peer = peer;
    this.#name = name;
    this.#held = held;
    this.#rules = rulesOf(held.profile);
    this.#options = options;
  }

  /** The peer's header, or nothing if it has no version later than `timestamp`. */
  async header(timestamp: number): Promise<SignedHeader | undefined> {
    const reply = await this.#ask({ type: 'UpdateReq', name: this.#name, timestamp });
    if (reply === undefined || reply.type === 'NilUpdate') return undefined;
    return headerOf(this.#expect('Update', reply), this.#rules);
  }

  async base(): Promise<Uint8Array> {
    return this.#expect('TreeBaseRes', await this.#ask({ type: 'TreeBaseReq', name: this.#name })).base;
  }

  /** Fetches a sector. In `pip3`, the peer leaves out a start that is the same as in `old`. */
  async sector(sectorId: number, old: Uint8Array): Promise<Uint8Array> {
    const rules = this.#rules;
    const prefix = rules.sectorHash === 'chain' ? choosePrefix(old, rules, this.#options.backend) : undefined;
    const resume = prefix && { lastHash: prefix.lastHash };
    const reply = await this.#ask({ type: 'SectorReq', name: this.#name, sectorId, ...resume });
    const { sectorId: sent, lastHash, data } = this.#expect('SectorRes', reply);
    this.traffic.sectorBytes += data.length;
    if (sent !== sectorId) throw badReply(`sector ${sectorId}`, `sector ${sent}`);
    return prefix && lastHash ? joinTail(prefix, { lastHash, data }, rules) : data;
  }

  async #ask(message: Message): Promise<Message | undefined> {
    const packet = encodeMessage(message, this.#rules);
    const reply = await this.#exchange(packet);
    this.traffic.bytesSent += reply?.traffic?.bytesSent ?? packet.body.length;
    if (reply === undefined) return undefined;
    const decoded = decodeMessage(reply, this.#rules);
    this.traffic.bytesReceived += reply.traffic?.bytesReceived ?? reply.body.length;
    return decoded;
  }

  /** Times out even if the peer ignores its abort signal. */
  async #exchange(packet: Packet): Promise<PeerReply | undefined> {
    const { signal } = this.#options;
    const timeout = checkInteger('timeout', this.#options.timeout ?? DEFAULT_TIMEOUT, 1, MAX_TIMEOUT);
    throwIfAborted(signal);
    const exchange = new AbortController();
    const abort = (): void => exchange.abort(signal?.reason);
    signal?.addEventListener('abort', abort);
    const expire = async (): Promise<never> => {
      await sleep(timeout, exchange.signal);
      throw new StowageError('TIMEOUT', `the peer did not finish its reply in ${timeout} ms`);
    };
    try {
      return await Promise.race([
        this.#peer.request(packet, { signal: exchange.signal, held: this.#held }),
        expire(),
      ]);
    } finally {
      signal?.removeEventListener('abort', abort);
      exchange.abort();
    }
  }

  #expect<Type extends Message['type']>(type: Type, reply: Message | undefined): Message & { type: Type } {
    if (reply?.type !== type) throw badReply(type, reply?.type ?? 'nothing');
    const name = 'name' in reply ? reply.name : undefined;
    if (name !== this.#name) throw badReply(describeValue(this.#name), describeValue(name));
    return reply as Message & { type: Type };
  }
}

function badReply(expected: string, found: string): StowageError {
  return new StowageError('BAD_REPLY', `expected ${expected} from the peer, got ${found}`);
}
