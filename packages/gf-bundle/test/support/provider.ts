/** A storage provider with one object, `demo/site.bundle`, and the faults of the deployed one. */
import { ReedSolomon } from '@bnb-chain/reed-solomon';
import { serve } from '@x/testing';

export const errorXml = (code, message) => `<Error><Code>${code}</Code><Message>${message}</Message></Error>`;

export function metadataXml({ size, status = 1, checksums = [] }) {
  const info = [
    '<BucketName>demo</BucketName>',
    `<PayloadSize>${size}</PayloadSize><Visibility>1</Visibility><ContentType>bundle</ContentType>`,
    `<ObjectStatus>${status}</ObjectStatus><RedundancyType>0</RedundancyType>`,
    ...checksums.map((checksum) => `<Checksums>${checksum}</Checksums>`),
  ];
  return `<GfSpGetObjectMetaResponse><Object><ObjectInfo>${info.join('')}</ObjectInfo></Object></GfSpGetObjectMetaResponse>`;
}

export function parseRange(header = '') {
  const [, start, end] = /^bytes=(\d+)-(\d*)$/.exec(header.toLowerCase().replaceAll(' ', '')) ?? [];
  if (start === undefined) return { isRange: false, start: -1, end: -1 };
  return { isRange: true, start: Number(start), end: end === '' ? -1 : Number(end) };
}

/** `state.send` may replace the sending of a range's bytes. */
export async function serveProvider(bytes, { status = 1, path = '/demo/site.bundle' } = {}) {
  const state = { send: (response, part) => response.end(part) };
  const checksums = new ReedSolomon().encode(bytes);
  const server = await serve((request, response) => {
    const url = new URL(request.url, 'http://127.0.0.1');
    const wantsMetadata = url.searchParams.has('object-meta') && !url.pathname.startsWith('/download/');
    if (url.pathname.replace(/^\/download/, '') !== path) {
      if (wantsMetadata) return response.end('<GfSpGetObjectMetaResponse></GfSpGetObjectMetaResponse>');
      return response.writeHead(404).end(errorXml(50025, 'no such object'));
    }
    if (wantsMetadata) return response.end(metadataXml({ size: bytes.length, status, checksums }));
    const { isRange, start, end } = parseRange(request.headers.range);
    if (!isRange) return response.writeHead(200, { 'content-length': bytes.length }).end(bytes);
    const last = end < 0 ? bytes.length - 1 : Math.min(end, bytes.length - 1);
    if (start > last) return response.writeHead(400).end(errorXml(50012, 'invalid range params'));
    response.setHeader('content-range', `bytes ${start}-${last}`);
    return state.send(response, bytes.subarray(start, last + 1));
  });
  return { ...server, object: server.url + path, state };
}
