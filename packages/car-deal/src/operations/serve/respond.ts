/** What the two routes share. @module */
import { createGateway, type Download, type GatewayOptions } from '@x/gateway';
import { type Container, createFiles } from '@x/primitives/files';

export type OnError = GatewayOptions['onError'];

/** A request, and the gateway's ways to read a long body and to report a failure in it. */
export interface Exchange {
  readonly request: Request;
  readonly download: Download;
  readonly onError: OnError;
}

/** What a CID names never changes. The age is the one that IPFS gateways and Boost send. */
export const IMMUTABLE = 'public, max-age=29030400, immutable';

/** Verified bytes that a CID names. `id` becomes the ETag. */
export interface NamedBytes {
  readonly id: string;
  readonly size: number;
  readonly contentType: string;
  readonly readRange: Container['readRange'];
}

/** Lets the gateway answer, because it knows HEAD, ranges and conditional requests. */
export async function bytesResponse(
  { request, download, onError }: Exchange,
  { readRange, ...item }: NamedBytes,
): Promise<Response> {
  const items = [{ ...item, name: 'file', type: 'file' as const }];
  const files = createFiles({ trust: 'identifier', items, readRange });
  const handle = createGateway(files, { download, onError: (error) => onError?.(error, request) });
  const { method, headers, signal } = request;
  const response = await handle(new Request(new URL('/file', request.url), { method, headers, signal }));
  if (response.status < 400) response.headers.set('cache-control', IMMUTABLE);
  return response;
}

export function refusal(status: number, reason: string): Response {
  const headers = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' };
  return new Response(`${reason}\n`, { status, headers });
}
