import { formatHex, isStowageError } from '@x/primitives';
import { formatDocument } from '../../format/documents.ts';
import { UPDATES_PATH } from '../../format/store/store-files.ts';
import type { ListableReplica } from '../../operations/replica.ts';
import { createReceiver, type UpdatePolicy } from '../../operations/sync/receive.ts';
import type { SyncResult } from '../../operations/sync/sync-blob.ts';
import { fileResponse } from './file-response.ts';
import { REFUSAL_STATUSES } from './refusals.ts';
import { servedFiles } from './served-files.ts';

/** Options of {@link createBlobHandler}. `owner` and the limits apply to pushed updates. */
export interface BlobHandlerOptions extends UpdatePolicy {
  /** Stores the updates that clients push, after verifying them. Default: false, which is read-only. */
  readonly acceptUpdates?: boolean | undefined;
  /** Called after a pushed update has been stored. */
  readonly onUpdate?: ((result: SyncResult) => void) | undefined;
  /** Called for a failure on the server's side, such as a full disk. The client is told no details. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/**
 * Serves a replica to `openHttpPeer`, as a function from `Request` to `Response` for Deno, Bun, Hono and
 * the like. It looks only at the last part of the path, so it can be mounted anywhere. It does not
 * limit connections or the rate of requests: `serveStore` does, and any other server around it should.
 * @example
 * ```js
 * import { createMemoryReplica } from '@x/ddrp-blob';
 * import { createBlobHandler } from '@x/ddrp-blob/http';
 *
 * const handle = createBlobHandler(createMemoryReplica());
 * const response = await handle(new Request('http://localhost/blobs/store.json'));
 * console.log((await response.json()).profile); // pip3
 * ```
 */
export function createBlobHandler(
  replica: ListableReplica,
  options: BlobHandlerOptions = {},
): (request: Request) => Promise<Response> {
  const receiveUpdate = createReceiver(replica, options);
  const openFile = servedFiles(replica);

  async function receive({ body }: Request): Promise<Response> {
    try {
      const result = await receiveUpdate(body ?? []);
      if (result?.status !== 'updated') return reply(200, { status: 'unchanged' });
      options.onUpdate?.(result);
      return reply(200, { status: 'updated', formerKey: result.formerKey && formatHex(result.formerKey) });
    } catch (error) {
      if (!isStowageError(error) || !Object.hasOwn(REFUSAL_STATUSES, error.code)) throw error;
      return failure(REFUSAL_STATUSES[error.code] as number, error.code, error.message);
    }
  }

  async function route(request: Request): Promise<Response> {
    const name = new URL(request.url).pathname.split('/').at(-1) ?? '';
    if (request.method === 'POST' && name === UPDATES_PATH && options.acceptUpdates) return receive(request);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return failure(405, 'READ_ONLY', 'this path can only be read', { allow: 'GET, HEAD' });
    }
    if (name === '')
      return new Response(`A ${replica.profile} blob store. Fetch it with: stowage blob sync\n`);
    const file = await openFile(name);
    if (file === undefined) return failure(404, 'FILE_NOT_FOUND', 'the store has no such file');
    const contentType = name.endsWith('.json') ? 'application/json' : 'application/octet-stream';
    return fileResponse(request, file, contentType);
  }

  return async (request) => {
    try {
      return await route(request);
    } catch (error) {
      // The error's own message may name files on the server.
      if (isStowageError(error, 'LOCKED')) return failure(503, error.code, 'busy', { 'retry-after': '1' });
      // A client that hangs up in the middle of its request is not a failure of the server.
      if (!request.signal.aborted) options.onError?.(error);
      return failure(500, 'INTERNAL_ERROR', 'the server failed, and its log has the reason');
    }
  };
}

function failure(status: number, code: string, message: string, headers?: Record<string, string>): Response {
  return reply(status, { error: { code, message } }, headers);
}

function reply(status: number, fields: object, headers?: Record<string, string>): Response {
  const init = { status, headers: { 'content-type': 'application/json', ...headers } };
  return new Response(formatDocument('reply', fields), init);
}
