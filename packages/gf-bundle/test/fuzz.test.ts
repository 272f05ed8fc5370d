import { readFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { fuzzDecoder, hex, seededBytes, sha256Hex, unhex } from '@x/testing';
import { expect, test } from 'vitest';
import { decodeIndex, encodeIndex } from '../src/format/index-codec.ts';
import { parseObjectInfo, parseProviderError } from '../src/format/object-info.ts';
import { parseRecord, parseRefusal } from '../src/format/service-replies.ts';
import { checkPaths, openBundle, readEntry, verifyBundle } from '../src/index.ts';
import { UploadHistory } from '../src/operations/upload/history.ts';
import { capture, pack, read, text, vectors } from './support/bundles.ts';
import { errorXml, metadataXml } from './support/provider.ts';

const decodeEntries = async (bytes) => (await decodeIndex(bytes)).entries;
const files = [
  { name: 'dir/é.txt', content: seededBytes(40, 1), contentType: 'text/plain', tags: { a: '1', '': '' } },
  { name: 'empty', content: new Uint8Array(0) },
  { name: 'b', content: seededBytes(130, 2) },
];
const contents = files.map(({ content }) => hex(content));
const foreign = vectors.read.cases
  .filter((vector) => vector.expect !== 'reject')
  .map((vector) => unhex(vector.hex));
const jsonOf = (bytes) => JSON.parse(text(bytes).trim());

for (const layout of ['trailer', 'header-first']) {
  fuzzDecoder(
    `${layout} bundles`,
    async () => [await pack(files, { layout }), ...(layout === 'trailer' ? foreign : [])],
    {
      async decode(bytes) {
        const bundle = await openBundle(bytes, { layout });
        const reads = [];
        for (const { name } of bundle.entries)
          reads.push(await capture((sink) => readEntry(bundle, name, sink)));
        return { bundle, reads };
      },
      async check({ bundle, reads }, bytes) {
        for (const [{ offset, size, hash, verdict }, found] of reads) {
          expect(offset + size).toBeLessThanOrEqual(bundle.dataSize);
          expect(hex(found)).toBe(hex(bytes.subarray(bundle.dataOffset + offset).subarray(0, size)));
          if (verdict === 'verified') expect(sha256Hex(found)).toBe(hex(hash));
        }
        // Every entry has passed by itself, so the whole bundle must pass too.
        const verified = reads.filter(([{ verdict }]) => verdict === 'verified').length;
        expect((await verifyBundle(bundle)).verified).toBe(verified);
      },
      plantFault: ({ bundle, reads: [[entry, found], ...others] }) => ({
        bundle,
        reads: [[entry, Uint8Array.of(1 ^ found[0], ...found.subarray(1))], ...others],
      }),
    },
  );

  test(`any one flipped bit of a ${layout} bundle: a coded error or the original bytes`, async () => {
    const sound = await pack(files, { layout });
    const refused = (error) => expect(error.name).toBe('StowageError');
    for (let bit = 0; bit < 8 * sound.length; bit++) {
      const bytes = sound.with(bit >> 3, sound[bit >> 3] ^ (1 << (bit & 7)));
      const bundle = await openBundle(bytes, { layout }).catch((error) => void refused(error));
      for (const { name } of bundle?.entries ?? []) {
        await read(bundle, name).then((found) => expect(contents).toContain(hex(found)), refused);
      }
    }
  });
}

fuzzDecoder('indexes', async () => [(await pack(files)).subarray(170, -16)], {
  decode: decodeEntries,
  async check(all, bytes) {
    const entries = all.filter(({ offset, size }) => Number.isSafeInteger(offset + size));
    expect(await decodeEntries(encodeIndex(entries))).toEqual(entries);
    for (const { name, contentType, hash = [], tags } of entries) {
      for (const field of [name, contentType, hash, ...[...tags].flat()]) {
        expect(Buffer.from(bytes).includes(Buffer.from(field))).toBe(true);
      }
    }
  },
  plantFault: ([first, ...others]) => [{ ...first, name: first.name.normalize('NFD') }, ...others],
});

fuzzDecoder('names', () => [Buffer.from('a/..b/c.\n.d/e../f\n...')], {
  decode(bytes) {
    const names = text(bytes).split('\n');
    checkPaths(names);
    return names;
  },
  check(names) {
    for (const name of names)
      expect(resolve('out', name)).toBe(resolve('out') + sep + name.replaceAll('/', sep));
  },
  plantFault: (names) => [...names, 'a/../../b'],
});

fuzzDecoder(
  "providers' XML",
  () =>
    [
      metadataXml({ size: 5, checksums: [hex(seededBytes(32)), btoa('x'.repeat(32))] }),
      errorXml(50025, 'a &amp; &#x41;'),
    ].map((xml) => Buffer.from(xml)),
  {
    decode: (bytes) => parseProviderError(text(bytes)) ?? parseObjectInfo(text(bytes)),
    check({ code, size, checksums = [] }, bytes) {
      const element = code === undefined ? `<PayloadSize>\\s*0*${size}\\s*<` : `<Code>\\s*0*${code}\\s*<`;
      expect(text(bytes)).toMatch(new RegExp(element));
      for (const checksum of checksums) expect(checksum).toHaveLength(32);
    },
    plantFault: (result) =>
      'code' in result ? { code: result.code + 1 } : { ...result, size: result.size + 1 },
  },
);

fuzzDecoder(
  'replies of the service',
  () =>
    vectors.service.cases
      .filter(({ response }) => /"(status|code)"/.test(response.body))
      .map(({ response }) => Buffer.from(response.body)),
  {
    decode: (bytes) => parseRefusal(bytes) ?? parseRecord(bytes),
    check(result, bytes) {
      const { code, message, bundleName: name, status, files, size } = jsonOf(bytes);
      const record = {
        name,
        files,
        size,
        status: ['open', 'finalized', 'created', 'sealed', 'expired'][status],
      };
      expect(result).toMatchObject('code' in result ? { code, message } : record);
    },
    plantFault: (result) => ('code' in result ? { ...result, code: 0 } : { ...result, status: 'sealed' }),
  },
);

fuzzDecoder('journals', () => [readFileSync(new URL('fixtures/journal-v1.json', import.meta.url))], {
  decode: async (bytes) => [...(await new UploadHistory({ load: () => bytes }).load()).values()],
  check(entries, bytes) {
    const { version, uploads } = jsonOf(bytes);
    const expected = uploads.map(({ bucket, bundle, sha256, saved }) => ({
      bucket,
      bundle,
      sha256: sha256.toLowerCase(),
      saved,
    }));
    expect([version, entries]).toMatchObject([1, expected]);
  },
  plantFault: (entries) => entries.map((entry) => ({ ...entry, saved: !entry.saved })),
});
