import { verifyFiles } from '@x/primitives/files';
import { coded, flipByteOf, seededBytes, testFiles } from '@x/testing';
import { expect, test } from 'vitest';
import { openFiles } from '../src/files.ts';
import { pieceCid, pieceCidV1, writeDeal } from '../src/index.ts';

async function dealOf(payloads) {
  const chunks = [];
  const deal = await writeDeal(payloads, (chunk) => chunks.push(chunk));
  return { deal, bytes: Buffer.concat(chunks), names: deal.pieces.map((piece) => `${pieceCidV1(piece)}`) };
}
const bytesOf = async (stream) => Buffer.from(await new Response(stream).arrayBuffer());

testFiles('a deal of bare pieces', async (files) => {
  const { deal, bytes, names } = await dealOf(files);
  return {
    names,
    open: () => openFiles(bytes, { pieces: deal.pieces }),
    damage: () => flipByteOf(files[0].content, bytes),
  };
});

test('a piece of unknown length comes with its zeros, and only a CID makes the index trusted', async () => {
  const { deal, bytes, names } = await dealOf(['first', 'second']);
  const files = await openFiles(bytes);
  expect([files.trust, files.id]).toEqual(['index', undefined]);
  expect(await bytesOf(files.read(names[1]))).toEqual(Buffer.concat([Buffer.from('second')], 127));
  expect(await openFiles(bytes, { expected: { root: deal.root } })).toMatchObject({
    trust: 'identifier',
    id: `${pieceCid(deal)}`,
  });
  await expect(openFiles(bytes, { expected: (await dealOf(['first', 'other'])).deal })).rejects.toThrow(
    coded('DEAL_MISMATCH'),
  );
});

test('a damaged entry is a file that cannot be read, and a plain piece has no files', async () => {
  const { deal, bytes, names } = await dealOf(['first', 'second']);
  bytes[(deal.index.offset / 128) * 127] ^= 1;
  const files = await openFiles(bytes);
  await expect(bytesOf(files.read('slot-0'))).rejects.toThrow(coded('BAD_SEGMENT', /bad-checksum/));
  expect([await files.stat(names[0]), (await files.stat(names[1])).size]).toEqual([undefined, 127]);
  await expect(openFiles(seededBytes(508))).rejects.toThrow(coded('NO_INDEX'));
});

test('a range of a piece that is too large to keep is read again from its place in the deal', async () => {
  const large = seededBytes(17 * 2 ** 20);
  const { bytes, names } = await dealOf(['first', large]);
  const range = (await openFiles(bytes)).read(names[1], { offset: 9_000_000, length: 50 });
  expect(await bytesOf(range)).toEqual(Buffer.from(large.subarray(9_000_000, 9_000_050)));
});

test('a second copy of a piece is a file of its own, so damage to either copy shows and the other is read', async () => {
  const { bytes, names } = await dealOf(['twice', 'twice']);
  for (const [offset, damaged, intact] of [
    [127, 'slot-1', names[0]],
    [0, names[0], 'slot-1'],
  ]) {
    const copy = Buffer.from(bytes);
    copy[offset] ^= 1;
    const files = await openFiles(copy);
    expect((await verifyFiles(files)).failed.map(({ name }) => name)).toEqual([damaged]);
    expect(await bytesOf(files.read(intact))).toEqual(Buffer.concat([Buffer.from('twice')], 127));
  }
});
