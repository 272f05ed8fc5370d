/** `deal prove-all`, which reads a saved plan and not the deal. @module */

import { type ParsePlanOptions, parsePlan, writeProofFiles } from '@x/car-deal/build';
import type { ProofEnvelope, ProofFormat } from '@x/data-segment';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields } from '../../shell/format.ts';
import { inputPaths } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { summarise } from '../piece-summary.ts';
import { readSavedList } from './build.ts';
import { parseReference } from './piece-arguments.ts';

interface Flags
  extends OutputFlags,
    Pick<ProofEnvelope, 'dealId' | 'provider'>,
    Pick<ParsePlanOptions, 'maxSize'> {
  readonly deal?: string;
  readonly size?: number;
  readonly format: ProofFormat;
}

export async function proveAll(_: Context, path: string, flags: Flags): Promise<Report> {
  const { output, format, dealId, provider, maxSize } = flags;
  if (output === '-') throw usageError('-o needs a directory, as each proof is a file of its own');
  if (flags.size !== undefined && flags.deal === undefined) throw usageError('--size needs --deal');
  const expected = flags.deal === undefined ? undefined : parseReference(flags.deal, flags.size);
  const deal = parsePlan(await readSavedList(path), { expected, maxSize });
  const options = { format, overwrite: flags.force, pieceCount: deal.pieces.length, inputs: inputPaths };
  const proofs = await writeProofFiles(
    output,
    (writeProofs) => writeProofs(deal, { dealId, provider }),
    options,
  );
  const json = { deal: summarise(deal), dealId, format, proofs };
  const written = `${output} (${count(proofs.length, 'proof')}, ${format})`;
  return { json, text: () => fields({ deal: json.deal.cid, 'deal id': dealId, written }) };
}
