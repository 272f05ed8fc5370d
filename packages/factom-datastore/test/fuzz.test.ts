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
  vectors,
} from './support/stores.ts';

const text = Buffer.from(hex(seededBytes(4000)).replace(/[0-9]/g, 'so '));

fuzzDecoder(
  'entries',
  () => vectors.entries.cases.map((entry) => marshal(entryOf(entry))),
  (bytes) => expect(same(encodeEntry(decodeEntry(bytes)), bytes)).toBe(true),
);

fuzzDecoder(
  'entry blocks',
  () => vectors.entryBlocks.cases.map(({ bytes }) => bytesOf(bytes)),
  (bytes) => {
    const { keyMR } = decodeEntryBlock(bytes);
    const original = vectors.entryBlocks.cases.find((block) => block.keyMR === hex(keyMR));
    expect(hex(bytes)).toBe(original?.bytes.hex ?? hex(bytes));
  },
);

const readable = vectors.firstEntries.cases.filter((vector) => vector.expect !== 'invalid').map(entryOf);
fuzzDecoder(
  "first entries' JSON",
  () => readable.map(({ content }) => content),
  (content) => {
    const first = decodeFirstEntry(encodeEntry({ ...readable[0], content }));
    const json = JSON.parse(Buffer.from(content).toString());
    expect([Number(first.size), hex(first.indexStart), first.compression?.format]).toEqual([
      json.size,
      json['dbi-start'].toLowerCase(),
      json.compression?.format.toLowerCase(),
    ]);
    expect(first.metadataJson && JSON.parse(first.metadataJson)).toEqual(json.metadata);
  },
);

fuzzDecoder(
  'metadata',
  () => vectors.stores.cases.flatMap(({ metadataJson }) => (metadataJson ? [Buffer.from(metadataJson)] : [])),
  (bytes) => {
    const metadataJson = Buffer.from(bytes).toString();
    const entry = encodeFirstEntry({
      dataHash: seededBytes(32),
      indexStart: seededBytes(32),
      size: 1,
      metadataJson,
    });
    expect(JSON.parse(decodeFirstEntry(entry).metadataJson)).toEqual(JSON.parse(metadataJson));
  },
);

fuzzDecoder(
  'index entries',
  () => handmadeStore(new Uint8Array(321 * BLOCK)).index.slice(0, 1),
  (bytes) => {
    const { blockHashes, next } = decodeIndexEntry({ hash: entryHash(bytes), bytes }, 321);
    expect([blockHashes.length, next.length, bytes.length]).toEqual([318 * 32, 32, 35 + 34 + 318 * 32]);
  },
);

fuzzDecoder(
  'secret addresses',
  () => [Buffer.from(KEY.es)],
  (bytes) => {
    expect(formatSecretAddress(parseSecretAddress(Buffer.from(bytes).toString()))).toBe(KEY.es);
  },
);

for (const [format, deflate] of [
  ['gzip', gzipSync],
  ['zlib', deflateSync],
]) {
  fuzzDecoder(
    `${format} streams`,
    () => [{ level: 0 }, { level: 9 }, { strategy: 4 }].map((options) => deflate(text, options)),
    async (stored) => {
      const { chainId, entries } = handmadeStore(text, { stored, format });
      const { bytes } = await gather((sink) => readStore(createMemoryLookup(entries), chainId, sink));
      expect(same(bytes, text)).toBe(true);
    },
  );
}

fuzzDecoder(
  'archives',
  () =>
    Promise.all(
      ['none', 'gzip'].map(
        async (compression) => (await gather((sink) => writeStore(text, sink, { compression }))).bytes,
      ),
    ),
  async (bytes) => {
    const archive = await openArchive(bytes);
    expect(same((await gather((sink) => readStore(archive, archive.chainId, sink))).bytes, text)).toBe(true);
  },
);

const ack = vectors.rpc.cases.find(({ name }) => name === 'ack by entry hash, committed but unrevealed');
fuzzDecoder(
  'acknowledgements',
  () => [Buffer.from(JSON.stringify(ack.response))],
  async (bytes) => {
    const client = createFactomdClient('http://127.0.0.1', { fetch: async () => new Response(bytes) });
    const hash = bytesOf({ hex: ack.request.params.hash });
    expect(await client.getStatus(hash, hash)).toBe('committed');
  },
);
