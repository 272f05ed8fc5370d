/** The vectors, and stores built by hand with npm `factom` and node:crypto. */
import { createHash } from 'node:crypto';
import { readJson, unhex, vectorBytes } from '@x/testing';
import factom from 'factom';

export const vectors = readJson(new URL('../fixtures/vectors.json', import.meta.url));
export const BACKENDS = ['native', 'js'];
export const BLOCK = 10_240;
export const KEY = vectors.addresses.cases[0];

export const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();
export const sha256d = (bytes) => new Uint8Array(sha256(sha256(bytes)));
export const entryHash = (bytes) =>
  new Uint8Array(sha256(createHash('sha512').update(bytes).digest(), bytes));

export function bytesOf(input) {
  if (Array.isArray(input)) return new Uint8Array(Buffer.concat(input.map(bytesOf)));
  const once = vectorBytes(input);
  return input.times === undefined ? once : new Uint8Array(Buffer.concat(Array(input.times).fill(once)));
}

export const entryOf = ({ chainId, extIds, content }) => ({
  chainId: unhex(chainId),
  extIds: extIds.map(bytesOf),
  content: bytesOf(content),
});

export function peerEntry({ chainId, extIds = [], content }, timestamp?) {
  return factom.Entry.builder()
    .chainId(Buffer.from(chainId))
    .extIds(extIds.map((extId) => Buffer.from(extId)))
    .content(Buffer.from(content))
    .timestamp(timestamp)
    .build();
}

export const marshal = (entry) => new Uint8Array(peerEntry(entry).marshalBinary());

/** A store laid out as the standard's text says. `stored` and `fields` can make it lie. */
export function handmadeStore(data, { stored = data, format = undefined, fields = {}, namespace = [] } = {}) {
  const extIds = [Buffer.from('data-store'), sha256d(data), ...namespace.map((part) => Buffer.from(part))];
  const chainId = new Uint8Array(sha256(...extIds.map((extId) => sha256(extId))));
  const blocks = [];
  for (let at = 0; at < stored.length; at += BLOCK)
    blocks.push(marshal({ chainId, content: stored.subarray(at, at + BLOCK) }));
  const index = [];
  const link = (hashes) => {
    const isLast = hashes.length <= 320;
    const next = isLast ? [] : [link(hashes.slice(318))];
    index.unshift(
      marshal({ chainId, extIds: next, content: Buffer.concat(isLast ? hashes : hashes.slice(0, 318)) }),
    );
    return entryHash(index[0]);
  };
  const json = {
    'data-store': '1.0',
    size: data.length,
    compression: format && { format, size: stored.length },
    'dbi-start': Buffer.from(link(blocks.map(entryHash))).toString('hex'),
    ...fields,
  };
  const first = marshal({ chainId, extIds, content: Buffer.from(JSON.stringify(json)) });
  return { chainId, first, index, blocks, entries: [first, ...index, ...blocks] };
}

/** Runs a writer, and returns its result with all that it wrote. */
export async function gather(write) {
  const chunks = [];
  const result = await write((chunk) => chunks.push(chunk));
  return { ...result, bytes: new Uint8Array(Buffer.concat(chunks)) };
}

/** Far quicker than `toEqual` on megabytes. */
export const same = (a, b) => Buffer.compare(a, b) === 0;
