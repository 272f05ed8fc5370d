/** A bucket at its primary storage provider. @module */
import { objectUrl, type RequestSigner } from '@x/gf-bundle/http';
import { withProviderErrors } from '@x/gf-bundle/internal';
import { type AbortOptions, chunksOf, isStowageError, StowageError, sleep, unshared } from '@x/primitives';
import {
  createRetrier,
  type HttpOptions,
  httpError,
  isTemporaryFailure,
  type Retrier,
  sendRequest,
} from '@x/primitives/http';

export type ProviderOptions = Omit<HttpOptions, 'headers'> & AbortOptions;

/** A part of an object that is sent in several. */
export interface PartPosition {
  readonly offset: number;
  readonly isLast: boolean;
}

/** How long an outage of the provider is waited out during an upload, in milliseconds. */
const PATIENCE = 600_000;
const INDEX_DELAY = 60_000;
/** Before anything is paid, it is better to say soon that a provider is down. */
const PROBE = { retries: 3, timeout: 45_000 };
/** The provider's own node has not yet seen the bucket or the object. */
const LAGGING_CODES = [20007, 20008, 55002];
/** It is busy, is still at work on an earlier request for this object, or lost the connection. */
const BUSY_CODES = [60002, 60003, 110003, 110005];
/** It has the whole object already, or has even sealed it. */
const UPLOADED_CODES = [110006, 110002, 20003];
const IS_NODE = globalThis.navigator?.userAgent.startsWith('Node.js') ?? 'process' in globalThis;

export class Provider {
  readonly endpoint: string;
  /** Repeats a task by this provider's policy. Use it around `send`, which never repeats by itself. */
  readonly retry: Retrier;
  readonly #bucket: string;
  readonly #sign: RequestSigner;
  readonly #options: ProviderOptions;

  constructor(endpoint: string, bucket: string, sign: RequestSigner, options: ProviderOptions) {
    this.endpoint = endpoint;
    this.retry = createRetrier({
      timeout: PATIENCE,
      retries: options.retries,
      signal: options.signal,
      isTemporary,
    });
    this.#bucket = bucket;
    this.#sign = sign;
    this.#options = options;
  }

  urlOf(name: string): URL {
    return objectUrl(this.endpoint, this.#bucket, name);
  }

  /** Whether a provider answers at this endpoint. The bucket need not exist: a provider's refusal will do. */
  async isAlive(): Promise<boolean> {
    const probe = async (): Promise<string> => this.#request(new URL('?object-meta', this.urlOf('-')), {});
    const error = await this.retry(probe, { ...PROBE, isTemporary: isTemporaryFailure }).catch(
      (thrown) => thrown,
    );
    if (isStowageError(error, 'ABORTED')) throw error;
    return isStowageError(error, 'PROVIDER_ERROR') && error.details.status === 404;
  }

  /** The bytes that the bucket may still download this month. */
  async readQuotaLeft(): Promise<number> {
    const url = new URL(`./?read-quota&year-month=${new Date().toISOString().slice(0, 7)}`, this.urlOf('-'));
    const reply = await this.retry(() => this.#request(url, {}), PROBE);
    // The two free quotas are given as what is left of them, and older providers have no monthly one.
    const monthly = reply.includes('<MonthlyFreeQuota>') ? countIn(reply, 'MonthlyFreeQuota') : 0;
    const free = countIn(reply, 'SPFreeReadQuotaSize') + monthly;
    return free + Math.max(0, countIn(reply, 'ReadQuotaSize') - countIn(reply, 'ReadConsumedSize'));
  }

  /** Lets a wallet open its session now, so that a refusal comes before the payment. */
  async authorize(): Promise<void> {
    await this.retry(async () => this.#sign({ method: 'GET', url: this.urlOf('-'), headers: {} }));
  }

  /** Sends a whole object, or one part of it, once. */
  async send(name: string, body: Uint8Array, part?: PartPosition): Promise<void> {
    const query = part === undefined ? '' : `?offset=${part.offset}&complete=${part.isLast}`;
    try {
      await this.#signedRequest(part === undefined ? 'PUT' : 'POST', name, query, body);
    } catch (error) {
      if (!hasCode(error, UPLOADED_CODES)) throw error;
    }
  }

  /** How much of an object the provider has, rounded up to whole segments. */
  async uploadedSize(name: string): Promise<number> {
    return countIn(await this.retry(() => this.#signedRequest('GET', name, '?upload-context')), 'Offset');
  }

  /** Readers ask the provider's index about an object first, and that can be some blocks behind the chain. */
  async waitUntilListed(name: string, id: string): Promise<void> {
    const url = new URL('?object-meta', this.urlOf(name));
    const { signal } = this.#options;
    for (
      const deadline = performance.now() + INDEX_DELAY;
      performance.now() < deadline;
      await sleep(1000, signal)
    ) {
      if (textIn(await this.#request(url, {}).catch(() => ''), 'Id') === id) return;
    }
  }

  /** The provider's own words for how far an object has come. */
  async progressOf(name: string): Promise<string> {
    const reply = await this.#signedRequest('GET', name, '?upload-progress');
    return [textIn(reply, 'ProgressDescription'), textIn(reply, 'ErrorDescription')]
      .filter(Boolean)
      .join(': ');
  }

  async #signedRequest(method: string, name: string, query: string, bytes?: Uint8Array): Promise<string> {
    const url = new URL(query, this.urlOf(name));
    const headers = await this.#sign({ method, url, headers: {} });
    if (bytes === undefined || this.#options.fetch !== undefined || !IS_NODE)
      return this.#request(url, { method, headers, body: bytes && unshared(bytes) });
    // Node's own fetch would copy the bytes, but passes a stream on as it is.
    const sized = { ...headers, 'content-length': String(bytes.length) };
    return this.#request(url, { method, headers: sized, body: chunksOf(bytes) });
  }

  async #request(url: URL, request: Parameters<typeof sendRequest>[1]): Promise<string> {
    const { signal, timeout, maxReplySize } = this.#options;
    const settings = {
      timeout,
      maxReplySize,
      retries: 0,
      fetch: withProviderErrors(this.#options.fetch ?? fetch),
    };
    const reply = await sendRequest(url, { ...request, signal }, settings);
    if (reply.status !== 200) throw httpError(reply);
    return new TextDecoder().decode(reply.body);
  }
}

export function hasCode(error: unknown, codes: readonly number[]): boolean {
  return isStowageError(error, 'PROVIDER_ERROR') && codes.includes(Number(error.details.code));
}

function isTemporary(error: unknown): boolean {
  if (!isStowageError(error, 'PROVIDER_ERROR')) return isTemporaryFailure(error);
  return Number(error.details.status) >= 500 || hasCode(error, [...LAGGING_CODES, ...BUSY_CODES]);
}

function textIn(xml: string, element: string): string | undefined {
  return new RegExp(`<${element}>([^<]*)<`).exec(xml)?.[1];
}

function countIn(xml: string, element: string): number {
  const text = textIn(xml, element) ?? '';
  if (/^\d{1,20}$/.test(text)) return Number(text);
  throw new StowageError('BAD_REPLY', `the provider's reply has no number in <${element}>`);
}
