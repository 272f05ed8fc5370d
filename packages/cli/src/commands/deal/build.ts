/** `deal build`. @module */
import { type Deal, writeDeal, writePlannedDeal } from '@x/data-segment';
import type { ByteSink } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import type { InputFile } from '../../shell/input-files.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { hashOptions } from '../piece-hashing.ts';
import { describeDeal } from './layout.ts';
import { planListed } from './listed-pieces.ts';
import { listPayloads, namingFiles } from './payloads.ts';
import { checkSizes, layoutOptions, type PlanFlags } from './plan.ts';
import { type ProofFlags, withProofs } from './proof-directory.ts';

export type BuildFlags = PlanFlags & OutputFlags & ProofFlags;

export async function build(context: Context, paths: string[], flags: BuildFlags): Promise<Report> {
  const given = await listPayloads(context, paths, {
    ...flags,
    outputs: [flags.output, flags.proofs, flags.pieces],
  });
  const planned =
    flags.pieces === undefined ? undefined : await planListed(context, flags.pieces, given, flags);
  const files = planned?.files ?? given;
  const options = { ...layoutOptions(flags), ...hashOptions(context, flags), reuseBuffers: true };

  async function write(sink: ByteSink): Promise<Deal> {
    if (planned === undefined) return writeDeal(files, sink, options);
    await writePlannedDeal(planned.deal, ({ input }) => (files[input] as InputFile).content, sink, options);
    return planned.deal;
  }

  const { deal, proofPaths } = await namingFiles(files, () => {
    if (planned === undefined) checkSizes(files, flags);
    return withProofs(flags, files.length, (writeProofs) =>
      writeOutput(flags, async (sink) => {
        const deal = await write(sink);
        return { deal, proofPaths: await writeProofs(deal) };
      }),
    );
  });
  return describeDeal(deal, files, { output: flags.output, proofPaths });
}
