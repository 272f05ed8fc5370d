/** The HTTP API of a PDP provider that runs Curio. It needs no login, and nothing that it says is trusted. @module */
import { type Piece, pieceCid } from '@x/data-segment';
import {
  type AbortOptions,
  type Content,
  chunksOf,
  escapeText,
  Field,
  isStowageError,
  mapConcurrent,
  StowageError,
  toReadableStream,
} from '@x/primitives';
import {
  type HttpOptions,
  type HttpReply,
  type HttpRequest,
  httpError,
  retryTemporary,
  sendRequest,
} from '@x/primitives/http';
import type { Hex } from '../format/abi.ts';
import { payloadSizeOf } from '../format/costs.ts';
import { poll } from './poll.ts';

/** A storage provider, as the registry on chain describes it. */
export interface Provider {
  readonly id: number;
  /** The provider chose it, so it is untrusted text. */
  readonly name: string;
  /** Absent once the provider has left the registry. */
  readonly url: string | undefined;
  readonly payee: Hex;
}

/** A piece to upload. Its content is read once for each copy. */
export interface DealInput {
  readonly piece: Piece;
  readonly content: Content;
}

/** The largest piece that Curio takes for PDP, padded. */
export const MAX_DEAL_SIZE: number = 2 ** 30;
export const MIN_PAYLOAD_SIZE = 127;
/** With the growing pauses, this outlasts a failure of 12 seconds. */
const RETRIES = 5;
const CONCURRENCY = 8;
const PING_RETRIES = 2;
const PING_TIMEOUT = 10_000;
const FAILURE_CODES = ['NETWORK_ERROR', 'TIMEOUT', 'HTTP_ERROR', 'BAD_REPLY', 'REPLY_TOO_LARGE', 'TRUNCATED'];

/** Each method throws `PROVIDER_ERROR` when the provider fails. */
export class CurioClient {
  readonly #provider: Provider;
  readonly #options: HttpOptions & AbortOptions;

  constructor(provider: Provider, options: HttpOptions & AbortOptions) {
    this.#provider = provider;
    this.#options = providerOptions(options);
  }

  async ping(): Promise<void> {
    const timeout = Math.min(this.#options.timeout ?? PING_TIMEOUT, PING_TIMEOUT);
    await this.#repeat(() => this.#send('/pdp/ping', {}, [200], timeout), PING_RETRIES);
  }

  /** Sends a deal, unless the provider has it, and waits until the provider can commit it. */
  async upload(deal: DealInput, wait: number, onSent: (bytes: number) => void): Promise<void> {
    const cid = pieceCid(deal.piece).toString();
    await this.#repeat(async () => {
      const offer = await this.#send('/pdp/piece', post({ pieceCid: cid }), [200, 201]);
      if (offer.status === 200) return;
      await this.#send(locationOf(offer), await uploadOf(deal, onSent, this.#options.signal), [200, 204]);
    });
    await this.#waitFor(`/pdp/piece?pieceCid=${cid}`, `the upload of ${cid}`, wait);
  }

  /** Curio learns of a new set some time after the chain, and blocks a client that keeps adding to an unknown one. */
  waitForDataSet(dataSet: bigint, wait: number): Promise<void> {
    return this.#waitFor(`/pdp/data-sets/${dataSet}`, `data set ${dataSet}`, wait);
  }

  /**
   * Asks the provider to send the transaction that adds a piece. Returns the path of its status.
   * @param to a data set, or the contract that is to keep the records of a new one.
   */
  commit(piece: Piece, extraData: Hex, to: { dataSet: bigint } | { recordKeeper: Hex }): Promise<string> {
    const cid = pieceCid(piece).toString();
    const body = { pieces: [{ pieceCid: cid, subPieces: [{ subPieceCid: cid }] }], extraData };
    const path = `/pdp/data-sets/${'dataSet' in to ? `${to.dataSet}/pieces` : 'create-and-add'}`;
    const request = post('dataSet' in to ? body : { ...to, ...body });
    return this.#repeat(async () => locationOf(await this.#send(path, request, [201])));
  }

  /** Whether the provider says that its transaction has failed. Without a clear answer, it has not. */
  async hasFailed(statusPath: string): Promise<boolean> {
    const ask = async (): Promise<boolean> => {
      const status = Field.parseJson(
        (await this.#send(statusPath, {}, [200])).body,
        'BAD_REPLY',
        'the status',
      );
      return status.get('ok').value === false || status.get('addMessageOk').value === false;
    };
    return (await this.#repeat(ask, 0).catch(ignoreProviderError)) ?? false;
  }

  /** Status 409 means that the set is terminated already, or that this has been asked before. */
  async terminate(dataSet: bigint, extraData: Hex): Promise<void> {
    const path = `/pdp/data-sets/${dataSet}/terminate`;
    await this.#repeat(() => this.#send(path, post({ extraData }), [202, 409]));
  }

  /** Asks for the first byte of each piece, and returns the positions of those that the provider does not send. */
  async findUnserved(pieces: ReadonlyMap<number, Piece>): Promise<number[]> {
    const checks = mapConcurrent(pieces, CONCURRENCY, async ([position, piece]) => ({
      position,
      isServed: await this.#serves(`/piece/${pieceCid(piece)}`, {}),
    }));
    const unserved: number[] = [];
    for await (const { position, isServed } of checks) if (!isServed) unserved.push(position);
    return unserved;
  }

  /** Whether the provider's IPFS gateway has the block. */
  async servesBlock(cid: string): Promise<boolean> {
    return this.#serves(`/ipfs/${cid}?format=raw`, { accept: 'application/vnd.ipld.raw' });
  }

  async #serves(path: string, headers: Record<string, string>): Promise<boolean> {
    const request = { headers: { ...headers, range: 'bytes=0-0' }, readUpTo: 1 };
    const asking = this.#repeat(() => this.#send(path, request, [200, 206]), PING_RETRIES);
    return (await asking.catch(ignoreProviderError)) !== undefined;
  }

  async #waitFor(path: string, what: string, wait: number): Promise<void> {
    const find = async (): Promise<true | undefined> => {
      const { status } = await this.#repeat(() => this.#send(path, {}, [200, 404]));
      return status === 200 || undefined;
    };
    if (await poll(find, wait, this.#options.signal)) return;
    throw providerError(this.#provider, `it has no record of ${what} after ${wait / 1000} seconds`);
  }

  async #send(path: string, request: HttpRequest, wanted: number[], timeout?: number): Promise<HttpReply> {
    const { signal } = this.#options;
    const options = { ...this.#options, retries: 0, timeout: timeout ?? this.#options.timeout };
    const reply = await sendRequest(urlOf(this.#provider) + path, { ...request, signal }, options);
    if (!wanted.includes(reply.status)) throw httpError(reply);
    return reply;
  }

  async #repeat<T>(task: () => Promise<T>, most: number = RETRIES): Promise<T> {
    const { signal, retries = most } = this.#options;
    try {
      return await retryTemporary(task, { signal, retries: Math.min(retries, most) });
    } catch (error) {
      throw blame(this.#provider, error);
    }
  }
}

/** Leaves out `headers`, which may hold the node's token. */
export function providerOptions(options: HttpOptions & AbortOptions): HttpOptions & AbortOptions {
  const { fetch, timeout, retries, signal } = options;
  return { fetch, timeout, retries, signal };
}

export function urlOf(provider: Provider): string {
  if (provider.url !== undefined) return provider.url;
  throw providerError(provider, 'the registry has no URL for it');
}

export function describeProvider({ id, name }: Pick<Provider, 'id' | 'name'>): string {
  return name === '' ? `provider ${id}` : `provider ${id} (${escapeText(name)})`;
}

export function providerError(
  provider: Pick<Provider, 'id' | 'name'>,
  reason: string,
  cause?: StowageError,
): StowageError {
  const details = { provider: provider.id, status: cause?.details.status };
  const message = `${describeProvider(provider)} failed: ${reason}`;
  return new StowageError('PROVIDER_ERROR', message, { cause, details });
}

/** Makes a failed request the provider's error. Others, such as a file that cannot be read, stay as they are. */
export function blame(provider: Provider, error: unknown): unknown {
  if (!isStowageError(error) || !FAILURE_CODES.includes(error.code)) return error;
  return providerError(provider, error.message, error);
}

export function isProviderError(error: unknown): error is StowageError {
  return isStowageError(error, 'PROVIDER_ERROR');
}

/** For `catch`: turns a provider's failure into `undefined`. */
export function ignoreProviderError(error: unknown): undefined {
  if (!isProviderError(error)) throw error;
}

function post(body: object): HttpRequest {
  return { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
}

/** Only a path is accepted, so that a provider cannot send us to another server. */
function locationOf({ headers }: HttpReply): string {
  const location = new Field(headers.get('location'), 'BAD_REPLY', 'the Location header');
  return /^\/pdp\/[\w/-]+$/.test(location.string()) ? location.string() : location.expected('a path in /pdp');
}

async function uploadOf(
  { piece, content }: DealInput,
  onSent: (bytes: number) => void,
  signal: AbortSignal | undefined,
): Promise<HttpRequest> {
  const headers = { 'content-type': 'application/octet-stream' };
  if (globalThis.process?.versions?.node !== undefined) {
    const body = chunksOf(content, { signal, onProgress: ({ done }) => onSent(done) });
    return { method: 'PUT', headers: { ...headers, 'content-length': `${payloadSizeOf(piece)}` }, body };
  }
  // Most browsers cannot send a stream. They read a Blob from its files as they send it.
  if (content instanceof Blob) return { method: 'PUT', headers, body: content };
  const body = await new Response(toReadableStream(chunksOf(content, { signal }))).blob();
  return { method: 'PUT', headers, body };
}
