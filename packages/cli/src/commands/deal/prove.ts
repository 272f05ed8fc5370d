/** `deal prove`. @module */
import { encodeProof, type ProofFormat, pieceCid, type ScannedDeal, scanDeal } from '@x/data-segment';
import { StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { fields } from '../../shell/format.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { summarise } from '../piece-summary.ts';
import { isDamaged } from './list.ts';
import { type DealFlags, readDeal } from './open.ts';
import { parseSlotOrCid } from './piece-arguments.ts';

interface ProveFlags extends DealFlags, OutputFlags {
  readonly format: ProofFormat;
  readonly dealId?: bigint;
  readonly provider?: bigint;
  readonly requestId?: bigint;
}

export async function prove(
  context: Context,
  deal: string,
  piece: string,
  flags: ProveFlags,
): Promise<Report> {
  const wanted = parseSlotOrCid(piece);
  const { dealId, provider, requestId, format, output } = flags;
  const json = await writeOutput(flags, async (sink) => {
    const scanned = await readDeal(context, deal, flags, scanDeal);
    const { segment, proof } = scanned.prove(wanted);
    if (flags.deal === undefined) checkUndamaged(context, scanned);
    await sink(encodeProof({ proof, piece: segment, dealId, provider, requestId }, format));
    return {
      deal: summarise(scanned),
      piece: summarise(segment),
      slot: segment.slot,
      offset: segment.offset,
      format,
    };
  });
  const text = () =>
    fields({
      piece: json.piece.cidV1,
      slot: json.slot,
      deal: json.deal.cid,
      written: `${output} (${format})`,
    });
  return { json, text };
}

/** Damage anywhere changes the root, so the proof would lead to a deal that nobody stores. */
function checkUndamaged(context: Context, scanned: ScannedDeal): void {
  const hint = `if ${pieceCid(scanned)} is the deal that you mean, confirm it with --deal`;
  const damaged = scanned.segments.find(isDamaged);
  if (damaged !== undefined) {
    const { slot, verdict } = damaged;
    const message = `slot ${slot} is damaged (${verdict}), so a proof from these bytes would not lead to the original deal`;
    throw new StowageError('BAD_SEGMENT', message, { details: { slot, verdict, hint } });
  }
  if (!scanned.matchesIndex)
    context.warn(`the deal holds data that its index does not name, which may be damage; ${hint}`);
}
