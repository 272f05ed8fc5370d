/** Filecoin deals, and plain CAR files. @module */
import { identifyCar, isFolderDeal, openFiles as openFolderFiles } from '@x/car-deal/files';
import {
  indexGeometry,
  listSegments,
  type Piece,
  parsePieceCid,
  pieceCid,
  verifyInclusion,
  writeDeal,
} from '@x/data-segment';
import { openFiles as openPieces } from '@x/data-segment/files';
import type { ProviderDeal } from '@x/data-segment/http';
import { type AbortOptions, type ByteSource, type Files, isStowageError, StowageError } from '@x/primitives';
import { type Finding, factsOf, tryReading } from './finding.ts';
import type { Format, OpenedFiles, OpenFilesOptions, Trial } from './format.ts';

export const DEAL: Format = {
  recognise: inspectDeal,
  open,
  lookalike: { noun: 'deal', extension: '.deal', check: checkDeal },
  trial: { protocol: 'data-segment', network: 'Filecoin', partName: 'piece', layOut },
};

export const CAR: Format = {
  recognise: inspectCar,
  open,
  lookalike: { noun: 'CAR', extension: '.car', check: checkCar },
};

/**
 * Opens the sources if a provider serves one, so that its CID is always checked, or if the last that can be reached is
 * a deal of a folder. Unlike `recognise`, this reads no deal's index, which may have megabytes.
 */
export async function openIfDeals(
  sources: readonly ByteSource[],
  options: OpenFilesOptions,
): Promise<Files | undefined> {
  if (sources.some((source) => 'piece' in source)) return open(sources, options);
  const failures: unknown[] = [];
  for (const source of sources.toReversed()) {
    const isDeal = await isFolderDeal(source, options).catch((error) => void failures.push(error));
    if (isDeal) return open(sources, options);
    if (isDeal === false) break;
  }
  if (failures.length > 0) throw failures[0];
  return undefined;
}

async function open(sources: readonly ByteSource[], options: OpenFilesOptions): Promise<OpenedFiles> {
  return withProviderRoute(await openFolderOrPieces(sources, options), sources);
}

export function withProviderRoute(files: Files, sources: readonly ByteSource[]): OpenedFiles {
  return {
    ...files,
    createRoute: async (routeOptions) =>
      (await import('@x/car-deal/provider')).createProviderRoute(sources, routeOptions),
  };
}

/** A deal whose pieces are not CARs has no names, so each piece is a file. */
async function openFolderOrPieces(
  sources: readonly ByteSource[],
  { trusted, partial, pool, signal }: OpenFilesOptions,
): Promise<Files> {
  const expected = trusted && /^(baga|bafkzcib)/i.test(trusted) ? parsePieceCid(trusted) : undefined;
  const root = expected === undefined ? trusted : undefined;
  return openFolderFiles(sources, { expected, root, keepGoing: partial, pool, signal }).catch((error) => {
    if (!isStowageError(error, 'NOT_A_CAR_DEAL') || sources.length > 1 || root !== undefined) throw error;
    const source = sources[0] as ByteSource & Partial<ProviderDeal>;
    return openPieces(source, { expected: expected ?? source.piece, signal });
  });
}

async function layOut({ source, scratch, signal, onProgress }: Trial) {
  const { written: deal, saved } = await scratch.save((out) =>
    writeDeal([source], out, { signal, onProgress }),
  );
  const piece = deal.pieces[0] as Piece;
  verifyInclusion(deal.prove(piece), piece, deal);
  const files = await openPieces(saved, { expected: deal, pieces: [piece], signal });
  return {
    files,
    id: pieceCid(deal).toString(),
    parts: deal.pieces.length,
    storedSize: deal.size,
    cost: null,
  };
}

async function inspectDeal(source: ByteSource, options: AbortOptions): Promise<Finding | undefined> {
  const listing = await tryReading(
    () => listSegments(source, { ...options, verify: false }),
    'INVALID_DEAL_SIZE',
  );
  if (!listing?.hasIndex) return undefined;
  const { size, segments } = listing;
  const { offset, slots } = indexGeometry(size);
  return {
    kind: 'deal',
    title: 'a Filecoin deal with a data segment index (FRC-0058)',
    facts: factsOf([
      ['size', size, 'padded bytes, which is what a provider charges for'],
      ['fileSize', source.size, 'bytes in this file: 127 for every 128 padded bytes'],
      ['indexOffset', offset, 'where the index starts, in padded bytes'],
      ['slots', slots, 'how many pieces the index has room for'],
      ['segmentCount', segments.length, 'how many pieces the index lists'],
      [
        'badEntryCount',
        segments.filter(({ verdict }) => verdict !== 'unverified').length,
        'index entries with a wrong checksum or an impossible offset',
      ],
    ]),
  };
}

async function inspectCar(source: ByteSource, options: AbortOptions): Promise<Finding | undefined> {
  const car = await identifyCar(source, options);
  if (car === undefined) return undefined;
  const ofDeal = 'a CAR from a deal, or a deal that is cut short or has a damaged index';
  return {
    kind: 'car',
    title: car.part === undefined ? 'a CAR file of IPFS blocks' : ofDeal,
    facts: factsOf([
      ['version', car.version, 'of the CAR format'],
      ['roots', car.roots.join(' '), 'the CIDs of what it says that it holds'],
    ]),
  };
}

async function checkDeal(source: ByteSource, hasExtension: boolean, options: AbortOptions): Promise<void> {
  // A CAR that was copied out of a folder's deal starts just as the deal does.
  if (source.name?.toLowerCase().endsWith('.car')) return;
  if (!hasExtension && (await identifyCar(source, options))?.part === undefined) return;
  if ((await listSegments(source, { ...options, verify: false })).hasIndex) return;
  throw new StowageError('NO_INDEX', 'there is no index at its end, so it is only a plain piece');
}

async function checkCar(source: ByteSource, hasExtension: boolean, options: AbortOptions): Promise<void> {
  if (hasExtension && (await identifyCar(source, options)) === undefined)
    throw new StowageError('UNRECOGNISED', 'it does not start with a CAR header');
}
