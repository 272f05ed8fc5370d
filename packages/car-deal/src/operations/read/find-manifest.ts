/** Finds the manifest of a version among the deals given, and checks it against a trusted CID. @module */
import { listSegments, type PieceReference, type ReadDealOptions } from '@x/data-segment';
import { equalBytes, isStowageError, readRange, StowageError } from '@x/primitives';
import { decodeSection, HEADER_SIZE } from '../../format/car.ts';
import { capacityOf, MAX_LAST_SEGMENT } from '../../format/deal-layout.ts';
import { encodeLabel, hasManifest, type Label } from '../../format/label.ts';
import { decodeManifest, type Manifest } from '../../format/manifest.ts';
import { mendSection } from '../../format/mend-section.ts';
import { fromAnyCopy, isFaultOfCopy, isReadFailure } from './deal-copies.ts';
import type { DealSource } from './deal-set.ts';
import type { LabelledDeal } from './given-deals.ts';
import { isUnreadable, readOwnBlock } from './index-reader.ts';
import { matchesOnceMended } from './mend-deal.ts';
import { readVerified } from './trusted-bytes.ts';

export interface FoundManifest {
  /** The last deal of its version, or the spare. */
  readonly holder: LabelledDeal;
  readonly bytes: Uint8Array;
  readonly manifest: Manifest;
}

/**
 * The manifest of the newest version that any of the deals belongs to: that of its last deal, or else the spare's.
 * It never takes an older version in its place.
 * @throws {StowageError} `MISSING_DEAL`, `BLOCK_MISMATCH` or `INVALID_MANIFEST`.
 */
export async function findManifest(
  deals: readonly LabelledDeal[],
  warnings: Set<string>,
  signal?: AbortSignal,
): Promise<FoundManifest> {
  const dealCount = deals.reduce((most, { label }) => Math.max(most, label.dealCount), 0);
  const newest = deals.filter(({ label }) => label.dealCount === dealCount);
  const holders = newest
    .filter(({ label }) => hasManifest(label))
    .sort((a, b) => b.label.deal - a.label.deal);
  const faults: StowageError[] = [];
  for (const holder of holders) {
    try {
      return await readManifest(holder, warnings, signal);
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      faults.push(error);
    }
  }
  throw faults[0] ?? manifestMissing(deals, (newest[0] as LabelledDeal).label);
}

async function readManifest(
  holder: LabelledDeal,
  warnings: Set<string>,
  signal?: AbortSignal,
): Promise<FoundManifest> {
  const { source, label } = holder;
  const sources = new Array<DealSource | undefined>(label.dealCount).fill(undefined).with(label.deal, source);
  const at = { deal: label.deal, offset: label.manifestOffset, size: label.manifestSize };
  const block = { digest: undefined, copies: [at] };
  const deals = { sources, earlierDeals: [], warnings };
  const bytes = await readOwnBlock(deals, 'the manifest', block, signal).catch(async (error) => {
    if (!isStowageError(error, 'BLOCK_MISMATCH')) throw error;
    const mended = mendSection(await readRange(source, at.offset, at.size, { signal }));
    if (mended === undefined) throw error;
    return mended;
  });
  return { holder, bytes, manifest: decodeManifest(bytes, label) };
}

/**
 * Checks a manifest against the CID of the deal that holds it, by hashing the segment that it lies in. The manifest
 * names the roots and the earlier deals, so this one check covers them all.
 * @throws {StowageError} `DEAL_MISMATCH` or `COMMITMENT_MISMATCH`.
 */
export async function checkManifest(
  found: FoundManifest,
  expected: PieceReference,
  options: ReadDealOptions,
): Promise<void> {
  try {
    await checkAsStored(found, expected, options);
  } catch (error) {
    if (!isFaultOfCopy(error) || isReadFailure(error)) throw error;
    await fromAnyCopy(found.holder.source, async (copy) => {
      if (!(await matchesOnceMended(copy, found.holder.label, found, expected, options))) throw error;
    });
  }
}

function checkAsStored(
  { holder: { source, label }, bytes: manifestBytes }: FoundManifest,
  expected: PieceReference,
  options: ReadDealOptions,
): Promise<void> {
  return fromAnyCopy(source, async (copy) => {
    const { segments } = await listSegments(copy, { ...options, expected, verify: false });
    const segment = segments.at(-1);
    if (segment?.verdict === 'unverified') {
      const bytes = await readVerified(copy, segment, { keep: capacityOf(MAX_LAST_SEGMENT) }, options);
      const isAt = (offset: number, block: Uint8Array): boolean =>
        equalBytes(decodeSection(bytes.subarray(offset))?.bytes ?? new Uint8Array(0), block);
      const manifestOffset = label.manifestOffset - capacityOf(segment.offset);
      if (isAt(HEADER_SIZE, encodeLabel(label)) && isAt(manifestOffset, manifestBytes)) return;
    }
    throw new StowageError('DEAL_MISMATCH', "the manifest is not the one that the deal's CID commits to");
  });
}

function manifestMissing(deals: readonly LabelledDeal[], { format, dealCount }: Label): StowageError {
  const given = new Set(deals.map(({ label }) => label.deal + 1));
  const numbers = Array.from({ length: dealCount }, (_, position) => position + 1);
  const missing = numbers.filter((number) => !given.has(number)).map((number) => ({ number }));
  const others = missing.length > 1 ? `; ${missing.length} deals are missing in all` : '';
  const reason =
    format === 1
      ? "and nothing can be read without it, because it holds the folder's root"
      : "and so is the other deal that holds the folder's root";
  const hasOlder = deals.some(({ label }) => label.dealCount < dealCount);
  const hint = `to read the version before it, leave out the deals whose names end in -of-${dealCount}.deal`;
  const message = `deal ${dealCount} of ${dealCount} is missing, ${reason}${others}`;
  return new StowageError('MISSING_DEAL', message, {
    details: { missing, dealCount, ...(hasOlder && { hint }) },
  });
}
