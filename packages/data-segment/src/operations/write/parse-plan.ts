/** Gets a deal back from its saved plan, so that its proofs can be made without its bytes. @module */
import { type BackendOptions, type Field, StowageError } from '@x/primitives';
import type { Deal } from '../../format/aggregate.ts';
import type { DealSizeLimit } from '../../format/layout.ts';
import type { PieceReference } from '../../format/piece.ts';
import { isSamePiece, pieceCidV1 } from '../../format/piece-cid.ts';
import { readCid, readPieceList } from '../../format/piece-lists/index.ts';
import { planList } from './file-deals.ts';

/** Options of {@link parsePlan}. */
export interface ParsePlanOptions extends DealSizeLimit, BackendOptions {
  /** The deal that the pieces must form. It also picks one deal from a plan for several. */
  readonly expected?: PieceReference | undefined;
}

/**
 * Reads the JSON of `deal plan` or `deal build`, or Storacha's manifest, and checks that its pieces form the deal
 * that it names. With `expected`, it also takes any other list of the deal's pieces, in the order of their slots.
 * @throws {StowageError} `INVALID_PIECE_LIST`, `DEAL_MISMATCH`, or `INVALID_ARGUMENT` when `expected` is needed.
 * @example
 * ```js
 * import { computePiece, encodeProof, parsePlan, pieceCid, planDeal } from '@x/data-segment';
 *
 * const piece = await computePiece('my file');
 * const saved = JSON.stringify({ cid: `${pieceCid(planDeal([piece]))}`, pieces: [{ cid: `${pieceCid(piece)}` }] });
 * const deal = parsePlan(saved);
 * const proofs = deal.pieces.map(({ slot }) => encodeProof({ proof: deal.prove(slot), dealId: 42n }));
 * console.log(proofs.length); // 1
 * ```
 */
export function parsePlan(saved: string | Uint8Array, options: ParsePlanOptions = {}): Deal {
  const { expected, maxSize, backend } = options;
  const list = readPieceList(saved, (plans) => choosePlan(plans, expected));
  if (list.deal === undefined && expected === undefined)
    needsDeal('the list does not name the deal that it forms');
  const deal = planList(list, { maxSize, backend, size: list.deal ? undefined : expected?.size });
  if (expected === undefined || isSamePiece(deal, expected)) return deal;
  const wanted = `${pieceCidV1(expected)}${expected.size === undefined ? '' : ` of size ${expected.size}`}`;
  const message = `expected deal ${wanted}, but the pieces form ${pieceCidV1(deal)} of size ${deal.size}`;
  throw new StowageError('DEAL_MISMATCH', message);
}

function choosePlan(plans: Field, expected: PieceReference | undefined): Field {
  const all = plans.list();
  if (all.length === 1) return all[0] as Field;
  if (expected === undefined) needsDeal(`the plan is for ${all.length} deals`);
  const chosen = all.find((plan) => isSamePiece(readCid(plan.get('cid')), expected));
  if (chosen !== undefined) return chosen;
  throw new StowageError(
    'DEAL_MISMATCH',
    `none of the plan's ${all.length} deals is ${pieceCidV1(expected)}`,
  );
}

function needsDeal(problem: string): never {
  const hint = 'give the PieceCID of the deal, with --deal or the option "expected"';
  throw new StowageError('INVALID_ARGUMENT', problem, { details: { hint } });
}
