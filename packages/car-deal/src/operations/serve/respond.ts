/** What the two routes share. @module */
import { createGateway, type GatewayOptions } from '@x/gateway';
import { type Container, createFiles } from '@x/primitives/files';

export type OnError = GatewayOptions['onError'];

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
  request: Request,
  { readRange, ...item }: NamedBytes,
  onError: OnError,
): Promise<Response> {
  const items = [{ ...item, name: 'file', type: 'file' as const }];
  const files = createFiles({ trust: 'identifier', items, readRange });
  const handle = createGateway(files, { onError: (error) => onError?.(error, request) });
  const { method, headers, signal } = request;
  const response = await handle(new Request(new URL('/file', request.url), { method, headers, signal }));
  if (response.status < 400) response.headers.set('cache-control', IMMUTABLE);
  return response;
}

export function refusal(status: number, reason: string): Response {
  const headers = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' };
  return new Response(`${reason}\n`, { status, headers });
}
