import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CarBufferReader } from '@ipld/car/buffer-reader';
import * as dagCbor from '@ipld/dag-cbor';
import { computePiece, pieceCid, pieceCidV1 } from '@x/data-segment';
import { createGateway } from '@x/gateway';
import { createMemorySink, toByteSource, toReadableStream } from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import { scratchDirectory, seededBytes, sha256Hex } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { createProviderRoute, exportCar } from '../src/provider.ts';
import { filesOfSizes, ipfsCar, ipfsCarBlocks, MiB, manyFiles, pack } from './support/folders.ts';
import { blockOf, carOf, dealOf, directoryBlock, nodeBlock, rawBlock } from './support/foreign-cars.ts';

function serve(deals, download = undefined) {
  const errors = [];
  const onError = (error) => errors.push(error.code);
  const routes = [createProviderRoute(deals, { onError })];
  const handle = createGateway(createFiles({ trust: 'none', items: [] }), { routes, onError, download });
  const get = (path, headers = {}, init = {}) =>
    handle(new Request(`http://localhost${path}`, { headers, ...init }));
  const bytesAt = async (...args) => new Uint8Array(await (await get(...args)).arrayBuffer());
  const statusOf = async (...args) => (await get(...args)).status;
  const cidsAt = async (...args) => cidsOf(CarBufferReader.fromBytes(await bytesAt(...args)).blocks());
  return { get, bytesAt, statusOf, cidsAt, errors };
}

const cidsOf = (blocks) => blocks.map(({ cid }) => `${cid}`);
const startOf = ({ offset }) => (offset / 128) * 127;
const fileBlock = (children, size) =>
  nodeBlock(
    { type: 'file', blockSizes: children.map(() => BigInt(size)) },
    children.map((child) => ['', child]),
  );

function flipped(bytes, at) {
  const copy = bytes.slice();
  copy[at] ^= 1;
  return copy;
}

/** What a client gets before the body fails. */
async function bytesBeforeFailure(response) {
  const chunks = [];
  const read = async () => {
    for await (const chunk of response.body) chunks.push(chunk);
  };
  await expect(read()).rejects.toThrow();
  return Buffer.concat(chunks);
}

const FILES = {
  ...filesOfSizes({ 'video.mp4': 9 * MiB + 1, 'a/é b': 10, empty: 0 }),
  ...manyFiles(1001, 'many/'),
};
const SET = await pack(FILES, { split: 8 * MiB });

describe('/piece', async () => {
  const payloads = [5000, 300, 70_000].map((size) => seededBytes(size, `${size}`));
  const { deal, bytes } = await dealOf(payloads);
  const pieces = await Promise.all(payloads.map((payload) => computePiece(payload)));

  test('gives the deal by either CID, and any range of it', async () => {
    const { get, bytesAt } = serve(bytes);
    for (const cid of [pieceCidV1(deal), pieceCid(deal)])
      expect(sha256Hex(await bytesAt(`/piece/${cid}`))).toBe(sha256Hex(bytes));
    const head = await get(`/piece/${pieceCidV1(deal)}`, {}, { method: 'HEAD' });
    expect(head.headers.get('content-length')).toBe(`${bytes.length}`);
    for (let run = 0; run < 30; run++) {
      const [from, to] = new Uint32Array(seededBytes(8, `${run}`).buffer).map((n) => n % bytes.length).sort();
      const range = await bytesAt(`/piece/${pieceCid(deal)}`, { range: `bytes=${from}-${to}` });
      expect(sha256Hex(range)).toBe(sha256Hex(bytes.subarray(from, to + 1)));
    }
  });

  test('gives a segment with its zeros by its v1 CID, and without them by its v2 CID', async () => {
    const { bytesAt } = serve(bytes);
    for (const [i, piece] of pieces.entries()) {
      const padded = Buffer.concat([payloads[i]], (piece.size / 128) * 127);
      expect(sha256Hex(await bytesAt(`/piece/${pieceCidV1(piece)}`))).toBe(sha256Hex(padded));
      expect(sha256Hex(await bytesAt(`/piece/${pieceCid(piece)}`))).toBe(sha256Hex(payloads[i]));
    }
  });

  test('gives each deal of a set, even if another cannot be read', async () => {
    const broken = { size: bytes.length, read: () => Promise.reject(new Error('gone')) };
    const { bytesAt, statusOf } = serve([broken, ...SET.bytes]);
    for (const [i, deal] of SET.deals.entries())
      expect(sha256Hex(await bytesAt(`/piece/${pieceCidV1(deal)}`))).toBe(sha256Hex(SET.bytes[i]));
    expect(await statusOf(`/piece/${pieceCidV1(deal)}`)).toBe(500);
  });

  test('refuses a CID that is unknown, malformed, or names too few bytes', async () => {
    const { statusOf } = serve(bytes);
    expect(await statusOf(`/piece/${pieceCid(await computePiece('other'))}`)).toBe(404);
    expect(await statusOf('/piece/baga6ea4')).toBe(400);
    expect(await statusOf(`/piece/${pieceCid({ ...pieces[0], payloadSize: 4999 })}`)).toBe(404);
  });

  test('sends no byte of a damaged segment, and still serves the others', async () => {
    const last = deal.pieces.toSorted((a, b) => a.offset - b.offset).at(-1);
    const { get, statusOf, errors } = serve(flipped(bytes, startOf(last) + 200));
    for (const piece of deal.pieces)
      expect(await statusOf(`/piece/${pieceCidV1(piece)}`, { range: 'bytes=0-9' })).toBe(
        piece === last ? 500 : 206,
      );
    const sent = await bytesBeforeFailure(await get(`/piece/${pieceCid(deal)}`));
    expect(sent.length).toBeLessThanOrEqual(startOf(last));
    expect(errors).toEqual(['COMMITMENT_MISMATCH', 'COMMITMENT_MISMATCH']);
  });

  test('sends zeros between the segments, whatever the file has there', async () => {
    const { bytesAt } = serve(flipped(bytes, bytes.length - 1000));
    expect(sha256Hex(await bytesAt(`/piece/${pieceCid(deal)}`))).toBe(sha256Hex(bytes));
  });

  test('goes on verifying when a client gives up, so that its retry need not start again', async () => {
    const stop = new AbortController();
    const source = toByteSource(bytes);
    let passes = 0;
    function read(offset, length) {
      if (offset === 0 && ++passes === 1) stop.abort();
      return source.read(offset, length);
    }
    const { statusOf } = serve({ size: source.size, read });
    await statusOf(`/piece/${pieceCid(deal)}`, {}, { signal: stop.signal });
    expect(await statusOf(`/piece/${pieceCid(deal)}`, { range: 'bytes=0-9' })).toBe(206);
    expect(passes).toBe(1);
  });
});

describe('/ipfs', () => {
  const [a, b, c] = ['aa', 'bb', 'cc'].map(rawBlock);
  const half = fileBlock([a, b, c], 2);
  const file = fileBlock([half, half], 6);
  const old = nodeBlock({ type: 'file', data: Buffer.from('version 0') }, [], 0);
  const document = blockOf(0x71, dagCbor.encode({ list: [{ link: old.cid }], text: 'x' }));
  const top = directoryBlock([
    ['document', document],
    ['file', file],
  ]);
  const car = carOf([a, b, c, half, file, old, document, top]);

  test("a split set gives ipfs-car's blocks, each once, and each by itself", async () => {
    const { cidsAt, bytesAt } = serve(SET.bytes);
    const blocks = await ipfsCarBlocks(FILES);
    expect((await cidsAt(`/ipfs/${SET.root}?format=car`)).sort()).toEqual(
      [...new Set(cidsOf(blocks))].sort(),
    );
    for (const { cid, bytes } of blocks.filter((_, i) => i % 100 === 0))
      expect(sha256Hex(await bytesAt(`/ipfs/${cid}`, { accept: 'application/vnd.ipld.raw' }))).toBe(
        sha256Hex(bytes),
      );
    for (const name of ['a/é b', 'many/file-7.txt', 'empty'])
      expect(await bytesAt(`/ipfs/${SET.root}/${name}?format=raw`)).toEqual(new Uint8Array(FILES[name]));
  });

  test.each([
    ['?', [top, document, old, file, half, a, b, c]],
    ['?dag-scope=entity', [top]],
    ['/file?dag-scope=block', [top, file]],
    ['/file?car-dups=y', [top, file, half, a, b, c, half, a, b, c]],
    ['/document?dag-scope=entity', [top, document]],
    ['/document/list/0/link?', [top, document, old]],
    ['/file?entity-bytes=-3:*', [top, file, half, b, c]],
    ['/file?entity-bytes=12:*', [top, file]],
  ])('a plain CAR answers %s', async (query, blocks) => {
    expect(await serve(car).cidsAt(`/ipfs/${top.cid}${query}&format=car`)).toEqual(cidsOf(blocks));
  });

  test('every range has just the leaves that hold it, though a node is repeated', async () => {
    const { cidsAt } = serve(car);
    for (let from = 0; from < 12; from++) {
      for (let to = from; to < 12; to++) {
        const leaves = Array.from({ length: to - from + 1 }, (_, i) => [a, b, c][((from + i) >> 1) % 3]);
        const found = await cidsAt(`/ipfs/${file.cid}?format=car&entity-bytes=${from}:${to}`);
        expect(found).toEqual(cidsOf([file, half, ...new Set(leaves)]));
      }
    }
  });

  test('a tree of 3,000 levels that unfolds to 2^3000 files is sent as its blocks', async () => {
    const blocks = [a];
    while (blocks.length <= 3000)
      blocks.push(directoryBlock(['x', 'y'].map((name) => [name, blocks.at(-1)])));
    const found = await serve(carOf(blocks)).cidsAt(`/ipfs/${blocks.at(-1).cid}?format=car`);
    expect(found).toEqual(cidsOf(blocks.toReversed()));
  });

  test.each([
    ['', 406],
    ['?format=tar', 406],
    ['?format=car&car-version=2', 406],
    ['?format=car&dag-scope=most', 400],
    ['?format=car&entity-bytes=5:2', 400],
    ['?format=car&entity-bytes=0:1&dag-scope=all', 400],
    ['/%ff?format=car', 400],
    ['/nothing?format=car', 404],
    ['/file/below?format=car', 404],
    ['/document%2Flist?format=car', 404],
    ['/document/list/length?format=car', 404],
  ])('"%s" gets status %d', async (query, status) => {
    expect(await serve(car).statusOf(`/ipfs/${top.cid}${query}`)).toBe(status);
  });

  test('an absent block is a 404, also in a missing deal and in a deal without CARs', async () => {
    const firstLeaf = blockOf(0x55, FILES['video.mp4'].subarray(0, MiB));
    for (const deals of [car, SET.bytes.at(-1), (await dealOf(['text'])).bytes])
      expect(await serve(deals).statusOf(`/ipfs/${firstLeaf.cid}?format=raw`)).toBe(404);
  });

  test('a CAR that names no root still gives its blocks', async () => {
    const { cidsAt } = serve(carOf([a, b], []));
    for (const { cid } of [a, b]) expect(await cidsAt(`/ipfs/${cid}?format=car`)).toEqual([`${cid}`]);
  });

  test('a damaged block is never sent, and its neighbours are', async () => {
    const { get, statusOf, errors } = serve(flipped(car, Buffer.from(car).indexOf('bb')));
    expect(await statusOf(`/ipfs/${b.cid}?format=raw`)).toBe(500);
    expect(await statusOf(`/ipfs/${c.cid}?format=raw`)).toBe(200);
    const sent = await bytesBeforeFailure(await get(`/ipfs/${top.cid}?format=car`));
    expect(sent.includes(Buffer.concat([b.cid.bytes, Buffer.from('cb')]))).toBe(false);
    expect(errors).toEqual(['BLOCK_MISMATCH', 'BLOCK_MISMATCH']);
  });

  test('a file name stays text in its header, and a known CAR is not sent again', async () => {
    const { get, statusOf } = serve(car);
    const { headers } = await get(`/ipfs/${top.cid}?format=car&filename=%22%0D%0Aé`);
    expect(headers.get('content-disposition')).toBe(
      `attachment; filename="____"; filename*=UTF-8''%22%0D%0A%C3%A9`,
    );
    const condition = { 'if-none-match': headers.get('etag') };
    expect(await statusOf(`/ipfs/${top.cid}?format=car`, condition)).toBe(304);
    expect(await statusOf(`/ipfs/${top.cid}?format=car&dag-scope=block`, condition)).toBe(200);
  });

  test('other paths are left to the files', async () => {
    for (const path of ['/', '/ipfs/index.html', '/ipfs/notes/a', '/piece/cake'])
      expect(await createProviderRoute(car)(new Request(`http://localhost${path}`))).toBeUndefined();
  });
});

describe('exportCar', () => {
  test('writes a split set as one CAR that ipfs-car unpacks', async () => {
    const sink = createMemorySink();
    const { roots, size } = await exportCar(SET.bytes, sink);
    const bytes = new Uint8Array(await sink.blob().arrayBuffer());
    expect([`${roots}`, size]).toEqual([`${SET.root}`, bytes.length]);
    const cwd = scratchDirectory({ 'a.car': bytes });
    expect(await ipfsCar(['unpack', 'a.car', '--output', 'out'], cwd)).toMatchObject({ status: 0 });
    for (const [name, content] of Object.entries(FILES))
      expect(sha256Hex(readFileSync(join(cwd, 'out', name))), name).toBe(sha256Hex(content));
  });

  test('names every root of a deal of unrelated CARs', async () => {
    const blocks = ['one', 'two'].map(rawBlock);
    const sink = createMemorySink();
    await exportCar((await dealOf(blocks.map((block) => carOf([block])))).bytes, sink);
    const roots = blocks.map(({ cid }) => cid);
    expect(new Uint8Array(await sink.blob().arrayBuffer())).toEqual(carOf(blocks, roots));
  });

  test('fails if a deal is missing or a block is damaged', async () => {
    await expect(exportCar(SET.bytes.slice(1), () => {})).rejects.toMatchObject({ code: 'MISSING_DEAL' });
    const damaged = SET.bytes.with(0, flipped(SET.bytes[0], MiB));
    await expect(exportCar(damaged, () => {})).rejects.toMatchObject({ code: 'BLOCK_MISMATCH' });
  });
});

describe('a download that is stopped and taken up again', () => {
  /** Takes only `step()` bytes from each read, as a server does that is short of memory. */
  function inSteps(step) {
    const counts = { reads: 0 };
    async function* chunks(read, { offset, length = Number.POSITIVE_INFINITY }) {
      for (let position = offset, start = -1; position > start && position < offset + length; ) {
        start = position;
        const end = Math.min(offset + length, start + step());
        counts.reads++;
        for await (const chunk of read({ offset: start, length: end - start, reuseBuffers: true })) {
          const piece = chunk.slice(0, end - position);
          position += piece.length;
          yield piece;
          if (position === end) break;
        }
      }
    }
    return { counts, download: (...args) => toReadableStream(chunks(...args)) };
  }

  test('gives the same bytes on every route', async () => {
    const deals = SET.bytes;
    const steps = new Uint16Array(seededBytes(2 ** 12).buffer);
    let next = 0;
    const { counts, download } = inSteps(() => 1 + 9 * steps[next++ % steps.length]);
    const [whole, stopped] = [serve(deals), serve(deals, download)];
    const [, , leaf] = await whole.cidsAt(`/ipfs/${SET.root}/video.mp4?format=car`);
    const piece = pieceCidV1(await computePiece(deals[0]));
    for (const path of [`/ipfs/${SET.root}?format=car`, `/ipfs/${leaf}?format=raw`, `/piece/${piece}`]) {
      counts.reads = 0;
      const expected = await whole.bytesAt(path);
      expect(expected.length).toBeGreaterThanOrEqual(MiB);
      expect(sha256Hex(await stopped.bytesAt(path))).toBe(sha256Hex(expected));
      expect(counts.reads).toBeGreaterThan(2);
    }
  });

  test('at every byte of a CAR, where links name their blocks by shorter CIDs than the stored ones', async () => {
    const leaves = ['one', 'two'].map((text) =>
      nodeBlock({ type: 'file', data: new TextEncoder().encode(text) }),
    );
    const root = fileBlock(
      leaves.map((leaf) => ({ ...leaf, cid: leaf.cid.toV0() })),
      3,
    );
    const car = carOf([...leaves, root]);
    const path = `/ipfs/${root.cid}?format=car`;
    expect(await serve(car).cidsAt(path)).toHaveLength(3);
    expect(await serve(car, inSteps(() => 1).download).bytesAt(path)).toEqual(await serve(car).bytesAt(path));
  });
});

test('/piece goes on with another copy of a deal where one is damaged', async () => {
  const { deal, bytes } = await dealOf([seededBytes(5000), seededBytes(70_000)]);
  const copies = deal.pieces.map((piece) => flipped(bytes, startOf(piece) + 10));
  const { bytesAt, errors } = serve([...copies, copies[0]]);
  expect(sha256Hex(await bytesAt(`/piece/${pieceCidV1(deal)}`))).toBe(sha256Hex(bytes));
  expect(errors).toEqual([]);
});
