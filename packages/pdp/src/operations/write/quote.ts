/** Works out, from one block, what a publication still lacks and what that costs. @module */
import { isSamePiece, type Piece, pieceCid } from '@x/data-segment';
import { type Quote, StowageError } from '@x/primitives';
import type { Block } from '../../adapters/chain.ts';
import { type DealInput, describeProvider, type Provider } from '../../adapters/curio.ts';
import * as abi from '../../format/abi.ts';
import { chargesFor, EPOCHS_PER_DAY, EPOCHS_PER_MONTH, max, payloadSizeOf } from '../../format/costs.ts';
import { formatIdentifier, type Identifier } from '../../format/identifier.ts';
import { type Funding, planFunding } from '../payment/funding.ts';
import type { Session } from '../payment/session.ts';
import { type DataSet, findCheckedDataSets, readWantedCopies } from '../read/data-sets.ts';
import { findStoredDeals } from '../read/history.ts';
import { type Target, Targets } from './targets.ts';

/** The price of publishing. Amounts are in attoUSDFC, of which 10^18 make one USDFC. */
export interface PublishQuote extends Quote {
  readonly identifier: string;
  readonly network: string;
  readonly payer: string;
  /** The folder's IPFS CID. */
  readonly root: string | undefined;
  /** The identifier of the earlier version that it builds on, whose deals are not paid for again. */
  readonly base: string | undefined;
  readonly dealCount: number;
  /** The bytes of one copy. */
  readonly size: number;
  readonly copies: readonly { readonly provider: Provider; readonly missingDeals: number }[];
  /** Paid once. */
  readonly fees: bigint;
  /** The added rent for 30 days. */
  readonly rentPerMonth: bigint;
  /** Rent in advance, and a reserve for fees. What is left of it is released once the copies are removed. */
  readonly locked: bigint;
  /** What moves from the payer's wallet to its account in Filecoin Pay, out of which all of the above is paid. */
  readonly deposit: bigint;
  /** An estimate of the gas that the payer pays, in attoFIL. */
  readonly gas: bigint;
  /** When the account's money ends, with this deposit. */
  readonly paidUntil: Date | undefined;
  readonly warnings: readonly string[];
}

/** What the caller wants stored. */
export interface Order {
  readonly identifier: Identifier;
  readonly deals: readonly DealInput[];
  readonly root: string | undefined;
  /** The last deal of the publication that holds the folder's earlier versions. */
  readonly base: Piece | undefined;
  readonly copies: number | undefined;
  readonly providers: readonly number[] | undefined;
  readonly days: number | undefined;
}

export interface Work {
  readonly block: Block;
  readonly quote: PublishQuote;
  readonly funding: Funding;
  readonly targets: readonly Target[];
  /** The providers that can replace one that fails. */
  readonly spares: Targets;
}

const DEFAULT_COPIES = 2;
const DEFAULT_DAYS = 30;
const UNIT = 'attoUSDFC';

/**
 * @param agreed the deposit of an earlier quote.
 * @throws {StowageError} `NAME_TAKEN`, `PROVIDER_ERROR` or `INSUFFICIENT_FUNDS`.
 */
export async function findWork(session: Session, order: Order, block: Block, agreed?: bigint): Promise<Work> {
  const { identifier, deals, root } = order;
  const sets = await findCheckedDataSets(block, identifier);
  checkSameDeals(sets, order);
  // The base may have been removed since the plan was made.
  if (order.base !== undefined) await findStoredDeals(block, { ...identifier, deal: order.base });
  const wanted = order.copies ?? (await readWantedCopies(block, sets)) ?? DEFAULT_COPIES;
  const spares = new Targets(block, identifier, sets, order.providers);
  const targets: Target[] = [];
  while (targets.length < wanted) {
    targets.push((await spares.next(session)) ?? tooFewProviders(wanted, targets.length, spares.failures));
  }

  const prices = await block.read(abi.getPriceList);
  const pieces = deals.map(({ piece }) => piece);
  const growths = targets.map(({ dataSet: record }) => {
    const count = record?.pieces.size ?? 0;
    return { record, held: pieces.slice(0, count), added: pieces.slice(count) };
  });
  const charges = chargesFor(growths, prices);
  const isStoring = growths.some(({ added }) => added.length > 0);
  const days = order.days ?? (isStoring ? DEFAULT_DAYS : undefined);
  const funding = await planFunding(session, block, { charges, prices, days, agreed });

  const warnings = spares.failures.map(({ message }) => message);
  for (const { status, provider, id } of sets) {
    if (status === 'terminated' || targets.some(({ dataSet }) => dataSet?.id === id)) continue;
    warnings.push(
      `the ${status} copy at ${describeProvider(provider)} is not counted, and costs rent until it is removed`,
    );
  }
  if (funding.deposit > 0n && funding.earlierRate > 0n) {
    warnings.push("all of this payer's data sets draw on one account, so the deposit covers their rent too");
  }
  if (isStoring) warnings.push('the data will be public: anyone can find it on chain and download it');

  // A later fee is paid from the reserve, which lowers what is locked.
  const locked = max(0n, charges.locked);
  const quote: PublishQuote = {
    identifier: formatIdentifier(identifier),
    network: session.chain.name,
    payer: session.payer,
    root,
    base: order.base && formatIdentifier({ ...identifier, deal: order.base }),
    dealCount: deals.length,
    size: pieces.reduce((sum, piece) => sum + payloadSizeOf(piece), 0),
    copies: targets.map(({ provider, dataSet }) => ({
      provider,
      missingDeals: deals.length - (dataSet?.pieces.size ?? 0),
    })),
    fees: charges.fees,
    rentPerMonth: charges.rate * EPOCHS_PER_MONTH,
    locked,
    deposit: funding.deposit,
    gas: funding.gas,
    paidUntil: funding.paidUntil,
    costs: [
      { kind: 'fee', amount: charges.fees, unit: UNIT },
      { kind: 'rent', amount: charges.rate * BigInt(days ?? 0) * EPOCHS_PER_DAY, unit: UNIT },
      { kind: 'locked', amount: locked, unit: UNIT },
    ],
    warnings,
  };
  return { block, quote, funding, targets, spares };
}

/** The identifier names only the last deal, so two lists that end alike would share it. */
export function checkSameDeals(sets: readonly DataSet[], { deals, identifier }: Order): void {
  for (const { id, endEpoch, pieces } of sets) {
    for (const [position, piece] of endEpoch === 0n ? pieces : []) {
      const wanted = deals[position]?.piece;
      if (wanted !== undefined && isSamePiece(piece, wanted)) continue;
      const message = `${formatIdentifier(identifier)} already names other deals: deal ${position + 1} of data set ${id} is ${pieceCid(piece)}`;
      const hint = 'give the same deals in the same order, or put another one last';
      throw new StowageError('NAME_TAKEN', message, { details: { dataSet: id, hint } });
    }
  }
}

function tooFewProviders(wanted: number, found: number, failures: readonly StowageError[]): never {
  const need = wanted === 1 ? 'a provider is needed' : `${wanted} providers are needed`;
  const sentences = [
    `${need} and ${found} can be used, so nothing was paid`,
    ...failures.map(({ message }) => message),
  ];
  const failed = failures.map(({ details }) => details.provider);
  throw new StowageError('PROVIDER_ERROR', sentences.join('; '), { details: { wanted, found, failed } });
}
