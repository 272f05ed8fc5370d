import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles } from '@x/primitives/node';
import { scratchDirectory, seededBytes, unhex } from '@x/testing';
import { expect, test } from 'vitest';
import { createPiecePool } from '../src/adapters/node/index.ts';
import {
  computePiece,
  computePieces,
  inspectPayload,
  planDeal,
  writeDeal,
  writePlannedDeal,
} from '../src/index.ts';

const BYTES = seededBytes(70_000);
const drop = () => {};

test.each([
  ['a listed file', async () => (await listFiles(scratchDirectory({ a: BYTES })))[0]],
  ['a named file without a size', () => ({ name: 'a', content: BYTES })],
  ['a DOM File', () => new File([BYTES], 'a')],
  ['an ArrayBuffer', () => BYTES.slice().buffer],
  ['a Response', () => new Response(BYTES)],
  ['a named Response', () => ({ name: 'a', content: new Response(BYTES) })],
])('every call that reads payloads takes %s', async (_, input) => {
  const piece = await computePiece(BYTES);
  const deal = planDeal([piece]);
  expect(await computePiece(await input())).toEqual(piece);
  expect(await computePiece(await input(), { pool: createPiecePool() })).toEqual(piece);
  expect(await computePieces([await input()])).toEqual([piece]);
  expect((await inspectPayload(await input())).kind).toBe('other');
  expect((await writeDeal(await input(), drop)).root).toEqual(deal.root);
  await writePlannedDeal(deal, input, drop);
});

/** A CAR without roots, up to the start of its one block, which has 6 MiB. */
const CAR_START = unhex(`11a265726f6f7473806776657273696f6e01a4808003015512${'20'.padEnd(66, '1')}`);
const CAR_SIZE = CAR_START.length + 6 * 2 ** 20;

async function writeSparse(start, size) {
  const path = join(scratchDirectory(), 'sparse.car');
  const file = openSync(path, 'w');
  writeSync(file, start);
  ftruncateSync(file, size);
  closeSync(file);
  return writeDeal(await listFiles(path), drop, { pool: createPiecePool() });
}

test.each([
  [CAR_SIZE, []],
  [CAR_SIZE - 1, ['damaged-car']],
  [CAR_SIZE + 2 ** 23, ['bytes-after-car']],
])('the hole in a sparse CAR of %d bytes counts towards its length', async (size, warnings) => {
  const deal = await writeSparse(CAR_START, size);
  expect(deal.warnings.map(({ code }) => code)).toEqual([...warnings, 'piece-count']);
});

test('zeros that are not scanned still count, so a CARv2 whose last block is a hole is whole', async () => {
  const header = Buffer.alloc(40);
  header.writeBigUInt64LE(51n, 16);
  header.writeBigUInt64LE(BigInt(CAR_SIZE), 24);
  const start = Buffer.concat([unhex('0aa16776657273696f6e02'), header, CAR_START]);
  const faultAfter = async (zeros) => (await writeSparse(start, start.length + zeros)).pieces[0].format.fault;
  expect([await faultAfter(6 * 2 ** 20), await faultAfter(6 * 2 ** 20 - 1)]).toEqual([undefined, 'damaged']);
});
