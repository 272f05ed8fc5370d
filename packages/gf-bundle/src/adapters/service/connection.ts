/** Single requests to the bundle service, and the rule for repeating one. @module */
import {
  type AbortOptions,
  checkInteger,
  describeValue,
  escapeText,
  isStowageError,
  StowageError,
  sleep,
} from '@x/primitives';
import { type HttpOptions, type HttpReply, httpError, parseHttpUrl, sendRequest } from '@x/primitives/http';
import { checkBucketName, joinUrl } from '../../format/object-names.ts';
import { parseRefusal } from '../../format/service-replies.ts';
import { canonicalRequest, headerBytes, type ServiceHeaders } from '../../format/service-request.ts';
import { authorize, type Signer } from './signer.ts';

export interface ServiceOptions extends HttpOptions {
  /** Needed for every call that changes something. */
  readonly signer?: Signer | undefined;
}

export interface SignedCall extends AbortOptions {
  readonly bucket: string;
  readonly headers: ServiceHeaders;
  readonly upload?: { readonly body: BodyInit; readonly size: number };
}

/** An upload is given this many bytes a millisecond, 128 KiB/s, on top of the time-out. */
const SLOWEST_UPLOAD = 131;
/** Seconds that a signature outlives its request, for clocks that differ. Others could reuse it until then. */
const CLOCK_MARGIN = 300;
const LONGEST_EXPIRY = 604_800 - CLOCK_MARGIN;

export class Connection {
  readonly options: ServiceOptions;
  readonly #base: URL;

  constructor(url: string | URL, options: ServiceOptions) {
    this.options = options;
    this.#base = parseHttpUrl(url);
    if (this.#base.search !== '')
      throw new StowageError('INVALID_ARGUMENT', "the service's URL must have no query");
    if (this.#base.pathname === '/') this.#base.pathname = '/v1';
  }

  urlOf(path: string): URL {
    return joinUrl(this.#base, path);
  }

  /** Sends once, and never to where a redirect points. */
  async post(path: string, { bucket, headers, upload, signal }: SignedCall): Promise<Uint8Array> {
    const { signer } = this.options;
    if (signer === undefined) throw new StowageError('INVALID_ARGUMENT', `${path} needs a signer`);
    const url = this.urlOf(path);
    const patience = checkInteger('timeout', this.options.timeout ?? 30_000, 1);
    const timeout = patience + Math.floor((upload?.size ?? 0) / SLOWEST_UPLOAD);
    // The service looks at the expiry only once the body has arrived.
    const lifetime = Math.min(Math.ceil(timeout / 1000) + CLOCK_MARGIN, LONGEST_EXPIRY);
    const all = {
      ...headers,
      'x-bundle-bucket-name': checkBucketName(bucket),
      'x-bundle-expiry-timestamp': String(Math.floor(Date.now() / 1000) + lifetime),
    };
    const sent = Object.fromEntries(Object.entries(all).map(([name, value]) => [name, headerBytes(value)]));
    sent.authorization = await authorize(canonicalRequest('POST', url, all), signer);
    if (upload?.body instanceof ReadableStream) sent['content-length'] = String(upload.size);
    // With any other `redirect`, Node keeps a copy of the whole body in case it must be sent again.
    const request = { method: 'POST', headers: sent, body: upload?.body, redirect: 'error', signal } as const;
    return bodyOf(await sendRequest(url, request, { ...this.options, timeout }));
  }

  /**
   * No call that changes something is safe to repeat blindly. After a failure that leaves its
   * effect unknown, `findResult` asks the service, and the call is repeated only if it has none.
   */
  async atMostOnce<T>(
    send: () => Promise<T>,
    findResult: () => Promise<T | undefined>,
    { signal }: AbortOptions,
  ): Promise<T> {
    const retries = checkInteger('retries', this.options.retries ?? 3);
    for (let attempt = 0; ; attempt++) {
      try {
        return await send();
      } catch (error) {
        const isPassing = mayPass(error);
        // A repeat is refused when the first try has arrived meanwhile.
        if (!isPassing && (attempt === 0 || !isStowageError(error, 'SERVICE_ERROR'))) throw error;
        await sleep(Math.min(100 * 3 ** attempt, 10_000), signal);
        const result = wasTurnedAway(error) && attempt === 0 ? undefined : await findResult();
        if (result !== undefined) return result;
        if (!isPassing || attempt === retries) throw error;
      }
    }
  }
}

/** @throws {StowageError} `SERVICE_ERROR`, with `details.status` and `details.code`; `HTTP_ERROR` from a proxy. */
export function bodyOf(reply: HttpReply): Uint8Array {
  const { status, origin, body } = reply;
  if (status === 200) return body;
  const refusal = status === 429 ? undefined : parseRefusal(body);
  if (refusal === undefined) throw httpError(reply);
  const { code, message } = refusal;
  const text = `${origin} refused with code ${code}: ${escapeText(message.slice(0, 300))}`;
  throw new StowageError('SERVICE_ERROR', text, { details: { status, code } });
}

export function nameTaken(name: string, place: string): StowageError {
  return new StowageError('NAME_TAKEN', `${place} has another ${describeValue(name)} already`);
}

function mayPass(error: unknown): boolean {
  if (!isStowageError(error)) return false;
  const isGateway = error.code === 'HTTP_ERROR' && Number(error.details.status) >= 500;
  return isGateway || wasTurnedAway(error) || ['NETWORK_ERROR', 'TIMEOUT', 'BAD_REPLY'].includes(error.code);
}

function wasTurnedAway(error: unknown): boolean {
  return isStowageError(error, 'HTTP_ERROR') && error.details.status === 429;
}
