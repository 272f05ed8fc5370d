/** The bundle service's HTTP API. @module */
import { formatAddress } from '@x/evm';
import {
  checkInteger,
  chunksOf,
  describeValue,
  isStowageError,
  type Journal,
  parseHex,
  StowageError,
  sizeOf,
  untilAborted,
} from '@x/primitives';
import {
  createRetrier,
  type HttpOptions,
  type HttpReply,
  httpError,
  isTemporaryFailure,
  parseHttpUrl,
  sendRequest,
} from '@x/primitives/http';
import { checkBucketName, joinUrl } from '../../format/object-names.ts';
import { compareInDatabase } from '../../format/service-database.ts';
import { checkBundleName, checkEntryName } from '../../format/service-limits.ts';
import { parseRecord, parseRefusal, parseReply, refusalError } from '../../format/service-replies.ts';
import { canonicalRequest, headerBytes, multipartFrame } from '../../format/service-request.ts';
import { UploadHistory } from '../../operations/upload/history.ts';
import type { BundleService, QueryOptions, SignedCall } from '../../operations/upload/service.ts';
import { authorize, type Signer } from './signer.ts';

/** Options of `createServiceClient`. With `retries: n`, no request is sent more than n + 1 times. */
export interface ServiceOptions extends HttpOptions {
  /** Needed for every call that changes something. */
  readonly signer?: Signer | undefined;
  /** Lets a later process recognise this client's uploads. Without it, the client remembers them while it lives. */
  readonly journal?: Journal | undefined;
}

/** Bytes per millisecond (128 KiB/s). A signature must outlast an upload at this rate. */
const SLOWEST_UPLOAD = 131;
/** Seconds for which a signature outlives its request, in case clocks differ. Anyone who sees it could reuse it until then. */
const CLOCK_MARGIN = 300;
const LONGEST_EXPIRY = 604_800 - CLOCK_MARGIN;

export function connect(url: string | URL, settings: ServiceOptions): BundleService {
  const { signer, retries } = settings;
  const base = parseHttpUrl(url);
  if (base.search !== '') throw new StowageError('INVALID_ARGUMENT', "the service's URL must have no query");
  if (base.pathname === '/') base.pathname = '/v1';
  const timeout = checkInteger('timeout', settings.timeout ?? 30_000, 1);
  const retry = createRetrier({ timeout: 2 * timeout, retries, isTemporary });

  /** Sends a request that is safe to repeat, until it gets a result or "not found". */
  function query(path: string, { signal, retryFor }: QueryOptions = {}, method = 'GET'): Promise<HttpReply> {
    async function ask(): Promise<HttpReply> {
      const reply = await sendRequest(joinUrl(base, path), { method, repeatable: false, signal }, settings);
      if (reply.status === 200 || isNotFound(reply)) return reply;
      throw errorOf(reply);
    }
    return retry(ask, { timeout: retryFor, signal });
  }

  async function post(path: string, call: SignedCall): Promise<Uint8Array> {
    if (signer === undefined) throw new StowageError('INVALID_ARGUMENT', `${path} needs a signer`);
    const { signal } = call;
    const target = joinUrl(base, path);
    const upload = call.file && multipartOf(call.file, call);
    const duration = timeout + Math.floor((upload?.size ?? 0) / SLOWEST_UPLOAD);
    // The service looks at the expiry only once the body has arrived.
    const lifetime = Math.min(Math.ceil(duration / 1000) + CLOCK_MARGIN, LONGEST_EXPIRY);
    const all = {
      ...call.headers,
      ...(upload && { 'content-type': upload.type }),
      'x-bundle-bucket-name': checkBucketName(call.bucket),
      'x-bundle-expiry-timestamp': String(Math.floor(Date.now() / 1000) + lifetime),
    };
    const headers: Record<string, string> = {};
    for (const [name, value] of Object.entries(all)) headers[name] = headerBytes(value);
    const signing = authorize(canonicalRequest('POST', target, all), signer);
    // A wallet may wait for its user for ever.
    headers.authorization = await untilAborted(signing, signal);
    const isStream = upload !== undefined && !(upload.body instanceof Blob);
    if (isStream) headers['content-length'] = String(upload.size);
    const request = { method: 'POST', headers, body: upload?.body, redirect: 'error', signal } as const;
    // The service stores the file before it answers. `sendRequest` allows time for that only if the body is no stream.
    const reply = await sendRequest(target, request, { ...settings, timeout: isStream ? duration : timeout });
    if (reply.status !== 200) throw errorOf(reply);
    return reply.body;
  }

  return {
    history: new UploadHistory(settings.journal),
    keyGuard: signer?.keyGuard,
    retries: checkInteger('retries', retries ?? 3),
    timeout,
    post,
    async bundlerAccount(owner, options) {
      const path = `bundlerAccount/${formatAddress(parseHex(owner, 'the address', 20))}`;
      const reply = await query(path, options, 'POST');
      if (reply.status !== 200) throw httpError(reply);
      return formatAddress(parseReply(reply.body).get('address').hex(20));
    },
    async queryBundle(bucket, name, options) {
      const reply = await query(`queryBundle/${checkBucketName(bucket)}/${checkBundleName(name)}`, options);
      if (isNotFound(reply)) return undefined;
      const record = parseRecord(reply.body);
      if (record.bucket === bucket && compareInDatabase(record.name, name) === 0) return record;
      const message = `asked the service about ${describeValue(name)}, got ${describeValue(record.name)}`;
      throw new StowageError('BAD_REPLY', message);
    },
    async queryOpenBundle(bucket, options) {
      const reply = await query(`queryBundlingBundle/${checkBucketName(bucket)}`, options);
      return isNotFound(reply) ? undefined : parseRecord(reply.body);
    },
    // An object has at most 16 MiB, so it is read whole. That also lets a dropped transfer start again.
    async fetchObject({ bucket, bundle, name }, options) {
      checkEntryName(name);
      const path = `view/${checkBucketName(bucket)}/${checkBundleName(bundle)}/${name}`;
      const reply = await query(path, options);
      if (isNotFound(reply)) return undefined;
      return { bytes: reply.body, contentType: reply.headers.get('content-type') ?? '' };
    },
  };
}

function multipartOf(file: NonNullable<SignedCall['file']>, { signal, onProgress }: SignedCall) {
  const { type, head, tail } = multipartFrame();
  async function* parts(): AsyncGenerator<Uint8Array> {
    yield head;
    yield* chunksOf(file, { signal, onProgress });
    yield tail;
  }
  // Not every browser can send a stream, so bytes and Blobs go as a Blob.
  const isInMemory = file instanceof Blob || file instanceof Uint8Array;
  const body = isInMemory ? new Blob([head, file, tail] as BlobPart[]) : parts();
  return { type, body, size: head.length + (sizeOf(file) as number) + tail.length };
}

function isTemporary(error: unknown): boolean {
  if (!isStowageError(error, 'SERVICE_ERROR')) return isTemporaryFailure(error);
  return error.details.status === 500 && error.details.reason === undefined;
}

/** The service's "not found" has no body. Any other 404 means that the URL is not the service's. */
function isNotFound({ status, body }: HttpReply): boolean {
  return status === 404 && body.length === 0;
}

/** `SERVICE_ERROR` for the service's own refusal, and `HTTP_ERROR` for a proxy's. */
function errorOf(reply: HttpReply): StowageError {
  const refusal = reply.status === 429 ? undefined : parseRefusal(reply.body);
  return refusal === undefined ? httpError(reply) : refusalError(refusal, reply.status, reply.origin);
}
