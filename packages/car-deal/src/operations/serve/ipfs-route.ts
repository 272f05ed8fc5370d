/** `/ipfs/CID`, a trustless IPFS gateway. @module */
import { type BodyRange, downloadAtOnce, type Route } from '@x/gateway';
import {
  type ByteSource,
  collectBytes,
  encodeUtf8,
  formatHex,
  isStowageError,
  sha256,
  toReadableStream,
  untilAborted,
} from '@x/primitives';
import { SharedCache } from '@x/primitives/files';
import { findHash } from '@x/primitives/multihash';
import { CID } from 'multiformats/cid';
import { encodeHeader } from '../../format/car.ts';
import type { DealSet } from '../read/deal-set.ts';
import { NodeCache } from '../read/node-cache.ts';
import { openSet } from '../read/open-set.ts';
import { readBlock, type Selection, walk } from '../read/walk-dag.ts';
import { carBody } from './car-body.ts';
import { CAR_TYPE, type IpfsRequest, parseIpfsRequest, RAW_TYPE } from './ipfs-request.ts';
import { type ResolvedPath, resolvePath } from './resolve-path.ts';
import { bytesResponse, type Exchange, IMMUTABLE, type OnError, refusal } from './respond.ts';

/** The length is limited, because base58 and base36 take quadratic time. */
const PATH = /^\/ipfs\/(\w{1,256})(\/|$)/;
/** These say that a block is not here. Clients then ask another gateway, and do not count it as a failure. */
const ABSENT = ['MISSING_BLOCK', 'MISSING_DEAL', 'UNSUPPORTED_BLOCK'];
/** In bytes. A block is kept between the read that gives the status and the reads that give the body. */
const MAX_KEPT_BLOCKS = 8 * 2 ** 20;
const ARRAY_OVERHEAD = 512;

export function ipfsRoute(sources: readonly ByteSource[], onError: OnError): Route {
  const opened = new SharedCache<DealSet | undefined>(1, () => 1);
  const cache = new NodeCache();
  const blocks = new SharedCache<Uint8Array>(MAX_KEPT_BLOCKS, ({ length }) => length + ARRAY_OVERHEAD);

  /** Given a root, the deals need not name one or match a PieceCID. The set then has every block, not only that root's. */
  async function open(root: CID): Promise<DealSet | undefined> {
    try {
      return (await openSet(sources, { root, findHash })).set;
    } catch (error) {
      if (isStowageError(error, 'NOT_A_CAR_DEAL')) return undefined;
      throw error;
    }
  }

  async function answer(exchange: Exchange, url: URL, root: CID): Promise<Response> {
    const { request } = exchange;
    const { signal } = request;
    const wanted = parseIpfsRequest(url, request.headers.get('accept'));
    if (wanted === undefined) return refusal(406, 'ask for ?format=raw, or for ?format=car of version 1');
    const set = await untilAborted(
      opened.get('', () => open(root)),
      signal,
    );
    const resolved = set && (await resolvePath(set, cache, root, wanted.path, signal));
    if (set === undefined || resolved === undefined)
      return refusal(404, 'there is no such block or path here');
    const read = (): Promise<Uint8Array> =>
      blocks.get(`${resolved.target}`, () => readBlock(set, resolved.target, signal), signal);
    // It is read for a CAR too, so that the status tells whether it is here and intact.
    const size = await measureBlock(exchange, resolved.target, read);
    const response =
      wanted.format === 'raw'
        ? await rawResponse(exchange, resolved.target, size, read)
        : carResponse(exchange, set, wanted, resolved);
    const fallback = `${resolved.target}.${wanted.format === 'raw' ? 'bin' : 'car'}`;
    response.headers.set('content-disposition', attachment(url.searchParams.get('filename') || fallback));
    response.headers.set('vary', 'accept');
    response.headers.set('x-ipfs-path', url.pathname);
    response.headers.set('x-ipfs-roots', resolved.steps.join());
    return response;
  }

  return async (request, download = downloadAtOnce) => {
    const url = new URL(request.url);
    const root = tryParse(PATH.exec(url.pathname)?.[1] ?? '');
    if (root === undefined) return undefined;
    return answer({ request, download, onError }, url, root).catch((error) => {
      if (!isStowageError(error)) throw error;
      if (error.code === 'INVALID_ARGUMENT') return refusal(400, error.message);
      if (ABSENT.includes(error.code)) return refusal(404, `there is no such block here [${error.code}]`);
      throw error;
    });
  };
}

function tryParse(text: string): CID | undefined {
  try {
    return CID.parse(text);
  } catch {
    return undefined;
  }
}

/** Reads the block as a download of one byte, so that a crowd of requests cannot all hold their blocks at once. */
async function measureBlock(
  { request, download }: Exchange,
  cid: CID,
  read: () => Promise<Uint8Array>,
): Promise<number> {
  let size = 0;
  async function* oneByte(): AsyncGenerator<Uint8Array> {
    size = (await read()).length;
    yield new Uint8Array(1);
  }
  await collectBytes(
    download(() => toReadableStream(oneByte()), {
      key: `${cid}`,
      offset: 0,
      length: 1,
      signal: request.signal,
    }),
  );
  return size;
}

function rawResponse(
  exchange: Exchange,
  cid: CID,
  size: number,
  read: () => Promise<Uint8Array>,
): Promise<Response> {
  return bytesResponse(exchange, {
    id: `${cid}.raw`,
    size,
    contentType: RAW_TYPE,
    // A copy, because the block is cached.
    readRange: async (_, offset, length, write) => write((await read()).slice(offset, offset + length)),
  });
}

function carResponse(
  { request, download, onError }: Exchange,
  set: DealSet,
  wanted: IpfsRequest,
  { proof, steps, target }: ResolvedPath,
): Response {
  const { scope, range, duplicates } = wanted;
  const { signal } = request;
  const root = steps[0] as CID;
  const selections = [
    ...proof.map((cid): Selection => ({ cid, scope: 'block' })),
    { cid: target, scope, range },
  ];
  const body = carBody(set, encodeHeader(root.bytes), walk(set, selections, { duplicates, signal }), signal);

  async function* chunks(part: BodyRange): AsyncGenerator<Uint8Array> {
    try {
      yield* body(part);
    } catch (error) {
      if (!signal.aborted) onError?.(error, request);
      throw error;
    }
  }

  const etag = `"${root}.car.${formatHex(sha256(encodeUtf8(JSON.stringify(wanted))).subarray(0, 16))}"`;
  const headers = {
    'accept-ranges': 'none',
    'cache-control': IMMUTABLE,
    'content-type': `${CAR_TYPE}; version=1; order=dfs; dups=${duplicates ? 'y' : 'n'}`,
    'x-content-type-options': 'nosniff',
    etag,
  };
  if (request.headers.get('if-none-match')?.includes(etag))
    return new Response(null, { status: 304, headers });
  if (request.method === 'HEAD') return new Response(null, { headers });
  return new Response(
    download((part) => toReadableStream(chunks(part)), { key: `${target}`, offset: 0, signal }),
    { headers },
  );
}

/** The name is the client's text, so it is reduced to plain characters, and also given in full with escapes. */
function attachment(name: string): string {
  const plain = name.replace(/[^\w.-]/g, '_');
  const escaped = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${formatHex(encodeUtf8(mark))}`);
  return `attachment; filename="${plain}"${plain === name ? '' : `; filename*=UTF-8''${escaped}`}`;
}
