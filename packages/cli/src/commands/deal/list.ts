/** `deal list`. @module */
import {
  type DealListing,
  isSamePiece,
  listSegments,
  pieceCidV1,
  type ReadDealOptions,
  type Segment,
  scanDeal,
} from '@x/data-segment';
import { type ByteSource, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { count, formatSize, table } from '../../shell/format.ts';
import { type DealFlags, readDeal } from './open.ts';

export interface ListFlags extends DealFlags {
  readonly verify: boolean;
}

export async function list(context: Context, deal: string, flags: ListFlags): Promise<Report> {
  const { mismatch, cars, ...listing } = await readDeal(context, deal, flags, async (source, options) => {
    const listing = await listChecked(source, { ...options, verify: flags.verify });
    // With --no-verify, nothing but the index is read.
    if (!flags.verify) return { ...listing, cars: [] };
    return {
      ...listing,
      cars: await (await import('@x/car-deal')).identifySegments(source, listing.segments),
    };
  });
  const segments = listing.segments.map((segment, i) => ({
    ...segment,
    cidV1: pieceCidV1(segment).toString(),
    isCar: flags.verify ? cars[i] !== undefined : undefined,
    car: cars[i] && { ...cars[i], roots: cars[i].roots.map(String) },
  }));
  const part = cars[0]?.part;
  const partLines =
    part && part.count > 1 ? ['', `This is deal ${part.number} of ${part.count} of a folder.`] : [];
  const bad = segments.filter(isDamaged).length;
  const rows = () =>
    segments.map((row) => [
      row.slot,
      row.offset,
      formatSize(row.size),
      row.cidV1,
      row.verdict,
      row.car ? `CARv${row.car.version}` : '',
    ]);
  return {
    json: { ...listing, segments },
    text: () =>
      segments.length === 0
        ? [`no index: this is not a deal but a plain piece of ${formatSize(listing.size)}`]
        : [
            ...table(
              ['>slot', '>offset', '>size', 'piece', 'verdict', cars.some(Boolean) ? 'format' : ''],
              rows(),
            ),
            ...partLines,
          ],
    failure:
      mismatch ??
      (bad === 0
        ? undefined
        : { code: 'BAD_SEGMENT', message: `${bad} of ${count(segments.length, 'segment')} failed` }),
  };
}

/** With `--deal`, every byte is checked. The slots are listed even then, as they show where the damage is. */
async function listChecked(
  source: ByteSource,
  options: ReadDealOptions & { readonly verify: boolean },
): Promise<DealListing & { mismatch?: StowageError }> {
  const { expected, verify } = options;
  if (expected === undefined || !verify) return listSegments(source, options);
  const scanned = await scanDeal(source, {
    ...options,
    size: expected.size ?? options.size,
    expected: undefined,
  });
  const listing = { size: scanned.size, hasIndex: scanned.hasIndex, segments: scanned.segments };
  if (isSamePiece(scanned, expected)) return listing;
  const message = `expected deal ${pieceCidV1(expected)}, the bytes are ${pieceCidV1(scanned)}`;
  return { ...listing, mismatch: new StowageError('DEAL_MISMATCH', message) };
}

export function isDamaged({ verdict }: Segment): boolean {
  return !['ok', 'duplicate', 'unverified'].includes(verdict);
}
