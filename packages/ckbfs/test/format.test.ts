import { deflateSync } from 'node:zlib';
import { utils } from '@ckb-lumos/base';
import { coded, hex, readJson, referenceFile, savedForms, seededBytes, unhex } from '@x/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { occupiedCapacity } from '../src/format/ckb/transaction.ts';
import { fromHex } from '../src/format/hex.ts';
import {
  activeBackend,
  adler32,
  computeTypeId,
  decodeCellData,
  decodeSegment,
  encodeCellData,
  encodeSegment,
  formatUri,
  parseUri,
} from '../src/format/index.ts';
import { ckbHash } from '../src/hashing/ckb-hash.ts';
import { CKB } from './support/chain.ts';
import { bytesOf, inputOf, testSigner, vectors } from './support/vectors.ts';

const utf8 = (text) => new TextEncoder().encode(text);
const u32 = fc.integer({ min: 0, max: 0xffffffff });

function cellDataOf({ contentType, filename, checksum, backLinks = [], ...rest }) {
  const indexesOf = ({ indexes, index }) => indexes ?? (index === null ? [] : [index]);
  const backlinks = backLinks.map((link) => ({
    txHash: `0x${link.txHash}`,
    indexes: indexesOf(link),
    checksum: link.checksum,
  }));
  return {
    indexes: indexesOf(rest),
    checksum,
    contentType: utf8(contentType),
    filename: utf8(filename),
    backlinks,
  };
}

describe.each(['wasm', 'js'])('Adler-32 on %s', (backend) => {
  test.each(vectors.adler32.cases)('$name', ({ start, data, checksum }) => {
    expect(adler32(bytesOf(data), start, { backend })).toBe(checksum);
  });

  test("equals zlib's wherever the data is cut", () => {
    fc.assert(
      fc.property(fc.nat(70_000), fc.nat(70_000), fc.boolean(), (length, cut, isFull) => {
        const bytes = isFull ? new Uint8Array(length).fill(255) : seededBytes(length, cut);
        const stream = deflateSync(bytes, { level: 0 });
        const first = adler32(bytes.subarray(0, cut), 1, { backend });
        expect(adler32(bytes.subarray(cut), first, { backend })).toBe(stream.readUInt32BE(stream.length - 4));
      }),
    );
  });
});

test.each(['wasm', 'js'])("CKB's hash on %s equals Lumos's wherever the data is cut", (backend) => {
  const edges = [0, 128, 16_384, 32_768].flatMap((edge) => [edge - 1, edge, edge + 1]).slice(1);
  fc.assert(
    fc.property(fc.nat(40_000), fc.nat(40_000), (length, cut) => {
      const bytes = seededBytes(length);
      expect(`0x${hex(ckbHash([bytes.subarray(0, cut), bytes.subarray(cut)], backend))}`).toBe(
        utils.ckbHash(bytes),
      );
    }),
    { examples: edges.map((length) => [length, 16_384]) },
  );
});

test('Adler-32 picks the kernel, and refuses a signed checksum', () => {
  expect(activeBackend()).toBe('wasm');
  expect(() => activeBackend('native')).toThrow(coded('BACKEND_UNAVAILABLE'));
  expect(() => adler32(new Uint8Array(1), -5)).toThrow(coded('INVALID_ARGUMENT'));
});

test.each(vectors.cellData.cases)('cell data, version $version: $name', (vector) => {
  const bytes = encodeCellData(cellDataOf(vector.fields), vector.version);
  expect(hex(bytes)).toBe(vector.hex);
  expect(decodeCellData(bytes, vector.version)).toEqual(cellDataOf(vector.fields));
  const type = { ...testSigner.lock, args: `0x${'00'.repeat(32)}` };
  expect(occupiedCapacity({ lock: testSigner.lock, type }, bytes.length)).toBe(
    BigInt(vector.minCapacityCkb) * CKB,
  );
});

test('an extra field is refused unless leniency is asked for', () => {
  const bytes = unhex(
    vectors.contract.cases.find(({ name }) => name === 'cell data: a sixth field').outputs[0].data,
  );
  expect(() => decodeCellData(bytes, 2)).toThrow(
    coded('INVALID_CELL_DATA', /the cell data must have 5 fields, found 6/),
  );
  expect(decodeCellData(bytes, 2, { lenient: true }).filename).toEqual(utf8('a.txt'));
});

test('fields that a version cannot hold are refused', () => {
  const data = cellDataOf(vectors.cellData.cases[3].fields);
  for (const version of [1, 3, 4])
    expect(() => encodeCellData(data, version)).toThrow(coded('INVALID_ARGUMENT'));
  expect(() => encodeCellData({ ...data, checksum: -1 }, 2)).toThrow(coded('INVALID_ARGUMENT'));
});

test('segments come back as they went in', () => {
  const parts = fc.array(fc.uint8Array(), { minLength: 1 });
  fc.assert(
    fc.property(parts, fc.constantFrom(2, 3), fc.nat(4), u32, (parts, version, first, checksum) => {
      const segment =
        version === 2
          ? { parts }
          : { parts, previous: { txHash: `0x${'ab'.repeat(32)}`, index: first, checksum } };
      const { witnesses, indexes } = encodeSegment(segment, version, first);
      expect(decodeSegment([...Array(first), ...witnesses], indexes, version)).toEqual(segment);
    }),
  );
});

test.each(vectors.typeId.cases)('the TypeID of output $outputIndex', ({ input, outputIndex, typeId }) => {
  expect(computeTypeId(inputOf(input), outputIndex)).toBe(`0x${typeId}`);
  expect(utils.generateTypeIdScript(inputOf(input), `0x${outputIndex.toString(16)}`).args).toBe(
    `0x${typeId}`,
  );
});

test.each(vectors.uris.cases)('the URI $uri', ({ uri, expect: { invalid, typeId, txHash, index } }) => {
  if (invalid) return expect(() => parseUri(uri)).toThrow(coded('INVALID_URI'));
  expect(parseUri(uri)).toEqual(typeId ? { typeId: `0x${typeId}` } : { txHash: `0x${txHash}`, index });
  expect(formatUri(parseUri(uri))).toBe(`ckbfs://${typeId ?? `${txHash}i${index}`}`);
});

test('a URI reads the same with a byte-order mark or a line end', () => {
  const typeId = `0x${'ab'.repeat(32)}`;
  for (const [, saved] of savedForms(`CKBFS://${typeId}`).slice(0, 3))
    expect(parseUri(saved.toString())).toEqual({ typeId });
});

test.each(['0x1', '0x0g', '0xİİ', '0x00 11'])('the hex %s is refused, not cut short', (text) => {
  expect(() => fromHex(text)).toThrow(coded('INVALID_HEX'));
});

const reference = referenceFile('vectors/ckbfs.json');
test.skipIf(!reference)('cells and witnesses from mainnet', () => {
  const { cases } = readJson(reference).mainnet;
  expect(cases).toHaveLength(3);
  for (const { version, cellData, fields, witness, decoded } of cases) {
    const data = decodeCellData(unhex(cellData), version);
    expect(data).toEqual(cellDataOf(fields));
    if (witness === undefined) continue;
    const { parts, previous } = decodeSegment({ at: () => unhex(witness) }, data.indexes, version);
    expect(parts.map(hex)).toEqual([decoded.content]);
    expect(adler32(parts[0], previous?.checksum)).toBe(data.checksum);
  }
});
