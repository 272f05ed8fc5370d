/** Verifies a container, and lists what is inside. @module */
import { pieceCid, type Segment, scanDeal } from '@x/data-segment';
import { type Finding, type FindingKind, inspectFile, openFiles } from '@x/inspect';
import { type Files, isStowageError } from '@x/primitives';
import { verifyFiles } from '@x/primitives/files';
import type { JobContext } from './context.ts';
import { type DealPicture, pictureOf } from './deal-picture.ts';

/** A file or piece inside a container. */
export interface Item {
  readonly name: string;
  readonly size: number;
  readonly check: 'verified' | 'damaged' | 'has no hash';
}

export interface Contents {
  /** What is wrong, if anything is. */
  readonly fault?: string | undefined;
  readonly id?: string | undefined;
  readonly picture?: DealPicture;
  readonly notes: readonly string[];
  readonly items: readonly Item[];
}

export async function inspect(_: JobContext, file: File): Promise<{ finding: Finding | undefined }> {
  return { finding: await inspectFile(file) };
}

/** The page opens one file at a time, and that may be a part of a split bundle. */
export function openContainer(file: File): Promise<Files> {
  return openFiles(file, { partial: true });
}

export function verifyContainer(context: JobContext, file: File, kind: FindingKind): Promise<Contents> {
  return kind === 'deal' ? verifyDeal(context, file) : verifyItems(context, file);
}

async function verifyItems({ onProgress }: JobContext, file: File): Promise<Contents> {
  const files = await openContainer(file);
  const { files: checked, failed } = await verifyFiles(files, { onProgress });
  const damaged = new Set(failed.map(({ name }) => name));
  const items = checked.map(({ name, size = 0, trust = files.trust }): Item => {
    if (damaged.has(name)) return { name, size, check: 'damaged' };
    return { name, size, check: trust === 'none' ? 'has no hash' : 'verified' };
  });
  const contents = { id: files.id, notes: files.warnings, items };
  if (failed[0] !== undefined) {
    return {
      ...contents,
      fault: `Damaged: ${damaged.size} of ${items.length} files failed: ${failed[0].error.message}.`,
    };
  }
  const unverified = items.filter(({ check }) => check === 'has no hash').length;
  if (unverified === 0) return contents;
  return {
    ...contents,
    fault: `Not verified: ${unverified} of ${items.length} files have no hash to check them by.`,
  };
}

/** A deal also has an index and padding, which no file's check covers. */
async function verifyDeal(context: JobContext, file: File): Promise<Contents> {
  const deal = await scanDeal(file, context);
  const contents = await verifyItems(context, file).catch((error): Contents => {
    if (!isStowageError(error)) throw error;
    return { fault: `Failed: its files cannot be listed: ${error.message}.`, notes: [], items: [] };
  });
  const isGood = ({ verdict }: Segment): boolean => verdict === 'ok' || verdict === 'duplicate';
  const damaged = deal.segments.filter((segment) => !isGood(segment));
  const placed = deal.segments
    .filter(({ verdict }) => verdict === 'ok' || verdict === 'commitment-mismatch')
    .map((segment) => ({ ...segment, isDamaged: !isGood(segment) }));
  let { fault, notes } = contents;
  if (damaged.length > 0)
    fault ??= `Damaged: ${damaged.length} of ${deal.segments.length} pieces failed their check.`;
  if (deal.matchesIndex === false)
    fault ??= 'Altered: the pieces match the index, but there is data outside them.';
  if (contents.id === undefined && contents.items[0]?.name.startsWith('baga')) {
    notes = [
      ...notes,
      'A deal does not record how long each file is, so a saved piece ends with its padding of zeros.',
    ];
  }
  return { ...contents, fault, notes, id: pieceCid(deal).toString(), picture: pictureOf(deal.size, placed) };
}
