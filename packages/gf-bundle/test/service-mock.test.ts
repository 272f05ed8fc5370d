import { request as httpRequest } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { hex, seededBytes, sha256Hex, vectorBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { OWNER_KEY, pack, vectors } from './support/bundles.ts';
import { parseRange } from './support/provider.ts';
import { digestOf, serveService } from './support/service.ts';

function sign(url, headers, how) {
  const lifetime = Number(/now([+-]\d+)/.exec(how)?.[1] ?? 3600);
  headers['x-bundle-expiry-timestamp'] = String(Math.floor(Date.now() / 1000) + lifetime);
  const digest = digestOf(url.pathname, { ...headers, host: url.host });
  const key = how === 'another key' ? seededBytes(32) : OWNER_KEY;
  const [v, ...rest] = secp256k1.sign(digest, key, { prehash: false, format: 'recovered' });
  headers.authorization =
    (how.includes('0x') ? '0x' : '') + hex([...rest, how.includes('v+27') ? v + 27 : v]);
}

function replay(origin, { name, request }) {
  const url = new URL(request.path, origin);
  const headers = Object.fromEntries(
    Object.entries(request.headers).map(([key, value]) => [key.toLowerCase(), value]),
  );
  if (request.signed) sign(url, headers, request.signed);
  const filename = name === 'part without filename' ? '' : '; filename="f"';
  const head = `--bnd\r\nContent-Disposition: form-data; name="file"${filename}\r\n`;
  const parts = request.file
    ? [`${head}Content-Type: application/octet-stream\r\n\r\n`, vectorBytes(request.file), '\r\n--bnd--\r\n']
    : [];
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  for (const key of Object.keys(headers)) headers[key] = Buffer.from(headers[key]).toString('latin1');
  if (name.startsWith('chunked')) headers['transfer-encoding'] = 'chunked';
  return new Promise((resolve, reject) => {
    httpRequest(url, { method: request.method, headers }, resolve).on('error', reject).end(body);
  });
}

test('the test service gives the recorded replies to the recorded requests', async () => {
  const { url, service } = await serveService();
  const comparable = (body) => body.trim().replace(/("createdTimestamp":|limit, size=)\d+/, '$1');
  expect(vectors.service.cases).toHaveLength(59);
  for (const exchange of vectors.service.cases) {
    const { name, response } = exchange;
    if (name === 'query after submission') service.submit();
    const reply = await replay(url, exchange);
    const body = await buffer(reply);
    expect(reply.statusCode, name).toBe(response.status);
    if (/^(view|download)/.test(name) && response.status === 200) {
      expect(reply.headers['content-type'], name).toBe(response.headers['content-type']);
    }
    if (response.bodySha256) expect(sha256Hex(body), name).toBe(response.bodySha256);
    else expect(comparable(body.toString()), name).toBe(comparable(response.body));
  }
  const assembled = await pack([...service.bundles.get('site').objects.values()], { hash: false });
  expect(hex(assembled)).toBe(vectors.serviceBundle.cases[0].hex);
});

test.each(vectors.spRange.cases)(
  'the test provider reads $range as the deployed one does',
  ({ range, ...parsed }) => {
    expect(parseRange(range)).toEqual(parsed);
  },
);
