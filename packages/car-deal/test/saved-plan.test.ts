import { readFileSync } from 'node:fs';
import { Aggregate, Piece } from '@web3-storage/data-segment';
import { parsePieceCid, pieceCid, pieceCidV1 } from '@x/data-segment';
import { coded, hex, savedForms } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { aggregate, dealOf, toPiece, toProof, vectors } from '../../data-segment/test/support/vectors.ts';
import { parsePlan } from '../src/adapters/node/build.ts';

const fixture = (name) => readFileSync(new URL(`fixtures/plans-v1/${name}.json`, import.meta.url), 'utf8');
const plan = JSON.parse(fixture('plan'));
const changed = (changes) => JSON.stringify({ ...plan, ...changes });

describe.each(['plan', 'build', 'build-car', 'plan-split', 'build-car-split', 'versioned'])(
  'the frozen %s.json',
  (name) => {
    test('gives the deals and proofs that the peer package makes of its pieces', () => {
      const saved = JSON.parse(fixture(name));
      for (const { cid, size, pieces } of saved.deals ?? [saved]) {
        const deal = parsePlan(fixture(name), { expected: saved.deals && parsePieceCid(cid) });
        const theirs = pieces.map((piece) => Piece.fromString(piece.cid));
        const peer = Aggregate.build({ pieces: theirs, size: BigInt(size) });
        expect([`${pieceCid(deal)}`, `${peer.link}`, deal.pieces.length]).toEqual([cid, cid, pieces.length]);
        for (const [slot, { link }] of theirs.entries()) {
          const paths = peer.resolveProof(link).ok.map(([index, path]) => [Number(index), path.map(hex)]);
          const { subtree, index } = deal.prove(slot);
          expect([subtree, index].map(({ index, path }) => [index, path.map(hex)])).toEqual(paths);
        }
      }
    });
  },
);

test.each(vectors.largeAggregates.cases)('the plan of a deal of $name gives Go’s proofs', (vector) => {
  const pieces = vector.pieces.map((piece) => ({ cid: `${pieceCid(toPiece(piece))}` }));
  const deal = parsePlan(JSON.stringify({ cid: vector.v2, pieces }));
  for (const proof of vector.proofs) expect(deal.prove(proof.slot)).toEqual(toProof(proof));
});

test('a plan reads the same however it was saved', () => {
  for (const [, saved] of savedForms(JSON.stringify(plan, null, 2)))
    expect(`${pieceCid(parsePlan(saved))}`).toBe(plan.cid);
});

test('a plan with a line before it is refused for that reason', () => {
  expect(() => parsePlan(`// deal 42\n${fixture('plan')}`)).toThrow(
    coded('INVALID_PIECE_LIST', /text before it/),
  );
});

test.each([
  ['a piece left out', { pieces: plan.pieces.slice(1) }, 'DEAL_MISMATCH'],
  ['another order', { pieces: plan.pieces.toReversed() }, 'DEAL_MISMATCH'],
  ['no pieces', { pieces: [] }, 'INVALID_PIECE_LIST'],
  ['a damaged CID', { cid: plan.cid.slice(0, -1) }, 'INVALID_PIECE_LIST'],
  ['a later version', { format: 'stowage-deal-plan', version: 2, pieces: undefined }, 'UNSUPPORTED_VERSION'],
])('a plan with %s is refused', (_, changes, code) => {
  expect(() => parsePlan(changed(changes))).toThrow(coded(code));
});

test.each(['plan', 'plan-split'])('%s.json is refused when another deal is expected', (name) => {
  const expected = dealOf(aggregate('gaps'));
  expect(() => parsePlan(fixture(name), { expected })).toThrow(coded('DEAL_MISMATCH'));
});

test('a plan for several deals needs the deal, unless it has only one', () => {
  expect(() => parsePlan(fixture('plan-split'))).toThrow(coded('INVALID_ARGUMENT', /2 deals/));
  expect(`${pieceCid(parsePlan(JSON.stringify({ deals: [plan] })))}`).toBe(plan.cid);
});

test('a bare list of pieces is taken only with the deal that it must form', () => {
  const list = plan.pieces.map(({ cid }) => cid).join('\n');
  expect(() => parsePlan(list)).toThrow(coded('INVALID_ARGUMENT', /does not name the deal/));
  expect(`${pieceCidV1(parsePlan(list, { expected: parsePieceCid(plan.cid) }))}`).toBe(plan.cidV1);
  // The deal is larger than its pieces need, which a v1 CID does not tell.
  expect(() => parsePlan(list, { expected: parsePieceCid(plan.cidV1) })).toThrow(coded('DEAL_MISMATCH'));
});
