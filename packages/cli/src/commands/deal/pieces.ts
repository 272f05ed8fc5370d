/** `deal list`, `deal extract` and `deal prove`, which read the pieces of one deal. @module */
import { identifySegments } from '@x/car-deal';
import {
  type DealListing,
  encodeProof,
  isSamePiece,
  listSegments,
  type ProofEnvelope,
  type ProofFormat,
  pieceCid,
  pieceCidV1,
  type ReadDealOptions,
  readPiece,
  type ScannedDeal,
  type Segment,
  scanDeal,
} from '@x/data-segment';
import { type ByteSource, isStowageError, StowageError, withDetails } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import type { Failure } from '../../shell/exit.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { httpOptions, isUrl, withSource } from '../../shell/input.ts';
import type { OutputFlags } from '../../shell/options.ts';
import { writeOutput } from '../../shell/output.ts';
import { type HashFlags, hashOptions } from '../piece-hashing.ts';
import { summarise } from '../piece-summary.ts';
import { parseReference, parseSlotOrCid } from './piece-arguments.ts';

export interface DealFlags extends HashFlags, Pick<ReadDealOptions, 'size' | 'maxSize'> {
  /** The CID to check the deal against. Default: the one in a `/piece/CID` URL. */
  readonly deal?: string | undefined;
  readonly timeout?: number | undefined;
}

export type ListFlags = DealFlags & { readonly verify: boolean; readonly names?: boolean };
export type ExtractFlags = DealFlags & OutputFlags & { readonly length?: number };
type ProveFlags = DealFlags &
  OutputFlags &
  Omit<ProofEnvelope, 'proof' | 'deal'> & { readonly format: ProofFormat };

/** Opens a deal, and gives `read` the library options that the flags stand for. */
async function readDeal<T>(
  context: Context,
  argument: string,
  flags: DealFlags,
  read: (source: ByteSource, options: ReadDealOptions) => Promise<T>,
): Promise<T> {
  const { size, maxSize } = flags;
  const expected = flags.deal === undefined ? undefined : parseReference(flags.deal, size);
  const options = { ...hashOptions(context, flags), size, maxSize, expected };
  if (!isUrl(argument)) return withSource(argument, flags, (source) => read(source, options));
  const { openDealUrl } = await import('@x/data-segment/http');
  const source = await openDealUrl(argument, { ...httpOptions(flags), dealSize: size });
  return read(source, { ...options, expected: expected ?? source.piece });
}

export function list(context: Context, deal: string, flags: ListFlags): Promise<Report> {
  const { verify } = flags;
  return readDeal(context, deal, flags, async (source, options) => {
    const { size, hasIndex, failure, ...listing } = await listChecked(source, options, verify).catch(
      (error) => suggestNames(error, source),
    );
    // With --no-verify, nothing but the index is read.
    const cars = verify ? await identifySegments(source, listing.segments) : [];
    const segments = listing.segments.map((segment, i) => ({
      ...segment,
      cidV1: pieceCidV1(segment).toString(),
      isCar: verify ? cars[i] !== undefined : undefined,
      car: cars[i] && { ...cars[i], roots: cars[i].roots.map(String) },
    }));

    function text(): string[] {
      if (segments.length === 0)
        return [`no index: this is not a deal but a plain piece of ${formatSize(size)}`];
      const rows = segments.map(({ slot, offset, size, cidV1, verdict, car }) => {
        return [slot, offset, formatSize(size), cidV1, verdict, car ? `CARv${car.version}` : ''];
      });
      const lines = table(
        ['>slot', '>offset', '>size', 'piece', 'verdict', cars.some(Boolean) ? 'format' : ''],
        rows,
      );
      const part = cars[0]?.part;
      if (part && part.count > 1) lines.push('', `This is deal ${part.number} of ${part.count} of a folder.`);
      return lines;
    }

    const message = `${segments.filter(isDamaged).length} of ${count(segments.length, 'segment')} failed`;
    const damage = segments.some(isDamaged) ? { code: 'BAD_SEGMENT', message } : undefined;
    return { json: { size, hasIndex, segments }, text, failure: failure ?? damage };
  });
}

/** A plain CAR has no slots to list, and is not truncated. */
async function suggestNames(error: unknown, source: ByteSource): Promise<never> {
  if (!isStowageError(error, 'INVALID_DEAL_SIZE')) throw error;
  const car = await (await import('@x/car-deal/files')).identifyCar(source);
  throw car ? withDetails(error, { hint: 'if it is a plain CAR file, --names lists its files' }) : error;
}

/** With a CID, every byte is checked. The slots are listed even then, as they show where the damage is. */
async function listChecked(
  source: ByteSource,
  options: ReadDealOptions,
  verify: boolean,
): Promise<DealListing & { failure?: Failure }> {
  const { expected, size } = options;
  if (expected === undefined || !verify) return listSegments(source, { ...options, verify });
  const scanned = await scanDeal(source, { ...options, size: expected.size ?? size, expected: undefined });
  if (isSamePiece(scanned, expected)) return scanned;
  const message = `expected deal ${pieceCidV1(expected)}, the bytes are ${pieceCidV1(scanned)}`;
  return { ...scanned, failure: { code: 'DEAL_MISMATCH', message } };
}

export async function extract(
  context: Context,
  deal: string,
  piece: string,
  flags: ExtractFlags,
): Promise<Report> {
  const wanted = parseSlotOrCid(piece);
  const { found, expected } = await writeOutput(flags, (sink) =>
    readDeal(context, deal, flags, async (source, options) => ({
      found: await readPiece(source, wanted, sink, {
        ...options,
        payloadSize: flags.length,
        reuseBuffers: true,
      }),
      expected: options.expected,
    })),
  );
  const { slot, offset, payloadSize } = found;
  const isSlot = typeof wanted === 'number';
  const isExact = flags.length !== undefined || (!isSlot && wanted.payloadSize !== undefined);
  const tail = isExact ? '' : ', including the zeros that pad it; a v2 CID or --length gives the exact file';
  const verified =
    isSlot && expected === undefined ? "against the deal's own index" : 'against the CID given';
  const written = `${flags.output} (${count(payloadSize, 'byte')}${tail})`;
  return {
    json: { ...summarise(found), slot, offset, payloadSize },
    text: () => fields({ piece: pieceCid(found).toString(), verified, written }),
  };
}

export function prove(context: Context, deal: string, piece: string, flags: ProveFlags): Promise<Report> {
  const wanted = parseSlotOrCid(piece);
  const { dealId, provider, requestId, format, output } = flags;
  return writeOutput(flags, async (sink) => {
    const { scanned, expected } = await readDeal(context, deal, flags, async (source, options) => ({
      scanned: await scanDeal(source, options),
      expected: options.expected,
    }));
    const { segment, proof } = scanned.prove(wanted);
    if (expected === undefined) checkUndamaged(context, scanned);
    await sink(encodeProof({ proof, piece: segment, dealId, provider, requestId }, format));
    const { slot, offset } = segment;
    const json = { deal: summarise(scanned), piece: summarise(segment), slot, offset, format };
    const written = `${output} (${format})`;
    return { json, text: () => fields({ piece: json.piece.cidV1, slot, deal: json.deal.cid, written }) };
  });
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

function isDamaged({ verdict }: Segment): boolean {
  return !['ok', 'duplicate', 'unverified'].includes(verdict);
}
