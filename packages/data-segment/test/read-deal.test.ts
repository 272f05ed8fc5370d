import { Piece } from '@web3-storage/data-segment';
import { unpad } from '@x/fr32';
import { toByteSource } from '@x/primitives';
import { coded, hex, seededBytes, sha256Hex, unhex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import {
  computePiece,
  encodeIndexEntry,
  listSegments,
  parsePieceCid,
  planDeal,
  readPiece,
  scanDeal,
  verifyInclusion,
  writeDeal,
} from '../src/index.ts';
import {
  aggregate,
  assembleDeal,
  BACKENDS,
  collect,
  payloadsOf,
  toPiece,
  toProof,
  unpadded,
  vectors,
} from './support/vectors.ts';

const [hostile, noIndex] = vectors.indexScans.cases;
const hostileDeal = assembleDeal(hostile);
const extract = async (deal, wanted, options?) =>
  (await collect((sink) => readPiece(deal, wanted, sink, options))).bytes;
const dealWith = async (payloads, options?) =>
  (await collect((sink) => writeDeal(payloads, sink, options))).bytes;
const verdicts = ({ segments }) => segments.map(({ verdict }) => verdict);

function countReads(source) {
  const counted = {
    size: source.size,
    bytesRead: 0,
    read(offset, length) {
      counted.bytesRead += length;
      return source.read(offset, length);
    },
  };
  return counted;
}

describe.each(BACKENDS)('on the %s tier', (backend) => {
  test.each([hostile, noIndex])('judges every slot of $name', async (vector) => {
    const deal = assembleDeal(vector);
    expect(sha256Hex(deal)).toBe(vector.stream.sha256);
    const scanned = await scanDeal(deal, { backend });
    expect(hex(scanned.root)).toBe(vector.stream.commP);
    for (const { hasIndex, segments } of [scanned, await listSegments(deal, { backend })]) {
      expect(hasIndex).toBe(vector === hostile);
      expect(segments.map(({ slot, verdict }) => [slot, verdict])).toEqual(
        vector.slots.map((slot) => [slot.slot, slot.expect]),
      );
    }
  });

  test.each(hostile.slots)('slot $slot ($note) extracts only if it is sound', async (slot) => {
    const reading = extract(hostileDeal, slot.slot, { backend });
    if (['ok', 'duplicate'].includes(slot.expect))
      expect(sha256Hex(await reading)).toBe(slot.extractedSha256);
    else {
      const code = slot.expect === 'commitment-mismatch' ? 'COMMITMENT_MISMATCH' : 'BAD_SEGMENT';
      await expect(reading).rejects.toThrow(coded(code));
    }
  });
});

test('every sound slot of a hostile deal can be proved', async () => {
  const scanned = await scanDeal(hostileDeal);
  const deal = toPiece({ root: hostile.stream.commP, size: hostile.dealSize });
  for (const { slot, actualRoot } of hostile.slots.filter((slot) => slot.expect === 'ok')) {
    const { segment, proof } = scanned.prove(slot);
    expect(verifyInclusion(proof, { root: unhex(actualRoot), size: segment.size }, deal).slot).toBe(slot);
  }
  expect(() => scanned.prove(10)).toThrow(coded('COMMITMENT_MISMATCH'));
  expect(() => scanned.prove(4)).toThrow(coded('PIECE_NOT_FOUND'));
});

test('a false entry does not hide a later true one with the same root', async () => {
  const [truth, lie] = [0, 10].map((wanted) => hostile.slots.find(({ slot }) => slot === wanted));
  const slots = [lie, truth].map(({ entry }, slot) => ({ slot, entry }));
  const wanted = { root: unhex(lie.entry.slice(0, 64)) };
  expect(hex(wanted.root)).toBe(truth.actualRoot);
  expect(sha256Hex(await extract(assembleDeal({ ...hostile, slots }), wanted))).toBe(truth.extractedSha256);
});

test('an index that names half the deal in every slot costs one pass', async () => {
  const size = 2 ** 24;
  const entry = (slot) =>
    hex(encodeIndexEntry({ root: seededBytes(32, slot).fill(0, 31), offset: 0, size: size / 2 }));
  const slots = Array.from({ length: 128 }, (_, slot) => ({ slot, entry: entry(slot) }));
  const source = countReads(toByteSource(assembleDeal({ dealSize: size, segments: [], slots })));
  expect(verdicts(await listSegments(source))).toEqual(Array(128).fill('commitment-mismatch'));
  expect(source.bytesRead).toBe(unpadded(size / 2 + 128 * 64));
});

test.each(vectors.aggregates.cases)('regenerates the proofs of $name from its bytes', async (vector) => {
  const deal = await dealWith(payloadsOf(vector), { size: Number(vector.dealSize) });
  const scanned = await scanDeal(deal, { expected: parsePieceCid(vector.v2) });
  expect(scanned.segments).toHaveLength(vector.pieces.length);
  for (const expected of vector.proofs) expect(scanned.prove(expected.slot).proof).toEqual(toProof(expected));
});

test('a deal with a 119-byte piece and one that is no CAR lists and extracts them all', async () => {
  const emptyCar = unhex('11a265726f6f7473806776657273696f6e01');
  const files = [seededBytes(119), new TextEncoder().encode('plain text '.repeat(40)), emptyCar];
  const deal = await dealWith(files);
  expect(verdicts(await listSegments(deal))).toEqual(['ok', 'ok', 'ok']);
  for (const file of files)
    expect(await extract(deal, parsePieceCid(Piece.fromPayload(file).link))).toEqual(file);
});

test('one damaged piece leaves the others readable', async () => {
  const files = [seededBytes(500, 1), seededBytes(500, 2)];
  const deal = await dealWith(files);
  deal[7] ^= 1;
  expect(verdicts(await listSegments(deal))).toEqual(['commitment-mismatch', 'ok']);
  expect(verdicts(await listSegments(deal, { verify: false }))).toEqual(['unverified', 'unverified']);
  await expect(extract(deal, 0)).rejects.toThrow(coded('COMMITMENT_MISMATCH'));
  expect(await extract(deal, await computePiece(files[1]))).toEqual(files[1]);
});

test('only zeros are ever cut from a piece', async () => {
  const file = seededBytes(200);
  const deal = await dealWith([file]);
  expect(await extract(deal, 0)).toEqual(Uint8Array.of(...file, ...new Uint8Array(54)));
  expect(await extract(deal, 0, { payloadSize: 200 })).toEqual(file);
  await expect(extract(deal, 0, { payloadSize: 199 })).rejects.toThrow(coded('PAYLOAD_MISMATCH'));
});

test('a plain piece answers "no index"; a failed read is an error', async () => {
  for (const size of [128, 2 ** 20]) {
    const plain = seededBytes(unpadded(size));
    expect(await listSegments(plain)).toEqual({ size, hasIndex: false, segments: [] });
    await expect(extract(plain, 0)).rejects.toThrow(coded('NO_INDEX'));
  }
  const cutShort = { size: 508, read: async () => new Uint8Array(3) };
  await expect(listSegments(cutShort)).rejects.toThrow(coded('SHORT_READ'));
});

test('refuses a truncated deal, or another one than expected', async () => {
  const deal = await dealWith(['a', 'b']);
  await expect(listSegments(deal.subarray(1))).rejects.toThrow(coded('INVALID_DEAL_SIZE', /truncated/));
  await expect(listSegments(deal.subarray(0, 254), { size: 512 })).rejects.toThrow(coded('TRUNCATED'));
  const expected = parsePieceCid(aggregate('smallest').v2);
  await expect(scanDeal(deal, { expected })).rejects.toThrow(coded('DEAL_MISMATCH'));
});

test('refuses a deal over the limit before reading it', async () => {
  const source = countReads({ size: unpadded(2 ** 50), read: async () => new Uint8Array(0) });
  await expect(listSegments(source)).rejects.toThrow(coded('LIMIT_EXCEEDED'));
  expect(source.bytesRead).toBe(0);
});

test.each(vectors.largeAggregates.cases)('listing $name unverified reads only its index', async (vector) => {
  const { pieces, index, size } = planDeal(vector.pieces.map(toPiece), { size: Number(vector.dealSize) });
  const entries = new Uint8Array(index.size);
  for (const piece of pieces) entries.set(encodeIndexEntry(piece), 64 * piece.slot);
  const stored = unpad(entries);
  const source = countReads({
    size: unpadded(size),
    read: async (offset, length) => stored.slice(offset - unpadded(index.offset)).subarray(0, length),
  });
  const { segments } = await listSegments(source, { verify: false });
  expect(
    segments.map(({ root, size, offset }) => ({ root: hex(root), size: `${size}`, offset: `${offset}` })),
  ).toEqual(vector.pieces);
  expect(source.bytesRead).toBe(unpadded(size / 2048));
});
