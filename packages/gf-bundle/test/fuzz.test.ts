import { resolve, sep } from 'node:path';
import { fuzzDecoder, hex, seededBytes, sha256Hex, unhex } from '@x/testing';
import { expect, test } from 'vitest';
import { decodeIndex, encodeIndex } from '../src/format/index-codec.ts';
import { parseObjectInfo, parseProviderError } from '../src/format/object-info.ts';
import { parseRecord, parseRefusal } from '../src/format/service-replies.ts';
import { checkPaths, openBundle, readEntry, verifyBundle } from '../src/index.ts';
import { capture, pack, read, text, vectors } from './support/bundles.ts';
import { errorXml, metadataXml } from './support/provider.ts';

const files = [
  { name: 'dir/é.txt', content: seededBytes(40, 1), contentType: 'text/plain', tags: { a: '1', '': '' } },
  { name: 'empty', content: new Uint8Array(0) },
  { name: 'b', content: seededBytes(130, 2) },
];
const contents = files.map(({ content }) => hex(content));
const foreign = vectors.read.cases
  .filter((vector) => vector.expect !== 'reject')
  .map((vector) => unhex(vector.hex));

for (const layout of ['trailer', 'header-first']) {
  fuzzDecoder(
    `${layout} bundles`,
    async () => [await pack(files, { layout }), ...(layout === 'trailer' ? foreign : [])],
    async (bytes) => {
      const bundle = await openBundle(bytes, { layout });
      for (const { name, offset, size, hash } of bundle.entries) {
        const [report, found] = await capture((sink) => readEntry(bundle, name, sink));
        expect(offset + size).toBeLessThanOrEqual(bundle.dataSize);
        expect(hex(found)).toBe(hex(bytes.subarray(bundle.dataOffset + offset).subarray(0, size)));
        if (report.verdict === 'verified') expect(sha256Hex(found)).toBe(hex(hash));
      }
      await verifyBundle(bundle);
    },
  );

  test(`any one flipped bit of a ${layout} bundle: a coded error or the original bytes`, async () => {
    const sound = await pack(files, { layout });
    for (let bit = 0; bit < 8 * sound.length; bit++) {
      const bytes = sound.with(bit >> 3, sound[bit >> 3] ^ (1 << (bit & 7)));
      try {
        const bundle = await openBundle(bytes, { layout });
        for (const { name } of bundle.entries) expect(contents).toContain(hex(await read(bundle, name)));
      } catch (error) {
        if (error.name !== 'StowageError') throw error;
      }
    }
  });
}

fuzzDecoder(
  'indexes',
  async () => [(await pack(files)).subarray(170, -16)],
  (bytes) => {
    const entries = decodeIndex(bytes).filter(({ offset, size }) => Number.isSafeInteger(offset + size));
    expect(decodeIndex(encodeIndex(entries))).toEqual(entries);
  },
);

fuzzDecoder(
  'names',
  () => [Buffer.from('a/..b/c.\n.d/e../f\n...')],
  (bytes) => {
    const names = text(bytes).split('\n');
    checkPaths(names);
    for (const name of names) expect(resolve('out', name)).toBe(resolve('out') + sep + name);
  },
);

fuzzDecoder(
  "providers' XML",
  () =>
    [
      metadataXml({ size: 5, checksums: [hex(seededBytes(32)), btoa('x'.repeat(32))] }),
      errorXml(50025, 'a &amp; &#x41;'),
    ].map((xml) => Buffer.from(xml)),
  (bytes) => {
    if (parseProviderError(text(bytes)) !== undefined) return expect(text(bytes)).toMatch(/<Code>\s*[\d&]/);
    const { size, checksums } = parseObjectInfo(text(bytes));
    expect(Number.isSafeInteger(size) && checksums.every(({ length }) => length === 32)).toBe(true);
  },
);

fuzzDecoder(
  'replies of the service',
  () =>
    vectors.service.cases
      .filter(({ response }) => /"(status|code)"/.test(response.body))
      .map(({ response }) => Buffer.from(response.body)),
  (bytes) => {
    const refusal = parseRefusal(bytes);
    if (refusal !== undefined) return expect(Number.isSafeInteger(refusal.code)).toBe(true);
    expect(['open', 'finalized', 'created', 'sealed', 'expired']).toContain(parseRecord(bytes).status);
  },
);
