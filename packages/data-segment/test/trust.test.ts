import { join } from 'node:path';
import { SparseTree } from '@x/merkle';
import { StowageError } from '@x/primitives';
import { withFileSource, writeFileAtomic } from '@x/primitives/node';
import { coded, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { createPiecePool } from '../src/adapters/node/index.ts';
import {
  claimedInclusion,
  computePiece,
  encodeIndexEntry,
  listSegments,
  planDeal,
  readPiece,
  treeHasher,
  verifyProofs,
  writeDeal,
} from '../src/index.ts';

const piece = await computePiece('mine');

test('a deal of the right size but with other pieces is not the expected one', async () => {
  const chunks = [];
  await writeDeal(['theirs'], (chunk) => chunks.push(chunk));
  const [bytes, expected] = [Buffer.concat(chunks), planDeal([piece])];
  await expect(listSegments(bytes, { expected, verify: false })).rejects.toThrow(coded('DEAL_MISMATCH'));
  await expect(readPiece(bytes, 0, () => {}, { expected })).rejects.toThrow(coded('DEAL_MISMATCH'));
});

test('a piece that starts where the index starts is refused, although both paths agree', () => {
  const tree = new SparseTree(treeHasher(), 4);
  const entry = encodeIndexEntry({ ...piece, offset: 256 });
  tree.set(2, 2, piece.root);
  tree.setRun(0, 12, entry);
  const proof = { subtree: tree.prove(2, 2), index: tree.prove(1, 6) };
  expect(() => claimedInclusion(proof, piece)).toThrow(coded('INVALID_PROOF', /past the index/));
});

test('a hole after a payload is checked, but not written', async () => {
  const path = join(scratchDirectory(), 'sparse.deal');
  const pool = createPiecePool();
  const deal = await writeFileAtomic(path, (sink) => writeDeal([Buffer.alloc(9e6, 1)], sink, { pool }));
  let written = 0;
  const count = ({ length }) => {
    written += length;
  };
  await withFileSource(path, (source) => readPiece(source, deal.pieces[0], count, { pool }));
  await pool.close();
  expect(written).toBe(9e6);
});

test.each([
  [['expired', 'pending', 'active'], 2n],
  [['expired', 'no answer', 'slashed'], 1n],
  [['expired', 'slashed'], 0n],
])('of proofs whose deals are %j, the best is chosen', async (statuses, best) => {
  const proofs = statuses.map((_, i) => ({ proof: planDeal([piece]).prove(0), dealId: BigInt(i) }));
  async function checkChain(_, { dealId }) {
    if (statuses[dealId] === 'no answer') throw new StowageError('RPC_ERROR', 'no answer');
    return { status: statuses[dealId] };
  }
  expect((await verifyProofs({ format: 'lighthouse', proofs }, piece, { checkChain })).envelope.dealId).toBe(
    best,
  );
});
