/**
 * A storage provider with one object, `demo/site.bundle`. It follows the source of
 * bnb-chain/greenfield-storage-provider at 83580cd, faults included.
 */
import { ReedSolomon } from '@bnb-chain/reed-solomon';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { hex, serve } from '@x/testing';
import { OWNER } from './service.ts';

/** In base64, from BNB Chain's own package. */
export const peerChecksums = (bytes) => new ReedSolomon().encode(bytes);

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

const PAGE_START =
  '<!doctype html><html lang="en"><head><meta charset="UTF-8"/><title>BNB Greenfield</title>';
const PAGE_CODES = { 50025: 'FILE_NOT_FOUND', 30004: 'NO_ENOUGH_QUOTA' };

/** As in the real page, every error's name comes first, and the chosen one only after 70 kB. */
function errorPage(code) {
  if (code === 50026) return `${PAGE_START}<script>try{window.envConfig=JSON.parse("{}")}catch(r){}</script>`;
  const names = 'e.NO_PERMISSION="NO_PERMISSION",e.FILE_NOT_FOUND="FILE_NOT_FOUND"';
  return `${PAGE_START}<script>${names};${' '.repeat(70_000)}const e="${PAGE_CODES[code] ?? 'INTERNAL_ERROR'}"</script>`;
}

/** Written apart from the client's signing, so that the two check each other. A pre-signed URL is checked in the same way. */
function signerOf({ headers }, url) {
  const authorization = headers.authorization ?? url.searchParams.get('Authorization');
  const [, signature, v] = /^GNFD1-ECDSA, Signature=(\w{128})(0[01])$/.exec(authorization) ?? [];
  if (signature === undefined) return undefined;
  const names = Object.keys(headers)
    .filter((name) => /^(range$|x-gnfd-)/.test(name))
    .sort();
  const query = [...url.searchParams]
    .filter(([key]) => key !== 'Authorization')
    .map((pair) => pair.join('='));
  const lines = names.map((name) => `${name}:${headers[name]}\n`).join('');
  const digest = keccak_256(
    Buffer.from(`GET\n${url.pathname}\n${query.join('&')}\n${lines}${headers.host}\n\n${names.join(';')}`),
  );
  const key = secp256k1.recoverPublicKey(Buffer.from(v + signature, 'hex'), digest, { prehash: false });
  return `0x${hex(keccak_256(secp256k1.Point.fromBytes(key).toBytes(false).subarray(1)).subarray(12))}`;
}

/**
 * `state.send` may replace the sending of a range's bytes, and each `[status, code]` in `state.failures`
 * answers one download. With `primary`, this provider knows the object but another one holds it.
 */
export async function serveProvider(bytes, options = {}) {
  const { status = 1, path = '/demo/site.bundle', isPrivate = false, primary } = options;
  const state = { send: (response, part) => response.end(part), failures: [] };
  const checksums = peerChecksums(bytes);

  function findRefusal(request, url, isUniversal) {
    if (isUniversal && status !== 1) return [404, 50025];
    if (isUniversal && isPrivate) return [403, 50026];
    const signer = isPrivate ? signerOf(request, url) : OWNER.toLowerCase();
    if (signer !== OWNER.toLowerCase()) return signer === undefined ? [400, 50001] : [401, 50004];
    return primary === undefined ? state.failures.shift() : [404, 85102];
  }

  const server = await serve((request, response) => {
    const url = new URL(request.url, 'http://127.0.0.1');
    const [route, inPath] = /^\/(?:download|view)(\/.+)?$/.exec(url.pathname) ?? [];
    const isUniversal = route !== undefined;
    const asked = isUniversal ? (inPath ?? `/${url.searchParams.get('objectPath')}`) : url.pathname;
    if (url.searchParams.has('object-meta') && !isUniversal) {
      const empty = '<GfSpGetObjectMetaResponse></GfSpGetObjectMetaResponse>';
      return response.end(asked === path ? metadataXml({ size: bytes.length, status, checksums }) : empty);
    }
    if (isUniversal && primary !== undefined)
      return response.writeHead(302, { location: primary + request.url }).end();
    const refusal = asked === path ? findRefusal(request, url, isUniversal) : [404, 50025];
    if (refusal !== undefined && isUniversal && /Chrome|Firefox|Safari/.test(request.headers['user-agent'])) {
      return response
        .writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
        .end(errorPage(refusal[1]));
    }
    if (refusal !== undefined) {
      return response
        .writeHead(refusal[0])
        .end(errorXml(refusal[1], refusal[1] === 50025 ? 'no such object' : 'no'));
    }
    const { isRange, start, end } = parseRange(request.headers.range);
    if (!isRange) return response.writeHead(200, { 'content-length': bytes.length }).end(bytes);
    const last = end < 0 ? bytes.length - 1 : Math.min(end, bytes.length - 1);
    if (start > last) return response.writeHead(400).end(errorXml(50012, 'invalid range params'));
    response.setHeader('content-range', `bytes ${start}-${last}`);
    return state.send(response, bytes.subarray(start, last + 1));
  });
  return { ...server, object: server.url + path, state };
}
