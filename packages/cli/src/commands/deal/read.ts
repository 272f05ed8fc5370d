/** `deal list`, `deal prove` and `deal extract`. @module */
import {
  type DealListing,
  encodeProof,
  isSamePiece,
  listSegments,
  type PieceReference,
  type ProofFormat,
  parsePieceCid,
  pieceCid,
  pieceCidV1,
  type ReadDealOptions,
  readPiece,
  type ScannedDeal,
  type Segment,
  scanDeal,
} from '@x/data-segment';
import { type ByteSource, StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { hashOptions, summarise } from '../piece.ts';
import { openDeal, parseReference } from './open.ts';

interface DealFlags extends ReadDealOptions {
  readonly threads?: number;
  readonly timeout?: number;
  readonly deal?: string;
}

interface ProveFlags extends DealFlags, OutputFlags {
  readonly format: ProofFormat;
  readonly dealId?: bigint;
  readonly provider?: bigint;
  readonly requestId?: bigint;
}

export async function list(
  context: Context,
  deal: string,
  flags: DealFlags & { verify: boolean },
): Promise<Report> {
  const { mismatch, cars, ...listing } = await withDeal(context, deal, flags, async (source, options) => {
    const listing = await listChecked(source, options);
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
  const bad = segments.filter(isBad).length;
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
        ? [`no index: this is a plain piece of ${formatSize(listing.size)}`]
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

export async function prove(
  context: Context,
  deal: string,
  piece: string,
  flags: ProveFlags,
): Promise<Report> {
  const wanted = parseWanted(piece);
  const { dealId, provider, requestId, format, output } = flags;
  const json = await writeOutput(flags, async (sink) => {
    const scanned = await withDeal(context, deal, flags, scanDeal);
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
  const damaged = scanned.segments.find(isBad);
  if (damaged !== undefined) {
    const { slot, verdict } = damaged;
    const message = `slot ${slot} is damaged (${verdict}), so a proof from these bytes would be for another deal than the original`;
    throw new StowageError('BAD_SEGMENT', message, { details: { slot, verdict, hint } });
  }
  if (!scanned.matchesIndex)
    context.warn(`the deal holds data that its index does not name, which may be damage; ${hint}`);
}

export async function extract(
  context: Context,
  deal: string,
  piece: string,
  flags: DealFlags & OutputFlags & { length?: number },
): Promise<Report> {
  const wanted = parseWanted(piece);
  const found = await writeOutput(flags, (sink) =>
    withDeal(context, deal, flags, (source, options) =>
      readPiece(source, wanted, sink, { ...options, payloadSize: flags.length, reuseBuffers: true }),
    ),
  );
  const { slot, offset, payloadSize } = found;
  const isExact =
    flags.length !== undefined || (typeof wanted !== 'number' && wanted.payloadSize !== undefined);
  const tail = isExact ? '' : ', with its zero tail; a v2 CID or --length gives the exact file';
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

function withDeal<Flags extends DealFlags, T>(
  context: Context,
  deal: string,
  flags: Flags,
  read: (source: ByteSource, options: Flags) => Promise<T>,
): Promise<T> {
  const expected = flags.deal === undefined ? undefined : parseReference(flags.deal, flags.size);
  return openDeal(deal, flags, (source) =>
    read(source, { ...flags, ...hashOptions(context, flags), expected }),
  );
}

function parseWanted(text: string): number | PieceReference {
  return /^\d+$/.test(text.trim()) ? Number(text) : parsePieceCid(text);
}

function isBad({ verdict }: Segment): boolean {
  return !['ok', 'duplicate', 'unverified'].includes(verdict);
}
