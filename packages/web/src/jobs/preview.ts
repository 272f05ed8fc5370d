/** Reads one stored file through the gateway. The worker stays for as long as the preview, so it keeps what it has verified. @module */
import { createGateway } from '@x/gateway';
import { formatSize } from '@x/primitives';
import { type FetchHandler, selectRange } from '@x/primitives/server';
import type { JobContext } from './context.ts';
import { type Opening, openContainers } from './open.ts';

/** No kind of preview is a document, so nothing that was stored can run. A web page is shown as its text. */
export type Preview =
  | { readonly kind: 'text'; readonly text: string; readonly isCut: boolean }
  | { readonly kind: 'image'; readonly url: string }
  | { readonly kind: 'video' | 'audio' }
  | { readonly kind: 'none'; readonly reason: string };

/** A `Response`, in a form that can be posted. */
export interface MediaReply {
  readonly status: number;
  readonly headers: [string, string][];
  readonly body: Blob;
}

const TEXT_SIZE = 2 ** 18;
const MAX_IMAGE_SIZE = 32 * 2 ** 20;
/** A player asks for all the rest of a file. Given less, it asks again when it needs more. */
const MEDIA_RANGE_SIZE = 4 * 2 ** 20;

let opened: { readonly gateway: FetchHandler; readonly size: number };
let failure: unknown;

export async function openPreview(
  _: JobContext,
  opening: Opening,
  name: string,
  size: number,
): Promise<Preview> {
  if (size === 0) return { kind: 'none', reason: 'This file is empty.' };
  const files = await openContainers(opening);
  // Every URL stands for this one file, because a URL could not hold a name such as a/../b.
  const oneFile = { ...files, stat: () => files.stat(name) };
  const onError = (error: unknown): void => {
    failure = error;
  };
  opened = { gateway: createGateway(oneFile, { onError }), size };

  const start = await fetchRange(0, TEXT_SIZE);
  const type = start.headers.get('content-type') ?? '';
  if (type.startsWith('image/')) return openImage();
  // This goes before the media types, because a file named .ts is more often TypeScript than video.
  const text = asText(await start.arrayBuffer());
  if (text !== undefined) return { kind: 'text', text, isCut: size > TEXT_SIZE };
  if (type.startsWith('video/')) return { kind: 'video' };
  if (type.startsWith('audio/')) return { kind: 'audio' };
  // Pieces and Factom stores have no name to tell their type, but browsers know an image by its bytes.
  if (type === 'application/octet-stream' && size <= MAX_IMAGE_SIZE) return openImage();
  return { kind: 'none', reason: 'The page shows only text, images, video and sound.' };
}

/** Answers a player's request with the first part of the range that it asks for. */
export async function readMedia(_: JobContext, rangeHeader: string | null): Promise<MediaReply> {
  const range = selectRange(rangeHeader, opened.size) ?? { start: 0, end: opened.size };
  if (range === 'unsatisfiable') return { status: 416, headers: [], body: new Blob() };
  const response = await fetchRange(range.start, Math.min(range.end, range.start + MEDIA_RANGE_SIZE));
  const headers: MediaReply['headers'] = [];
  response.headers.forEach((value, name) => void headers.push([name, value]));
  return { status: response.status, headers, body: await response.blob() };
}

async function fetchRange(start: number, end: number): Promise<Response> {
  const headers = { range: `bytes=${start}-${end - 1}` };
  const response = await opened.gateway(new Request('http://localhost/file', { headers }));
  if (!response.ok) throw failure ?? new Error(await response.text());
  return response;
}

/** A `blob:` URL has the page's origin, in which an SVG could run if it were opened in a tab. A `data:` URL has none. */
async function openImage(): Promise<Preview> {
  if (opened.size > MAX_IMAGE_SIZE)
    return { kind: 'none', reason: `The page shows images of up to ${formatSize(MAX_IMAGE_SIZE)}.` };
  const image = await (await fetchRange(0, opened.size)).blob();
  const reader = new FileReader();
  await new Promise((resolve, reject) => {
    reader.onload = resolve;
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(image);
  });
  return { kind: 'image', url: reader.result as string };
}

/** Zeros at the end are a piece's padding. A zero anywhere else means that this is not text. */
function asText(start: ArrayBuffer): string | undefined {
  const bytes = new Uint8Array(start);
  const content = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  if (content.length === 0 || content.includes(0)) return undefined;
  try {
    // With `stream`, a character that the range cuts in two is no error.
    return new TextDecoder('utf-8', { fatal: true }).decode(content, { stream: true });
  } catch {
    return undefined;
  }
}
