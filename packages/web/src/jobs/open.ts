/** Verifies a container or a set of them, and lists what is inside. @module */
import { openFolder, type StoredFolder } from '@x/car-deal';
import { pieceCid, type Segment, scanDeal } from '@x/data-segment';
import { openFiles } from '@x/inspect';
import { type Files, formatCount, type Item, isStowageError, type StowageError } from '@x/primitives';
import { selectItems, verifyFiles } from '@x/primitives/files';
import type { JobContext } from './context.ts';
import { type DealPicture, pictureOf } from './deal-picture.ts';
import type { KnownFile } from './identify.ts';

/** The worst comes first, which is also the order of the rows. */
const CHECKS = ['damaged', 'missing', 'unsupported', 'has no hash', 'verified', 'link'] as const;

/** A file, piece or link inside a container. */
export interface Row {
  readonly name: string;
  readonly size: number | undefined;
  readonly check: (typeof CHECKS)[number];
  /** Why it cannot be read. */
  readonly reason: string | undefined;
  /** What a link points to. */
  readonly target: string | undefined;
  /** Present if this is a bare piece, whose size includes its padding. */
  readonly pieceCid: string | undefined;
}

export interface CheckedDeal {
  readonly name: string;
  /** That of the bytes as they are, so damage changes it. */
  readonly cid: string;
  readonly picture: DealPicture;
  readonly faults: readonly string[];
}

/** What a job needs to open the files again. */
export interface Opening {
  /** A container that is too damaged to open is left out. */
  readonly sources: readonly File[];
  /** The root CID of the chosen version of a folder. Without it, the newest is opened. */
  readonly root?: string | undefined;
}

export interface Contents {
  /** What is wrong, in sentences. It is empty only if everything has been verified. */
  readonly faults: readonly string[];
  readonly warnings: readonly string[];
  readonly opening: Opening;
  /** The root CID of each version of a folder, oldest first. */
  readonly versions: readonly string[];
  readonly id: string | undefined;
  readonly deals: readonly CheckedDeal[];
  readonly rows: readonly Row[];
}

type Listing = Omit<Contents, 'deals'>;

export function openContainers({ sources, root }: Opening): Promise<Files> {
  return openFiles(sources, { partial: true, trusted: root });
}

export async function verifyContainers(
  context: JobContext,
  inputs: readonly KnownFile[],
  root: string | undefined,
): Promise<Contents> {
  const nameIfSeveral = (name: string): string => (inputs.length > 1 ? `${name}: ` : '');
  const deals: CheckedDeal[] = [];
  for (const input of inputs) if (input.finding?.kind === 'deal') deals.push(await checkDeal(context, input));
  const damaged = new Set(deals.filter(({ faults }) => faults.length > 0).map(({ name }) => name));
  const sound = inputs.filter(({ name, damage }) => damage === undefined && !damaged.has(name));
  const listing = await listWhatOpens(context, inputs, sound, root);
  const faults = [
    ...inputs.flatMap(({ name, damage }) =>
      damage ? [`Not verified: ${nameIfSeveral(name)}${damage}.`] : [],
    ),
    ...listing.faults,
    ...deals.flatMap(({ name, faults }) => faults.map((fault) => `Damaged: ${nameIfSeveral(name)}${fault}.`)),
  ];
  return { ...listing, faults, deals };
}

/** A container that is too damaged to open must not hide the files in the `sound` ones. */
async function listWhatOpens(
  context: JobContext,
  inputs: readonly KnownFile[],
  sound: readonly KnownFile[],
  root: string | undefined,
): Promise<Listing> {
  const opening = { sources: inputs.map(({ content }) => content), root };
  try {
    const listing = await verifyRows(context, opening);
    const isSet = inputs.some(({ finding }) => finding?.kind === 'deal') && listing.id !== undefined;
    return isSet ? withHistory(listing, await openFolder(opening.sources)) : listing;
  } catch (error) {
    if (!isStowageError(error) || error.code === 'IO_ERROR') throw error;
    if (sound.length > 0 && sound.length < inputs.length) return listWhatOpens(context, sound, sound, root);
    const isExplained = inputs.some(({ finding }) => finding === undefined);
    const verdict = inputs.length > 1 ? 'Not opened as one set' : 'Not opened';
    const faults = isExplained ? [] : [`${verdict}: ${error.message}.`];
    return { faults, warnings: [], opening, versions: [], id: undefined, rows: [] };
  }
}

/** A set may lack a deal that no file of this version needs, so the files alone do not show that it is whole. */
function withHistory(listing: Listing, { versions, missingDeals }: StoredFolder): Listing {
  const lack = `Incomplete: the set lacks ${formatCount(missingDeals.length, 'deal')}.`;
  return {
    ...listing,
    faults: missingDeals.length > 0 ? [...listing.faults, lack] : listing.faults,
    versions: versions.map(({ root }) => root.toString()),
  };
}

async function verifyRows({ onProgress }: JobContext, opening: Opening): Promise<Listing> {
  const files = await openContainers(opening);
  const faults: string[] = [];
  if (files.warnings.length > 0 && (await lacksParts(opening)))
    faults.push('Incomplete: these are not all the parts of one set, so files may be missing from the list.');
  const { files: checked, failed } = await verifyFiles(files, { onProgress });
  const links = (await selectItems(files, {})).filter(({ type }) => type === 'symlink');
  const errors = new Map(failed.map(({ name, error }) => [name, error]));
  const rows = [...checked, ...links].map((item): Row => {
    const error = errors.get(item.name);
    return {
      name: item.name,
      size: item.size,
      check: checkOf({ ...item, trust: item.trust ?? files.trust }, error),
      reason: error?.message,
      target: item.target,
      pieceCid: item.id?.startsWith('baga') ? item.id : undefined,
    };
  });
  rows.sort((a, b) => CHECKS.indexOf(a.check) - CHECKS.indexOf(b.check));

  function report(check: Row['check'], verdict: string, problem: string): void {
    const count = rows.filter((row) => row.check === check).length;
    if (count > 0)
      faults.push(
        `${verdict}: ${count.toLocaleString('en-US')} of ${formatCount(checked.length, 'file')} ${problem}.`,
      );
  }
  report('damaged', 'Damaged', 'failed the check');
  report('missing', 'Incomplete', 'cannot be read, because a part is missing');
  report('unsupported', 'Not verified', 'cannot be read by Stowage');
  report('has no hash', 'Not verified', 'came without a hash to check');
  return { faults, warnings: files.warnings, opening, versions: [], id: files.id, rows };
}

function lacksParts({ sources }: Opening): Promise<boolean> {
  return openFiles(sources).then(
    () => false,
    (error) => isStowageError(error, 'INCOMPLETE_SET'),
  );
}

function checkOf({ type, problem, trust }: Item, error: StowageError | undefined): Row['check'] {
  if (type === 'symlink') return 'link';
  if (error === undefined) return trust === 'none' ? 'has no hash' : 'verified';
  if (problem === 'unsupported') return 'unsupported';
  return ['MISSING_DEAL', 'MISSING_BLOCK', 'MISSING_PART'].includes(error.code) ? 'missing' : 'damaged';
}

/** A deal also has an index and padding, which no file's check covers. */
async function checkDeal(context: JobContext, { name, content }: KnownFile): Promise<CheckedDeal> {
  const deal = await scanDeal(content, context);
  const isGood = ({ verdict }: Segment): boolean => verdict === 'ok' || verdict === 'duplicate';
  const placed = deal.segments
    .filter(({ verdict }) => verdict === 'ok' || verdict === 'commitment-mismatch')
    .map((segment) => ({ ...segment, isDamaged: !isGood(segment) }));
  const damaged = placed.filter(({ isDamaged }) => isDamaged).length;
  const badEntries = deal.segments.filter((segment) => !isGood(segment)).length - damaged;

  const faults: string[] = [];
  const total = formatCount(deal.segments.length, 'piece');
  if (damaged > 0) faults.push(`${damaged} of the deal’s ${total} failed the check against its index`);
  if (badEntries > 0) faults.push(`the deal’s index has ${formatCount(badEntries, 'invalid entry')}`);
  if (faults.length === 0 && deal.matchesIndex === false)
    faults.push('the deal has data outside the pieces that its index names');
  return { name, cid: pieceCid(deal).toString(), picture: pictureOf(deal.size, placed), faults };
}
