/** Verifies a deal, a bundle or an archive, and lists what is inside. @module */
import { openFolder } from '@x/car-deal';
import { pieceCid, type Segment, scanDeal } from '@x/data-segment';
import { openArchive, readStore } from '@x/factom-datastore';
import { type Bundle, openBundle, verifyBundle } from '@x/gf-bundle';
import { type Finding, inspectFile } from '@x/inspect';
import { formatHex, isStowageError } from '@x/primitives';
import type { JobContext } from './context.ts';
import { type DealPicture, pictureOf } from './deal-picture.ts';

/** BEP-323's number for the only hash that bundles use. */
const SHA256 = 1;

export type ContainerKind = 'deal' | 'bundle' | 'factom-archive';

/** A file or piece inside a container. */
export interface Item {
  readonly name: string;
  readonly size: number;
  readonly check: string;
  /** Whether it can be saved. */
  readonly isSound: boolean;
  readonly slot?: number;
}

export interface Contents {
  /** How the items are stored. A deal holds either a folder or bare pieces. */
  readonly format: 'folder' | 'pieces' | 'bundle' | 'factom-archive';
  readonly isSound: boolean;
  readonly verdict: string;
  readonly identifier?: { readonly meaning: string; readonly value: string };
  readonly picture?: DealPicture;
  readonly notes: readonly string[];
  readonly items: readonly Item[];
}

export async function inspect(_: JobContext, file: File): Promise<{ finding: Finding | undefined }> {
  return { finding: await inspectFile(file) };
}

export function verifyContainer(context: JobContext, file: File, kind: ContainerKind): Promise<Contents> {
  return { deal: verifyDeal, bundle: verifyBundleFile, 'factom-archive': verifyArchive }[kind](context, file);
}

async function verifyDeal(context: JobContext, file: File): Promise<Contents> {
  const deal = await scanDeal(file, context);
  const isGood = ({ verdict }: Segment): boolean => verdict === 'ok' || verdict === 'duplicate';
  const damaged = deal.segments.filter((segment) => !isGood(segment));
  const placed = deal.segments
    .filter(({ verdict }) => verdict === 'ok' || verdict === 'commitment-mismatch')
    .map((segment) => ({ ...segment, isDamaged: !isGood(segment) }));
  const isSound = damaged.length === 0 && deal.matchesIndex !== false;
  const fault =
    damaged.length > 0
      ? `Damaged: ${damaged.length} of ${deal.segments.length} pieces failed their check.`
      : 'Altered: the pieces match the index, but there is data outside them.';
  const common = {
    isSound,
    verdict: isSound ? 'Verified: every piece matches the deal’s index.' : fault,
    identifier: {
      meaning: 'Compare the PieceCID of these bytes with one that you trust: ',
      value: pieceCid(deal).toString(),
    },
    picture: pictureOf(deal.size, placed),
  };

  const notes = [
    'A deal does not record how long each file is, so a saved piece ends with its padding of zeros.',
  ];
  try {
    const files = (await (await openFolder(file)).list()).filter(({ type }) => type === 'file');
    const items = files.map(({ name, size }) => ({ name, size, check: 'checked on saving', isSound: true }));
    return { ...common, format: 'folder', notes: [], items };
  } catch (error) {
    if (!isStowageError(error)) throw error;
    if (error.code !== 'NOT_A_CAR_DEAL') notes.push(`Its folder cannot be listed: ${error.message}`);
  }
  const items = deal.segments.map((segment) => ({
    name: `piece-${segment.slot}`,
    size: (segment.size / 128) * 127,
    check: segment.verdict,
    isSound: isGood(segment),
    slot: segment.slot,
  }));
  return { ...common, format: 'pieces', notes, items };
}

export function openEitherLayout(file: File): Promise<Bundle> {
  return openBundle(file).catch(() => openBundle(file, { layout: 'header-first' }));
}

async function verifyBundleFile({ onProgress }: JobContext, file: File): Promise<Contents> {
  const bundle = await openEitherLayout(file);
  let damaged = new Set<string>();
  try {
    await verifyBundle(bundle, { onProgress });
  } catch (error) {
    if (!isStowageError(error, 'HASH_MISMATCH')) throw error;
    damaged = new Set(error.details.names as string[]);
  }
  const items = bundle.entries.map(({ name, size, hashAlgorithm }) => ({
    name,
    size,
    check: damaged.has(name) ? 'damaged' : hashAlgorithm === SHA256 ? 'verified' : 'has no hash',
    isSound: !damaged.has(name),
  }));
  const unverified = items.filter(({ check }) => check === 'has no hash').length;
  const fault =
    damaged.size > 0
      ? `Damaged: ${damaged.size} of ${items.length} files do not match their hash.`
      : `Not verified: ${unverified} of ${items.length} files have no hash to check them by.`;
  const isSound = damaged.size + unverified === 0;
  return {
    format: 'bundle',
    isSound,
    verdict: isSound ? 'Verified: every file matches its hash.' : fault,
    notes: ['The hashes are the bundle’s own. Only the checksums on Greenfield’s chain show who made it.'],
    items,
  };
}

async function verifyArchive({ onProgress }: JobContext, file: File): Promise<Contents> {
  const archive = await openArchive(file);
  const { size, chainId } = await readStore(archive, archive, () => {}, { onProgress });
  return {
    format: 'factom-archive',
    isSound: true,
    verdict: 'Verified: the data matches the hash from which its chain ID is made.',
    identifier: { meaning: 'Compare its chain ID with one that you trust: ', value: formatHex(chainId) },
    notes: [],
    items: [{ name: 'data', size, check: 'verified', isSound: true }],
  };
}
