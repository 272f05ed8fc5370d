/** Tells whether a publication is safe: stored, proven, served and paid for. @module */
import { type Piece, pieceCid } from '@x/data-segment';
import type { DataSetStatus } from '@x/data-segment/pdp';
import { checkInteger } from '@x/primitives';
import { type Block, type ChainOptions, connect, dateOf } from '../../adapters/chain.ts';
import { CurioClient, describeProvider, ignoreProviderError, type Provider } from '../../adapters/curio.ts';
import * as abi from '../../format/abi.ts';
import { EPOCHS_PER_MONTH, freeFundsOf, payloadSizeOf } from '../../format/costs.ts';
import { formatIdentifier, parseIdentifier } from '../../format/identifier.ts';
import { paidUntilOf, readAccount } from '../payment/account.ts';
import {
  type CheckedDataSet,
  type CopyStatus,
  findCheckedDataSets,
  isStored,
  notPublished,
  readContents,
  readWantedCopies,
} from './data-sets.ts';
import { findHistory, type Published } from './history.ts';

/** Options of {@link checkPublication}. */
export interface StatusOptions extends ChainOptions {
  /** Fewer good copies than this are a problem. Default: the number that was published. */
  readonly copies?: number | undefined;
  /** Money that ends within this many days is a problem. Default: 7. */
  readonly days?: number | undefined;
}

/** One provider's copy. */
export interface CopyCheck {
  readonly provider: Provider;
  readonly dataSet: bigint;
  readonly status: CopyStatus;
  /** Absent until the provider has made its first proof. */
  readonly lastProofAt: Date | undefined;
  /** When the payments for a terminated copy end. */
  readonly endsAt: Date | undefined;
  /** For each deal: what the chain says, and whether the provider answered a request for its first byte. */
  readonly deals: readonly { readonly status: DataSetStatus; readonly isServed: boolean }[];
  /** Whether the folder can be fetched by its IPFS CID. It is absent if the deals are not a folder. */
  readonly isRootServed: boolean | undefined;
}

/** The deals and copies of one publication. */
export interface VersionCheck {
  readonly identifier: string;
  readonly root: string | undefined;
  readonly deals: readonly { readonly cid: string; readonly size: number }[];
  readonly copies: readonly CopyCheck[];
}

/** What {@link checkPublication} found. Amounts are in attoUSDFC, and are those of the payer's whole account. */
export interface PublicationCheck extends VersionCheck {
  readonly network: string;
  /** The publications that it builds on, oldest first. Their problems count as its own. */
  readonly earlier: readonly VersionCheck[];
  readonly rentPerMonth: bigint;
  /** What is not locked. It is negative if rent is owed. */
  readonly freeFunds: bigint;
  readonly paidUntil: Date | undefined;
  /** What needs attention. The publication is safe if this is empty. */
  readonly problems: readonly string[];
  /** What is worth knowing, but puts no data at risk. */
  readonly warnings: readonly string[];
}

const DAY = 86_400_000;

/**
 * Asks the chain about each copy of a publication and about the payer's money, and asks each provider whether it
 * serves the data. It needs no key, and downloads no content.
 * @throws {StowageError} `PIECE_NOT_FOUND` if the chain has no copy, `WRONG_NETWORK` or `NODE_BEHIND`.
 */
export async function checkPublication(
  identifier: string,
  options: StatusOptions,
): Promise<PublicationCheck> {
  const parsed = parseIdentifier(identifier);
  const days = checkInteger('days', options.days ?? 7);
  checkInteger('copies', options.copies ?? 1, 1);
  const chain = await connect(options, parsed.chainId);
  const block = await chain.latest();
  const [newest, ...bases] = await findHistory(block, parsed, findCheckedDataSets);
  if (newest.sets.length === 0) throw notPublished(parsed);
  const { check, problems, warnings } = await checkVersion(block, newest, options);
  const earlier: VersionCheck[] = [];
  for (const base of bases.reverse()) {
    const found = await checkVersion(block, base, options);
    const ofBase = (sentence: string): string => `in its base ${found.check.identifier}, ${sentence}`;
    earlier.push(found.check);
    problems.push(...found.problems.map(ofBase));
    warnings.push(...found.warnings.map(ofBase));
  }
  const account = await readAccount(block, parsed.payer);
  const paidUntil = paidUntilOf(block, account);
  if (paidUntil !== undefined && paidUntil.getTime() < block.time.getTime() + days * DAY) {
    problems.push(
      `the money ${paidUntil < block.time ? 'ended' : 'ends'} on ${paidUntil.toISOString().slice(0, 10)}`,
    );
  }
  return {
    ...check,
    network: chain.name,
    earlier,
    rentPerMonth: account.rate * EPOCHS_PER_MONTH,
    freeFunds: freeFundsOf(account, block.height),
    paidUntil,
    problems,
    warnings,
  };
}

async function checkVersion(
  block: Block,
  { identifier, sets }: Published<CheckedDataSet>,
  options: StatusOptions,
): Promise<{ check: VersionCheck; problems: string[]; warnings: string[] }> {
  const { deals, root } = await readContents(block, sets);
  const wanted = options.copies ?? (await readWantedCopies(block, sets)) ?? 1;
  const copies: CopyCheck[] = [];
  for (const set of sets) copies.push(await checkCopy(block, set, deals, root, options));

  const problems: string[] = [];
  const warnings: string[] = [];
  const faults = copies.flatMap(faultOf);
  const good = copies.length - faults.length;
  if (good < wanted) problems.push(`${good} of ${wanted} copies are stored and served`, ...faults);
  else warnings.push(...copies.filter(({ status }) => status !== 'terminated').flatMap(faultOf));
  for (const copy of copies) {
    if (copy.isRootServed !== false || faultOf(copy).length > 0) continue;
    warnings.push(
      `${describeProvider(copy.provider)} does not serve the folder by its IPFS CID: it is still indexing, or runs Curio before 1.28.3; reading by the identifier works`,
    );
  }
  const listed = deals.map((deal) => ({ cid: pieceCid(deal).toString(), size: payloadSizeOf(deal) }));
  return {
    check: { identifier: formatIdentifier(identifier), root, deals: listed, copies },
    problems,
    warnings,
  };
}

async function checkCopy(
  block: Block,
  set: CheckedDataSet,
  pieces: readonly Piece[],
  root: string | undefined,
  options: StatusOptions,
): Promise<CopyCheck> {
  const { provider, id, status, endEpoch, lastProvenEpoch } = set;
  const client = new CurioClient(provider, options);
  // A provider that is down would otherwise cost a time-out for every deal.
  const isUp = (await client.ping().then(() => true, ignoreProviderError)) ?? false;
  const unserved = new Set(isUp ? await client.findUnserved(set.pieces) : set.pieces.keys());
  const deals = pieces.map((_, position) => ({
    status: set.pieceStatuses.get(position) ?? 'not-found',
    isServed: set.pieces.has(position) && !unserved.has(position),
  }));
  // The verifier counts a set's creation as its first proof, and that comes before proving starts.
  const provingSince = Number(await block.read(abi.provingActivationEpoch, id));
  const hasProof = provingSince !== 0 && lastProvenEpoch > provingSince;
  return {
    provider,
    dataSet: id,
    status,
    lastProofAt: hasProof ? dateOf(block, lastProvenEpoch) : undefined,
    endsAt: endEpoch === 0n ? undefined : dateOf(block, endEpoch),
    deals,
    isRootServed: root === undefined ? undefined : isUp && (await client.servesBlock(root)),
  };
}

/** What is wrong with a copy, as a list of one sentence or none. */
function faultOf(copy: CopyCheck): string[] {
  const who = describeProvider(copy.provider);
  if (!isStored(copy)) return [`the copy at ${who} is ${copy.status}`];
  const unserved = copy.deals.filter(({ isServed }) => !isServed).length;
  return unserved === 0 ? [] : [`${who} does not serve ${unserved} of ${copy.deals.length} deals`];
}
