/** `deal extract`. @module */
import { pieceCid, readPiece } from '@x/data-segment';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields } from '../../shell/format.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { summarise } from '../piece-summary.ts';
import { type DealFlags, readDeal } from './open.ts';
import { parseSlotOrCid } from './piece-arguments.ts';

export interface ExtractFlags extends DealFlags, OutputFlags {
  readonly length?: number;
}

export async function extract(
  context: Context,
  deal: string,
  piece: string,
  flags: ExtractFlags,
): Promise<Report> {
  const wanted = parseSlotOrCid(piece);
  const found = await writeOutput(flags, (sink) =>
    readDeal(context, deal, flags, (source, options) =>
      readPiece(source, wanted, sink, { ...options, payloadSize: flags.length, reuseBuffers: true }),
    ),
  );
  const { slot, offset, payloadSize } = found;
  const isExact =
    flags.length !== undefined || (typeof wanted !== 'number' && wanted.payloadSize !== undefined);
  const tail = isExact ? '' : ', including the zeros that pad it; a v2 CID or --length gives the exact file';
  return {
    json: { ...summarise(found), slot, offset, payloadSize },
    text: () =>
      fields({
        piece: pieceCid(found).toString(),
        verified:
          typeof wanted === 'number' && flags.deal === undefined
            ? "against the deal's own index"
            : 'against the CID given',
        written: `${flags.output} (${count(payloadSize, 'byte')}${tail})`,
      }),
  };
}
