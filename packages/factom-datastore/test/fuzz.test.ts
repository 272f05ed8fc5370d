import { deflateSync, gzipSync } from 'node:zlib';
import { fuzzDecoder, hex, seededBytes } from '@x/testing';
import { expect } from 'vitest';
import { createFactomdClient } from '../src/adapters/factomd.ts';
import { decodeIndexEntry } from '../src/format/block-index.ts';
import {
  createMemoryLookup,
  decodeEntry,
  decodeEntryBlock,
  decodeFirstEntry,
  encodeEntry,
  encodeFirstEntry,
  formatSecretAddress,
  openArchive,
  parseSecretAddress,
  readStore,
  writeStore,
} from '../src/index.ts';
import {
  BLOCK,
  bytesOf,
  entryHash,
  entryOf,
  gather,
  handmadeStore,
  KEY,
  marshal,
  same,
  sha256,
  vectors,
} from './support/stores.ts';

const text = Buffer.from(hex(seededBytes(4000)).replace(/[0-9]/g, 'so '));

const flipped = (bytes) => Uint8Array.from(bytes, (byte, i) => (i === 0 ? byte ^ 1 : byte));
const readsText = { check: (read) => expect(same(read, text)).toBe(true), plantFault: flipped };

fuzzDecoder('entries', () => vectors.entries.cases.map((entry) => marshal(entryOf(entry))), {
  decode: decodeEntry,
  check: (entry, bytes) => expect(same(encodeEntry(entry), bytes)).toBe(true),
  plantFault: (entry) => ({ ...entry, chainId: flipped(entry.chainId) }),
});

fuzzDecoder('entry blocks', () => vectors.entryBlocks.cases.map(({ bytes }) => bytesOf(bytes)), {
  decode: decodeEntryBlock,
  check({ keyMR, bodyMR, entryHashes }, bytes) {
    // The header can change freely, but no mutation can make another body match its root.
    const original = vectors.entryBlocks.cases.find((block) => block.bodyMR === hex(bodyMR));
    expect(hex(bytes.subarray(140))).toBe(original.bytes.hex.slice(280));
    expect(hex(entryHashes[0])).toBe(hex(bytes.subarray(140, 172)));
    expect(hex(keyMR)).toBe(hex(sha256(sha256(bytes.subarray(0, 140)), bodyMR)));
  },
  plantFault: (block) => ({ ...block, keyMR: flipped(block.keyMR) }),
});

const readable = vectors.firstEntries.cases.filter((vector) => vector.expect !== 'invalid').map(entryOf);
fuzzDecoder("first entries' JSON", () => readable.map(({ content }) => content), {
  decode: (content) => decodeFirstEntry(encodeEntry({ ...readable[0], content })),
  check(first, content) {
    const json = JSON.parse(Buffer.from(content).toString());
    expect([Number(first.size), hex(first.indexStart), first.compression?.format]).toEqual([
      json.size,
      json['dbi-start'].toLowerCase(),
      json.compression?.format.toLowerCase(),
    ]);
    expect(first.metadataJson && JSON.parse(first.metadataJson)).toEqual(json.metadata);
  },
  plantFault: (first) => ({ ...first, indexStart: flipped(first.indexStart) }),
});

const fields = { dataHash: seededBytes(32), indexStart: seededBytes(32), size: 1 };
fuzzDecoder(
  'metadata',
  () => vectors.stores.cases.flatMap(({ metadataJson }) => (metadataJson ? [Buffer.from(metadataJson)] : [])),
  {
    decode: (bytes) => encodeFirstEntry({ ...fields, metadataJson: Buffer.from(bytes).toString() }),
    check: (entry, bytes) =>
      expect(JSON.parse(decodeFirstEntry(entry).metadataJson)).toEqual(
        JSON.parse(Buffer.from(bytes).toString()),
      ),
    plantFault: () => encodeFirstEntry({ ...fields, metadata: 'something else' }),
  },
);

fuzzDecoder('index entries', () => handmadeStore(new Uint8Array(321 * BLOCK)).index.slice(0, 1), {
  decode: (bytes) => decodeIndexEntry({ hash: entryHash(bytes), bytes }, 321),
  check({ blockHashes, next }, bytes) {
    expect(bytes.length).toBe(35 + 34 + 318 * 32);
    expect([same(next, bytes.subarray(37, 69)), same(blockHashes, bytes.subarray(69))]).toEqual([true, true]);
  },
  plantFault: (index) => ({ ...index, next: flipped(index.next) }),
});

fuzzDecoder('secret addresses', () => [Buffer.from(KEY.es)], {
  decode: (bytes) => parseSecretAddress(Buffer.from(bytes).toString()),
  check: (seed) => expect(formatSecretAddress(seed)).toBe(KEY.es),
  plantFault: flipped,
});

for (const [format, deflate] of [
  ['gzip', gzipSync],
  ['zlib', deflateSync],
]) {
  fuzzDecoder(
    `${format} streams`,
    () => [{ level: 0 }, { level: 9 }, { strategy: 4 }].map((options) => deflate(text, options)),
    {
      ...readsText,
      async decode(stored) {
        const { chainId, entries } = handmadeStore(text, { stored, format });
        return (await gather((sink) => readStore(createMemoryLookup(entries), chainId, sink))).bytes;
      },
    },
  );
}

const archiveWith = async (compression) =>
  (await gather((sink) => writeStore(text, sink, { compression }))).bytes;
fuzzDecoder('archives', () => Promise.all(['none', 'gzip'].map(archiveWith)), {
  ...readsText,
  async decode(bytes) {
    const archive = await openArchive(bytes);
    return (await gather((sink) => readStore(archive, archive.chainId, sink))).bytes;
  },
});

const ack = vectors.rpc.cases.find(({ name }) => name === 'ack by entry hash, committed but unrevealed');
fuzzDecoder('acknowledgements', () => [Buffer.from(JSON.stringify(ack.response))], {
  decode(bytes) {
    const client = createFactomdClient('http://127.0.0.1:1', { fetch: async () => new Response(bytes) });
    const hash = bytesOf({ hex: ack.request.params.hash });
    return client.getReceipt(hash, hash);
  },
  check: (receipt) => expect(receipt).toMatchObject({ status: 'committed', confirmed: false }),
  plantFault: (receipt) => ({ ...receipt, confirmed: true }),
});
