import { coded, inChunks, readJson, seededBytes, vectorBytes } from '@x/testing';
import { describe, expect, test } from 'vitest';
import {
  computePiece,
  dealSizeFor,
  inspectPayload,
  padPiece,
  parsePiece,
  pieceCid,
  planDeal,
  writeDeal,
  writePlannedDeal,
} from '../src/index.ts';
import { collect } from './support/vectors.ts';

const { curioPdpIndexing, curioMk20Indexing } = readJson(new URL('fixtures/providers.json', import.meta.url));
const cases = curioPdpIndexing.cases.map((vector) => ({
  ...vector,
  payloads: vector.payloads.map(vectorBytes),
}));
const [car, otherCar] = cases[0].payloads;
const discard = () => {};
const codesOf = ({ warnings }) =>
  warnings.map(({ code }) => code).filter((code) => code !== 'wasteful-order');
const pieceOf = (size, seed = 0) => ({ root: seededBytes(32, seed).fill(0, 31), size });

/** A CAR whose only section, CID included, has `size` bytes. It must be from 2^21 to 2^28. */
function carWithSection(size) {
  const length = [0, 7, 14].map((shift) => ((size >> shift) & 0x7f) | 0x80).concat(size >> 21);
  return Buffer.concat([
    car.subarray(0, 59),
    Buffer.from(length),
    car.subarray(61, 97),
    Buffer.alloc(size - 36),
  ]);
}

describe.each(cases)('$name, as Curio indexed it', ({ name, payloads, payloadCids, curio, deal }) => {
  const firstLost = payloadCids.findIndex((cid, slot) => curio.subPieces[slot]?.[0] !== cid);

  test('the first warning is about the first piece that Curio does not serve', async () => {
    const written = await writeDeal(payloads, discard);
    expect(pieceCid(written).toString()).toBe(deal);
    const slots = written.warnings.flatMap(({ slot }) => slot ?? []);
    expect(slots.length === 0 ? -1 : Math.min(...slots)).toBe(firstLost);
  });

  test('it is refused for PDP exactly when a piece is lost', async () => {
    const outcome = await writeDeal(payloads, discard, { provider: 'pdp' }).catch((error) => error);
    if (firstLost < 0) expect(codesOf(outcome)).toEqual([]);
    else expect(outcome).toMatchObject({ code: 'UNFIT_FOR_PROVIDER', details: { input: firstLost } });
  });

  test('the blocks end where Curio says, however the payload is cut', async () => {
    let blocks = 0;
    for (const [slot, [cid]] of curio.subPieces.entries()) {
      const format = await inspectPayload(payloads[slot]);
      expect(format.blocksEnd, name).toBe(parsePiece(cid).payloadSize);
      for (const sizes of [[1], [7, 50], [44, 1, 100]])
        expect(await inspectPayload(inChunks(payloads[slot], sizes))).toEqual(format);
      blocks += format.blocks;
    }
    expect(blocks).toBe(curio.blocks);
  });
});

describe('payloads', () => {
  test.each([
    ['not-a-car', seededBytes(500), ['boost', 'pdp']],
    ['large-section', carWithSection(8 * 2 ** 20 + 1), ['boost', 'pdp']],
    ['damaged-car', car.subarray(0, -1), ['boost', 'pdp']],
    ['damaged-car', Buffer.concat([car, Buffer.from('\n')]), ['boost', 'pdp']],
    ['car-v2', cases[5].payloads[1], ['pdp']],
    ['bytes-after-car', Buffer.concat([car, Buffer.alloc(3)]), ['pdp']],
    ['tiny-payload', cases[4].payloads[1], ['pdp', 'mk20']],
  ])('%s is a warning, and an error for the providers that mind', async (code, payload, minding) => {
    const payloads = [payload, otherCar];
    const deal = await writeDeal(payloads, discard);
    expect(codesOf(deal)).toEqual([code]);
    const planned = planDeal(deal.pieces.map((piece) => pieceCid(piece)));
    for (const provider of ['boost', 'pdp', 'mk20']) {
      const rules = await Promise.all(
        [
          writeDeal(payloads, discard, { provider }),
          writePlannedDeal(planned, ({ input }) => payloads[input], discard, { provider }),
        ].map((writing) => writing.then(discard, (error) => error.details.rule)),
      );
      expect(rules, provider).toEqual(Array(2).fill(minding.includes(provider) ? code : undefined));
    }
  });

  test('a section of exactly 8 MiB is readable, and its data is not read', async () => {
    const bytes = carWithSection(8 * 2 ** 20);
    let read = 0;
    const source = {
      size: bytes.length,
      async read(offset, length) {
        read += length;
        return bytes.subarray(offset, offset + length);
      },
    };
    expect(await inspectPayload(source)).toEqual({ kind: 'car-v1', blocks: 1, blocksEnd: bytes.length });
    expect(read).toBeLessThan(2 ** 17);
  });

  test('a large file that is no CAR is refused before a byte is written', async () => {
    const sink = () => expect.unreachable();
    const writing = writeDeal([seededBytes(2 ** 21)], sink, { provider: 'boost' });
    await expect(writing).rejects.toThrow(coded('UNFIT_FOR_PROVIDER', /--car/));
  });

  test("Curio's deal API takes a plain file declared as raw, but not a single piece", async () => {
    const [raw, single] = ['plain file declared raw', 'one piece'].map((name) =>
      cases.find(({ deal }) => deal === curioMk20Indexing.cases.find((vector) => vector.name === name).deal),
    );
    const { warnings } = await writeDeal(raw.payloads, discard, { provider: 'mk20' });
    expect(warnings[0]).toMatchObject({ slot: 1, message: expect.stringContaining('"raw"') });
    await expect(writeDeal(single.payloads, discard, { provider: 'mk20' })).rejects.toThrow(
      coded('UNFIT_FOR_PROVIDER', /2 or more/),
    );
  });
});

describe('deals', () => {
  test('over 1 GiB is a warning, an error for PDP, and nothing for Boost', () => {
    const pieces = [pieceOf(2 ** 30), pieceOf(128)];
    expect(codesOf(planDeal(pieces))).toEqual(['over-pdp-size']);
    expect(codesOf(planDeal(pieces, { provider: 'boost' }))).toEqual([]);
    expect(() => planDeal(pieces, { provider: 'pdp' })).toThrow(coded('UNFIT_FOR_PROVIDER', /1 GiB/));
    expect(planDeal([pieceOf(2 ** 29)], { provider: 'pdp' }).size).toBe(2 ** 30);
  });

  test('lengths alone are enough to refuse', () => {
    expect(dealSizeFor(Array(1024).fill(127), { provider: 'mk20' })).toBe(2 ** 27);
    expect(() => dealSizeFor(Array(1025).fill(127), { provider: 'mk20' })).toThrow(
      coded('UNFIT_FOR_PROVIDER'),
    );
    expect(() => dealSizeFor([65 * 2 ** 30])).toThrow(coded('LIMIT_EXCEEDED'));
    expect(() => dealSizeFor([1], { provider: 'lotus' })).toThrow(coded('INVALID_ARGUMENT'));
  });
});

describe('obvious mistakes', () => {
  test.each(['hello', Buffer.from('hello'), new Blob(['hello']), { content: 'hello', size: 5 }])(
    'a lone payload is one piece: %#',
    async (payload) => {
      const { bytes } = await collect((sink) => writeDeal(payload, sink));
      expect(bytes).toEqual((await collect((sink) => writeDeal(['hello'], sink))).bytes);
    },
  );

  test('planDeal takes CIDs as text or objects, and asks for the size of a v1 CID', () => {
    const [{ payloadCids, deal }, one] = cases;
    for (const cids of [payloadCids, payloadCids.map((cid) => pieceCid(parsePiece(cid)))])
      expect(pieceCid(planDeal(cids)).toString()).toBe(deal);
    expect(pieceCid(planDeal(one.payloadCids[0])).toString()).toBe(one.deal);
    const v1 = 'baga6ea4seaqeh45ek6264mjrv5d6vzcg2hpzk2347zyljrn5a3qjyao2a2cfgna';
    expect(() => planDeal([v1])).toThrow(coded('INVALID_CID', /size/));
  });
});

test('a padded piece is the piece of the payload followed by zeros', async () => {
  const piece = await computePiece(car);
  const { root } = await computePiece(Buffer.concat([car], 127 * 64));
  expect(padPiece(piece, 8192)).toEqual({ root, size: 8192 });
  for (const size of [256, 1000]) expect(() => padPiece(piece, size)).toThrow(coded('INVALID_ARGUMENT'));
});
