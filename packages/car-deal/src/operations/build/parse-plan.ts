/** Gets a deal back from its saved plan, so that its proofs can be made without its bytes. @module */
import {
  type Deal,
  isSamePiece,
  type LayoutOptions,
  type PieceList,
  type PieceReference,
  parsePieceCid,
  parsePieceList,
  pieceCidV1,
} from '@x/data-segment';
import { type BackendOptions, decodeText, Field, isStowageError, StowageError } from '@x/primitives';
import { planList } from './file-deals.ts';

/** Options of {@link parsePlan}. */
export interface ParsePlanOptions extends Pick<LayoutOptions, 'maxSize'>, BackendOptions {
  /** The deal that the pieces must form. It also picks one deal from a plan for several. */
  readonly expected?: PieceReference | undefined;
}

/**
 * Reads the JSON of `deal plan` or `deal build`, or Storacha's manifest, and checks that its pieces form the deal
 * that it names. With `expected`, it also takes any other list of the deal's pieces, in the order of their slots.
 * @throws {StowageError} `INVALID_PIECE_LIST`, `INVALID_CID`, `DEAL_MISMATCH`, or `INVALID_ARGUMENT` when `expected` is needed.
 * @example
 * ```js
 * import { parsePlan } from '@x/car-deal/build';
 * import { computePiece, encodeProof, pieceCid, planDeal } from '@x/data-segment';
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
  const list = readList(saved, expected);
  if (list.deal === undefined && expected === undefined)
    needsDeal('the list does not name the deal that it forms');
  const deal = planList(list, { maxSize, backend, size: list.deal ? undefined : expected?.size });
  if (expected === undefined || isSamePiece(deal, expected)) return deal;
  const wanted = `${pieceCidV1(expected)}${expected.size === undefined ? '' : ` of size ${expected.size}`}`;
  const message = `expected deal ${wanted}, but the pieces form ${pieceCidV1(deal)} of size ${deal.size}`;
  throw new StowageError('DEAL_MISMATCH', message);
}

function readList(saved: string | Uint8Array, expected: PieceReference | undefined): PieceList {
  try {
    return parsePieceList(saved);
  } catch (error) {
    if (!isStowageError(error) || error.details.reason !== 'several-deals') throw error;
    const plans = Field.parseJson(decodeText(saved), error.code, 'the piece list').get('deals').list();
    return parsePieceList(JSON.stringify(choosePlan(plans, expected).value));
  }
}

function choosePlan(all: readonly Field[], expected: PieceReference | undefined): Field {
  if (all.length === 1) return all[0] as Field;
  if (expected === undefined) needsDeal(`the plan is for ${all.length} deals`);
  const chosen = all.find((plan) => isSamePiece(parsePieceCid(plan.get('cid').string()), expected));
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
