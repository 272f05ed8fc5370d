/** The bundle service's HTTP API. @module */
import {
  type AbortOptions,
  checkInteger,
  chunksOf,
  describeValue,
  isStowageError,
  parseHex,
  StowageError,
  sizeOf,
  untilAborted,
  type WorkOptions,
} from '@x/primitives';
import {
  type HttpOptions,
  type HttpReply,
  httpError,
  isTemporaryFailure,
  parseHttpUrl,
  retryTemporary,
  sendRequest,
} from '@x/primitives/http';
import { checkBucketName, joinUrl } from '../../format/object-names.ts';
import { compareInDatabase } from '../../format/service-database.ts';
import { checkBundleName, checkEntryName } from '../../format/service-limits.ts';
import {
  type BundleRecord,
  parseRecord,
  parseRefusal,
  parseReply,
  refusalError,
} from '../../format/service-replies.ts';
import {
  canonicalRequest,
  headerBytes,
  multipartFrame,
  type ServiceHeaders,
} from '../../format/service-request.ts';
import { type Journal, UploadHistory } from '../../operations/upload/history.ts';
import type {
  BundleService,
  BundleUpload,
  ObjectAddress,
  QueryOptions,
  ServedObject,
} from '../../operations/upload/service.ts';
import { toReadableStream } from '../readable-stream.ts';
import { authorize, formatAddress, type Signer } from './signer.ts';

/** Options of `createServiceClient`. With `retries: 0`, no request is ever repeated after a failure. */
export interface ServiceOptions extends HttpOptions {
  /** Needed for every call that changes something. */
  readonly signer?: Signer | undefined;
  /** Lets a later process recognise this client's uploads. Without it, the client remembers them while it lives. */
  readonly journal?: Journal | undefined;
}

export interface SignedCall extends AbortOptions {
  readonly bucket: string;
  readonly headers: ServiceHeaders;
  readonly upload?: { readonly body: BodyInit; readonly size: number };
}

/** Bytes per millisecond (128 KiB/s). An upload gets the time that it needs at this rate, on top of the time-out. */
const SLOWEST_UPLOAD = 131;
/** Seconds for which a signature outlives its request, in case clocks differ. Anyone who sees it could reuse it until then. */
const CLOCK_MARGIN = 300;
const LONGEST_EXPIRY = 604_800 - CLOCK_MARGIN;

export class Connection implements BundleService {
  readonly history: UploadHistory;
  readonly #options: ServiceOptions;
  readonly #base: URL;
  #hasAnswered = false;

  constructor(url: string | URL, options: ServiceOptions) {
    this.history = new UploadHistory(options.journal);
    this.#options = options;
    this.#base = parseHttpUrl(url);
    if (this.#base.search !== '')
      throw new StowageError('INVALID_ARGUMENT', "the service's URL must have no query");
    if (this.#base.pathname === '/') this.#base.pathname = '/v1';
  }

  get retries(): number {
    return checkInteger('retries', this.#options.retries ?? 3);
  }

  get timeout(): number {
    return checkInteger('timeout', this.#options.timeout ?? 30_000, 1);
  }

  async bundlerAccount(owner: string, options: AbortOptions): Promise<string> {
    const path = `bundlerAccount/${formatAddress(parseHex(owner, 'the address', 20))}`;
    const reply = await this.#query(path, options, 'POST');
    if (reply.status !== 200) throw httpError(reply);
    return formatAddress(parseReply(reply.body).get('address').hex(20));
  }

  async queryBundle(bucket: string, name: string, options: QueryOptions): Promise<BundleRecord | undefined> {
    const reply = await this.#query(
      `queryBundle/${checkBucketName(bucket)}/${checkBundleName(name)}`,
      options,
    );
    if (isNotFound(reply)) return undefined;
    const record = parseRecord(reply.body);
    if (record.bucket === bucket && compareInDatabase(record.name, name) === 0) return record;
    const message = `asked the service about ${describeValue(name)}, got ${describeValue(record.name)}`;
    throw new StowageError('BAD_REPLY', message);
  }

  async queryOpenBundle(bucket: string, options: QueryOptions): Promise<BundleRecord | undefined> {
    const reply = await this.#query(`queryBundlingBundle/${checkBucketName(bucket)}`, options);
    return isNotFound(reply) ? undefined : parseRecord(reply.body);
  }

  /** An object has at most 16 MiB, so it is read whole. That also lets a dropped transfer start again. */
  async fetchObject(
    { bucket, bundle, name }: ObjectAddress,
    options: QueryOptions,
  ): Promise<ServedObject | undefined> {
    checkEntryName(name);
    const reply = await this.#query(
      `view/${checkBucketName(bucket)}/${checkBundleName(bundle)}/${name}`,
      options,
    );
    return isNotFound(reply)
      ? undefined
      : { bytes: reply.body, contentType: reply.headers.get('content-type') ?? '' };
  }

  async postBundle({ bucket, name, file, sha256 }: BundleUpload, options: WorkOptions): Promise<void> {
    const { type, head, tail } = multipartFrame(crypto.randomUUID());
    async function* parts(): AsyncGenerator<Uint8Array> {
      yield head;
      yield* chunksOf(file, options);
      yield tail;
    }
    // Not every browser can send a stream, so bytes and Blobs go as a Blob.
    const isInMemory = file instanceof Blob || file instanceof Uint8Array;
    const body = isInMemory ? new Blob([head, file, tail] as BlobPart[]) : toReadableStream(parts());
    const upload = { body, size: head.length + (sizeOf(file) as number) + tail.length };
    const headers = { 'content-type': type, 'x-bundle-name': name, 'x-bundle-file-sha256': sha256 };
    await this.post('uploadBundle', { bucket, headers, upload, signal: options.signal });
  }

  async postObject(
    bucket: string,
    headers: ServiceHeaders,
    body: Uint8Array<ArrayBuffer>,
    { signal }: AbortOptions,
  ): Promise<string> {
    const reply = await this.post('uploadObject', {
      bucket,
      headers,
      upload: { body, size: body.length },
      signal,
    });
    return parseReply(reply).get('bundleName').string();
  }

  /** Sends a signed request once, and follows no redirect. */
  async post(path: string, { bucket, headers, upload, signal }: SignedCall): Promise<Uint8Array> {
    const { signer } = this.#options;
    if (signer === undefined) throw new StowageError('INVALID_ARGUMENT', `${path} needs a signer`);
    const url = joinUrl(this.#base, path);
    const timeout = this.timeout + Math.floor((upload?.size ?? 0) / SLOWEST_UPLOAD);
    // The service looks at the expiry only once the body has arrived.
    const lifetime = Math.min(Math.ceil(timeout / 1000) + CLOCK_MARGIN, LONGEST_EXPIRY);
    const all = {
      ...headers,
      'x-bundle-bucket-name': checkBucketName(bucket),
      'x-bundle-expiry-timestamp': String(Math.floor(Date.now() / 1000) + lifetime),
    };
    const sent = Object.fromEntries(Object.entries(all).map(([name, value]) => [name, headerBytes(value)]));
    // A wallet may wait for its user for ever.
    sent.authorization = await untilAborted(authorize(canonicalRequest('POST', url, all), signer), signal);
    if (upload?.body instanceof ReadableStream) sent['content-length'] = String(upload.size);
    // With any other `redirect`, Node keeps a copy of the whole body in case it must be sent again.
    const request = { method: 'POST', headers: sent, body: upload?.body, redirect: 'error', signal } as const;
    const reply = await sendRequest(url, request, { ...this.#options, timeout });
    if (reply.status !== 200) throw errorOf(reply);
    return reply.body;
  }

  /** Sends a request that is safe to repeat, until it gets a result or "not found". */
  #query(path: string, { signal, retryFor }: QueryOptions, method = 'GET'): Promise<HttpReply> {
    const url = joinUrl(this.#base, path);
    const ask = async (): Promise<HttpReply> => {
      const reply = await sendRequest(url, { method, repeatable: true, signal }, this.#options);
      this.#hasAnswered = true;
      if (reply.status === 200 || isNotFound(reply)) return reply;
      throw errorOf(reply);
    };
    const isTemporary = (error: unknown): boolean => {
      // A server that could never be reached is most likely a wrong URL, which the user should hear of at once.
      if (isStowageError(error, 'NETWORK_ERROR')) return this.#hasAnswered;
      if (!isStowageError(error, 'SERVICE_ERROR')) return isTemporaryFailure(error);
      return error.details.status === 500 && error.details.reason === undefined;
    };
    return retryTemporary(ask, {
      timeout: this.retries === 0 ? 0 : (retryFor ?? 2 * this.timeout),
      signal,
      isTemporary,
    });
  }
}

/** The service's "not found" has no body. Any other 404 means that the URL is not the service's. */
function isNotFound({ status, body }: HttpReply): boolean {
  return status === 404 && body.length === 0;
}

/** `SERVICE_ERROR` for the service's own refusal, and `HTTP_ERROR` for a proxy's. */
function errorOf(reply: HttpReply): StowageError {
  const refusal = reply.status === 429 ? undefined : parseRefusal(reply.body);
  return refusal === undefined ? httpError(reply) : refusalError(refusal, reply);
}
