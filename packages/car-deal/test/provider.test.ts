import { computePiece, pieceCid, pieceCidV1 } from '@x/data-segment';
import { openDealUrl } from '@x/data-segment/http';
import { coded, rangeHandler, seededBytes, serve } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { withDeals } from '../src/adapters/node/index.ts';
import { openFiles } from '../src/files.ts';
import { openFolder } from '../src/index.ts';
import { NodeCache } from '../src/operations/read/node-cache.ts';
import { filesOfSizes, hashesOf, pack, readAll } from './support/folders.ts';
import { carOf, dealOf, directoryBlock, nodeBlock, rawBlock } from './support/foreign-cars.ts';

const FILES = filesOfSizes({ a: 3500, b: 3500, c: 3500, z: 10 });
const set = await pack(FILES, { split: 8192 });
const last = set.deals.at(-1);
const only = (name) => hashesOf({ [name]: FILES[name] });

/** A provider that has `pieces`, which are [piece, bytes] pairs. */
async function provider(pieces) {
  const known = new Map(pieces.map(([piece, bytes]) => [`/piece/${pieceCidV1(piece)}`, bytes]));
  const { url, requests } = await serve((request, response, body) => {
    if (known.has(request.url)) return rangeHandler(known.get(request.url))(request, response, body);
    response.writeHead(404).end();
  });
  const urlOf = (piece, cidOf = pieceCid) => `${url}/piece/${cidOf(piece)}`;
  const wasAskedFor = (piece) => requests.some((request) => request.url.endsWith(`${pieceCidV1(piece)}`));
  return { url, urlOf, wasAskedFor, open: (...given) => openDealUrl(urlOf(...given)) };
}
const providerWithout = (absent) =>
  provider(set.deals.map((deal, i) => [deal, set.bytes[i]]).filter((_, i) => i !== absent));

describe("the CID in a provider's URL", () => {
  const carWith = (text) => carOf([rawBlock(text), directoryBlock([['a', rawBlock(text)]])]);
  const kinds = {
    async 'our deal'(text) {
      const { deal, bytes } = await pack({ a: Buffer.from(text) });
      return [deal, bytes[0]];
    },
    async "another tool's deal"(text) {
      const { deal, bytes } = await dealOf([carWith(text)]);
      return [deal, bytes];
    },
    'a plain CAR': async (text) => [await computePiece(carWith(text)), carWith(text)],
  };

  test.each(Object.keys(kinds))('is what %s is checked against', async (kind) => {
    const [[piece, real], [, forged]] = await Promise.all(['real', 'fake'].map(kinds[kind]));
    const [honest, lying] = await Promise.all([real, forged].map((bytes) => provider([[piece, bytes]])));
    for (const cidOf of [pieceCid, pieceCidV1]) {
      for (const scan of [false, true]) {
        expect((await openFiles(await honest.open(piece, cidOf), { scan })).trust).toBe('identifier');
        await expect(openFiles(await lying.open(piece, cidOf), { scan })).rejects.toThrow(
          coded('DEAL_MISMATCH'),
        );
      }
    }
  });

  test('of an earlier deal does not vouch for the last, and must belong to the set', async () => {
    const { open } = await providerWithout();
    for (const scan of [false, true])
      expect((await openFolder([await open(set.deals[0]), set.bytes.at(-1)], { scan })).verifiedAgainst).toBe(
        'self',
      );
    const other = (await pack(filesOfSizes({ a: 1 }))).deal;
    await expect(openFolder([await open(other), await open(last)])).rejects.toThrow(coded('MIXED_DEALS'));
  });
});

describe('a root given with a deal', async () => {
  const real = await pack({ 'x/a': Buffer.from('real'), b: Buffer.from('b') });
  const forged = await pack({ a: Buffer.from('fake') });

  test('is refused if it lies in another deal', async () => {
    const options = { scan: true, expected: real.deal, root: forged.root };
    await expect(openFolder([...real.bytes, ...forged.bytes], options)).rejects.toThrow(
      coded('DEAL_MISMATCH', /root/),
    );
  });

  test('is refused if a server shows it only while the deal is scanned', async () => {
    const leaves = [rawBlock('real'), rawBlock('fake')];
    const [honest, swapped] = await Promise.all(
      leaves.map((leaf) => dealOf([carOf([rawBlock('x'.repeat(70_000)), leaf], [])])),
    );
    const source = {
      size: honest.bytes.length,
      read: async (at, length) => (at > 0 && at < 80_000 ? swapped : honest).bytes.slice(at, at + length),
    };
    await expect(openFolder(source, { expected: honest.deal, root: leaves[1].cid })).rejects.toThrow(
      coded('DEAL_MISMATCH', /root/),
    );
  });

  test('may be a folder inside it, or a block of a CAR that names no root', async () => {
    const [{ cid }] = await (await openFolder(real.bytes)).list({ paths: ['x'] });
    for (const scan of [false, true])
      expect(`${(await readAll(real.bytes, { scan, expected: real.deal, root: cid })).a}`).toBe('real');
    const leaf = rawBlock('x');
    const car = carOf([leaf], []);
    expect(`${(await readAll(car, { expected: await computePiece(car), root: leaf.cid }))[leaf.cid]}`).toBe(
      'x',
    );
  });
});

describe('a set at a provider', () => {
  test("is read from its last deal's URL, and only the deals that are needed are asked for", async () => {
    expect(set.deals).toHaveLength(4);
    const { open, wasAskedFor } = await providerWithout();
    expect((await openFiles(await open(last))).warnings).toEqual([]);
    expect(hashesOf(await readAll(await open(last), { paths: ['a'] }))).toEqual(only('a'));
    expect(set.deals.map(wasAskedFor)).toEqual([true, false, false, true]);
    expect(hashesOf(await readAll(await open(last)))).toEqual(hashesOf(FILES));
  });

  test('a deal that it lacks matters only to the files in it, however the deals are given', async () => {
    const { urlOf, url } = await providerWithout(1);
    const lacking = coded('MISSING_DEAL', new RegExp(`deal 2 of 4 \\(${pieceCid(set.deals[1])}`));
    for (const [urls, error] of [
      [[urlOf(last)], lacking],
      [set.deals.map((deal) => urlOf(deal)), lacking],
      [set.deals.map((deal) => urlOf(deal)).reverse(), lacking],
      [set.deals.map((deal) => urlOf(deal, pieceCidV1)), coded('HTTP_ERROR', /404/)],
      [[urlOf(last), `${url}/2.deal`], coded('HTTP_ERROR', /404/)],
    ]) {
      await withDeals(urls, {}, async (deals) => {
        expect(hashesOf(await readAll(deals, { paths: ['a'] }))).toEqual(only('a'));
        await expect(readAll(deals)).rejects.toThrow(error);
      });
    }
  });

  test('without its last deal, the spare is read if its URL is given, and otherwise the error is the 404', async () => {
    const { open } = await providerWithout(3);
    expect(hashesOf(await readAll(await Promise.all(set.deals.map((deal) => open(deal)))))).toEqual(
      hashesOf(FILES),
    );
    await expect(openFolder(await open(last))).rejects.toThrow(coded('HTTP_ERROR', /does not have/));
  });
});

describe('the nodes that are kept', () => {
  test('a later range of a large file reads only its own block, even in another branch', async () => {
    const size = 2 ** 20;
    const leaves = [0, 1].map((i) => rawBlock(`${i}`.repeat(size)));
    const fileOf = (parts, partSize) =>
      nodeBlock(
        { type: 'file', blockSizes: parts.map(() => BigInt(partSize)) },
        parts.map((part) => ['', part]),
      );
    const branches = leaves.map((leaf) => fileOf(Array(9).fill(leaf), size));
    const top = fileOf(branches, 9 * size);
    const car = carOf([...leaves, ...branches, top]);
    const lengths = [];
    async function read(offset, length) {
      lengths.push(length);
      return car.slice(offset, offset + length);
    }
    const files = await openFiles({ size: car.length, read });
    const textAt = (offset) => new Response(files.read(`${top.cid}`, { offset, length: 2 })).text();
    expect(await textAt(0)).toBe('00');
    lengths.length = 0;
    expect([await textAt(10 * size), lengths.length]).toEqual(['11', 1]);
  });

  test('cannot be changed through the bytes that a sink gets', async () => {
    const file = nodeBlock({ type: 'file', data: seededBytes(10) });
    const folder = await openFolder(carOf([file]));
    const seen = [];
    for (const _ of [1, 2])
      await folder.readFile(`${file.cid}`, (chunk) => seen.push([...chunk]) && chunk.fill(0));
    expect(seen).toEqual([[...seededBytes(10)], [...seededBytes(10)]]);
  });

  test('are bounded, and the one that has gone unused for longest is dropped', () => {
    const cache = new NodeCache();
    for (let i = 0; i < 100; i++) {
      cache.add(`${i}`, { type: 'symlink' }, 2 ** 20);
      cache.get('0');
    }
    expect(['0', '1', '60', '99'].map((key) => cache.get(key) !== undefined)).toEqual([
      true,
      false,
      false,
      true,
    ]);
  });
});
