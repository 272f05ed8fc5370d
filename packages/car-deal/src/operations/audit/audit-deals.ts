/** Checks that every deal of a set is still there, by a random sample of its blocks. @module */
import { pieceCid, type ReadDealOptions } from '@x/data-segment';
import {
  describeValue,
  formatCount,
  isNotFound,
  isStowageError,
  type RandomAccess,
  StowageError,
  toByteSource,
} from '@x/primitives';
import { FULL_ENTRY } from '../../format/block-index.ts';
import { parseCid } from '../../format/cid-text.ts';
import { findAffectedFiles } from '../read/affected-files.ts';
import { copiesOf, isReadFailure } from '../read/deal-copies.ts';
import { type Catalogue, type DealSet, type DealSource, type Version, versionOf } from '../read/deal-set.ts';
import { boundedNames } from '../read/file-faults.ts';
import { isUnreadable } from '../read/index-reader.ts';
import { type OpenFolderOptions, openSet } from '../read/open-set.ts';
import { checkFraming, findBadBlocks, type ListedBlock, matchesPiece } from './check-copy.ts';
import { drawSample, mostMissed } from './sample.ts';

/** Options of {@link auditDeals}. */
export interface AuditOptions extends Omit<OpenFolderOptions, 'root' | 'version' | 'scan' | 'findHash'> {
  /** The share of each deal's blocks to read, from 0 to 1. With 1, every byte is checked. Default: 0.01. */
  readonly sample?: number | undefined;
  /** Gives numbers from 0 up to 1. Default: `Math.random`, so that each audit reads other blocks. */
  readonly random?: (() => number) | undefined;
}

/** What an audit found in one copy of one deal. */
export interface AuditedDeal {
  /** Its place in the set, from 1. */
  readonly number: number;
  /** Its PieceCID (v2), or empty text if nothing that is left names it. */
  readonly cid: string;
  /** The version that it was written for. */
  readonly version: number;
  /** The file or the server that was read, if the source tells. */
  readonly source: string | undefined;
  /** `ok` says that nothing which was read is damaged. An `unreachable` deal may or may not be there. */
  readonly status: 'ok' | 'damaged' | 'missing' | 'unreachable';
  readonly problems: readonly string[];
  /** How many blocks of files and folders it holds, how many were checked, and how many of those are damaged. */
  readonly blockCount: number;
  readonly checkedCount: number;
  readonly damagedCount: number;
  /** Damage to more blocks than this is found in at least 19 of 20 audits. Less damage may well be missed. */
  readonly mayMiss: number;
  /** The first 1,000 files, of its own version and the newest, that need a block which this copy did not give. */
  readonly files: readonly string[];
  readonly fileCount: number;
}

/** What {@link auditDeals} found. */
export interface Audit {
  /** True if every deal is `ok`, and there are no other `problems`. */
  readonly passed: boolean;
  /** Whether a trusted deal CID vouches for the hashes that the blocks were checked against, or only the deals do. */
  readonly verifiedAgainst: 'deal' | 'self';
  readonly versions: readonly Version[];
  /** In the order of the set. A deal is listed once for each copy. */
  readonly deals: readonly AuditedDeal[];
  /** What is wrong with the set as a whole, or with an input that could not be placed in it. */
  readonly problems: readonly string[];
}

interface DealBlocks {
  /** Those of files and folders, which are sampled. */
  readonly listed: ListedBlock[];
  /** The roots and index pages, which are always read. */
  readonly catalogue: ListedBlock[];
}

interface Finding extends Pick<AuditedDeal, 'status' | 'problems' | 'checkedCount' | 'damagedCount'> {
  /** The blocks that the copy did not give. */
  readonly lost: readonly ListedBlock[];
}

/**
 * Checks every copy of every deal of a set, in all its versions, without restoring it. It reads each deal's label and
 * indexes, and a random sample of its blocks. For a deal at a provider, the set's other deals are asked for there.
 * @throws {StowageError} `NOT_A_CAR_DEAL` for another tool's deals, and as `openFolder` does if no manifest is left.
 * @example
 * ```js
 * import { writeFolder } from '@x/car-deal';
 * import { auditDeals } from '@x/car-deal/audit';
 * import { createMemorySink } from '@x/primitives';
 *
 * const output = createMemorySink();
 * await writeFolder([{ name: 'notes.txt', content: 'hello' }], output);
 * const { passed, deals } = await auditDeals(output.blob(), { sample: 0.05 });
 * console.log(passed, deals[0]?.status); // true ok
 * ```
 */
export async function auditDeals(
  deals: RandomAccess | readonly RandomAccess[],
  options: AuditOptions = {},
): Promise<Audit> {
  const { sample = 0.01, random = Math.random, expected, onProgress, ...rest } = options;
  if (!(sample >= 0 && sample <= 1))
    throw new StowageError('INVALID_ARGUMENT', `sample must be from 0 to 1, got ${describeValue(sample)}`);
  const reading: ReadDealOptions = rest;
  const { signal } = reading;
  const sources = [deals].flat().map(toByteSource);
  const problems: string[] = [];
  const { set, verifiedAgainst } = await openSet(sources, { ...reading, expected }).catch((error) => {
    if (!isStowageError(error) || error.details.namedRoot === undefined) throw error;
    // The deals cannot be trusted now, but their owner still wants to know where the damage is.
    problems.push(`the deal's CID vouches for nothing, because ${error.message}`);
    return openSet(sources, { ...reading, root: parseCid(error.details.namedRoot as string, 'the root') });
  });
  const { catalogue, versions } = set;
  problems.push(...set.warnings);
  if (catalogue === undefined) throw cannotAudit(problems);
  const blocks = await listBlocks(set, catalogue, problems, signal);
  let done = 0;

  function onRead(size: number): void {
    done += size;
    onProgress?.({ done });
  }

  async function check(copy: DealSource, position: number): Promise<Finding> {
    const { listed, catalogue: always } = blocks[position] as DealBlocks;
    const piece = await catalogue?.pieceAt(position);
    const problems = await checkFraming(copy, piece, reading);
    if (sample === 1 && piece !== undefined && problems.length === 0) {
      const hashing = {
        ...reading,
        onProgress: (at: { done: number }) => onProgress?.({ done: done + at.done }),
      };
      const matches = await matchesPiece(copy, piece, hashing);
      onRead(copy.size);
      if (matches) return { status: 'ok', problems, checkedCount: listed.length, damagedCount: 0, lost: [] };
      problems.push('its bytes do not match its CID');
    }
    if ((await findBadBlocks(copy, always, signal, onRead)).length > 0)
      problems.push('a root or a page of the block index in it is damaged');
    const drawn = drawSample(listed, sample, random);
    const lost = await findBadBlocks(copy, drawn, signal, onRead);
    if (lost[0] !== undefined)
      problems.push(
        `${lost.length} of ${formatCount(drawn.length, 'block')} failed, the first at byte ${lost[0].offset}`,
      );
    const status = problems.length === 0 ? 'ok' : 'damaged';
    return { status, problems, checkedCount: drawn.length, damagedCount: lost.length, lost };
  }

  const findings: (Finding & { position: number; source: string | undefined })[] = [];
  for (const [position, { listed }] of blocks.entries()) {
    const opened = await set.open(position, signal).catch((error) => absence(listed, error));
    const source = set.sources[position];
    if (source === undefined)
      findings.push({ ...(typeof opened === 'boolean' ? absence(listed) : opened), position, source });
    for (const copy of source === undefined ? [] : [...copiesOf(source)]) {
      const finding = await check(copy, position).catch((error) => absence(listed, error));
      findings.push({ ...finding, position, source: copy.location ?? copy.name });
    }
  }

  const harmed = findings
    .filter(({ lost }) => lost.length > 0)
    .map(({ position }) => versionOf(set, position));
  const losses = findings.map(({ lost }) => lost);
  const names = await findAffectedFiles(
    set,
    [...new Set([...harmed, ...versions.slice(-1)])],
    losses,
    signal,
  );
  const audited: AuditedDeal[] = [];
  for (const [i, { position, lost: _, ...finding }] of findings.entries()) {
    const piece = await catalogue.pieceAt(position).catch(ignoreReadFailure);
    const blockCount = (blocks[position] as DealBlocks).listed.length;
    audited.push({
      number: position + 1,
      cid: piece === undefined ? '' : pieceCid(piece).toString(),
      version: versionOf(set, position).number,
      ...finding,
      blockCount,
      mayMiss: mostMissed(blockCount, finding.checkedCount),
      ...boundedNames(names[i] ?? []),
    });
  }
  // In format 1, nothing but the deal's whole hash vouches for the block index.
  const isIndexTrusted =
    sample === 1 || catalogue.manifest.runs.every(({ entrySize }) => entrySize === FULL_ENTRY);
  return {
    passed: problems.length === 0 && audited.every(({ status }) => status === 'ok'),
    verifiedAgainst: verifiedAgainst === 'deal' && isIndexTrusted ? 'deal' : 'self',
    versions,
    deals: audited,
    problems,
  };
}

/** The blocks of each deal, in the order of their offsets. */
async function listBlocks(
  set: DealSet,
  { manifest, readPage }: Catalogue,
  problems: string[],
  signal: AbortSignal | undefined,
): Promise<DealBlocks[]> {
  const blocks = set.sources.map((): DealBlocks => ({ listed: [], catalogue: [] }));
  let unreadCount = 0;
  for (const { rootDigest: digest, rootCopies } of manifest.versions)
    for (const at of rootCopies) blocks[at.deal]?.catalogue.push({ ...at, digest });
  for (const run of manifest.runs) {
    for (const page of run.pages) {
      for (const at of page.copies) blocks[at.deal]?.catalogue.push({ ...at, digest: page.digest });
      try {
        const entries = await readPage(run, page, signal);
        for (let position = 0; position < entries.count; position++) {
          const { deal, offset, size } = entries.locationAt(position);
          blocks[deal]?.listed.push({ deal, offset, size, digest: entries.digestAt(position) });
        }
      } catch (error) {
        if (!isUnreadable(error)) throw error;
        unreadCount++;
      }
    }
  }
  if (unreadCount > 0)
    problems.push(
      `${formatCount(unreadCount, 'page')} of the block index cannot be read, so some blocks were not sampled`,
    );
  for (const { listed } of blocks) listed.sort((a, b) => a.offset - b.offset);
  return blocks;
}

/** The finding for a deal that was not given, or whose reading threw `error`. */
function absence(listed: readonly ListedBlock[], error?: unknown): Finding {
  if (error !== undefined) ignoreReadFailure(error);
  const problems = [
    isStowageError(error) ? error.message : 'it was not given, or its provider does not have it',
  ];
  const status = error === undefined || isNotFound(error) ? 'missing' : 'unreachable';
  return { status, problems, checkedCount: 0, damagedCount: 0, lost: listed };
}

function ignoreReadFailure(error: unknown): undefined {
  if (!isReadFailure(error)) throw error;
}

function cannotAudit(warnings: readonly string[]): StowageError {
  if (warnings.length > 0) {
    const hint = '`deal restore --keep-going` gets the files that are intact';
    return new StowageError('BLOCK_MISMATCH', warnings.join('; '), { details: { hint } });
  }
  const hint = '`deal list --deal CID` checks every byte of any deal';
  const message = 'these deals have no block index to draw a sample from, as they were not built with --car';
  return new StowageError('NOT_A_CAR_DEAL', message, { details: { hint } });
}
